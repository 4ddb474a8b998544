package layout_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/eegbench/eegbench/internal/needs"
)

func TestThePromisedAPIStands(t *testing.T) {
	root := needs.Root(t)
	var lines []string
	for _, top := range []string{"bench", "configs", "instruments", "procedures", "scanner", "trace"} {
		err := filepath.WalkDir(filepath.Join(root, top), func(path string, e fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case e.IsDir() && (e.Name() == "internal" || e.Name() == "testdata"):
				return filepath.SkipDir
			case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
				return nil
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			pkg, err := filepath.Rel(root, filepath.Dir(path))
			for _, line := range exported(file) {
				lines = append(lines, filepath.ToSlash(pkg)+": "+line)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	needs.Promised(t, "testdata/api.txt", lines)
}

// exported lists a file's API, a name a line, without the names of parameters.
func exported(file *ast.File) (lines []string) {
	ast.FileExports(file)
	for _, decl := range file.Decls {
		switch d := decl.(type) {
		case *ast.FuncDecl:
			receiver := ""
			if d.Recv != nil {
				receiver = types.ExprString(d.Recv.List[0].Type) + "."
			}
			if name := strings.TrimPrefix(receiver, "*") + d.Name.Name; ast.IsExported(name) {
				lines = append(lines, "func "+receiver+d.Name.Name+signature(d.Type))
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				switch s := spec.(type) {
				case *ast.ValueSpec:
					for _, name := range s.Names {
						lines = append(lines, d.Tok.String()+" "+name.Name)
					}
				case *ast.TypeSpec:
					lines = append(lines, typeLines(s)...)
				}
			}
		}
	}
	return lines
}

func typeLines(s *ast.TypeSpec) []string {
	head := "type " + s.Name.Name + " "
	switch t := s.Type.(type) {
	case *ast.StructType:
		lines := []string{head + "struct"}
		for _, field := range members(t.Fields) {
			lines = append(lines, head+"has "+field)
		}
		return lines
	case *ast.InterfaceType:
		// One line, since a new method breaks those who implement it.
		return []string{head + "interface { " + strings.Join(slices.Sorted(slices.Values(members(t.Methods))), "; ") + " }"}
	}
	return []string{head + signature(s.Type)}
}

func members(list *ast.FieldList) (members []string) {
	for _, f := range list.List {
		if len(f.Names) == 0 {
			members = append(members, signature(f.Type))
		}
		for _, name := range f.Names {
			members = append(members, name.Name+" "+signature(f.Type))
		}
	}
	return members
}

func signature(e ast.Expr) string {
	f, ok := e.(*ast.FuncType)
	if !ok {
		return types.ExprString(e)
	}
	list := func(fields *ast.FieldList) string {
		var all []string
		for i := 0; fields != nil && i < len(fields.List); i++ {
			all = append(all, slices.Repeat([]string{signature(fields.List[i].Type)}, max(len(fields.List[i].Names), 1))...)
		}
		return "(" + strings.Join(all, ", ") + ")"
	}
	return list(f.Params) + " " + list(f.Results)
}

package config

import (
	"errors"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"
)

// decode reads YAML into a T. Viper alone would turn 007 into 7 and lose the
// line numbers, so the tree is first checked against T and its scalars are read
// by their fields' types. Problems with single keys are left in the document.
func decode[T any](name string, data []byte) (*T, *document, error) {
	text, err := plainText(name, data)
	if err != nil {
		return nil, nil, err
	}
	var root, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return nil, nil, Problem{File: name, Text: "is empty; `eegbench init` writes one to start from"}
	} else if err != nil {
		return nil, nil, syntaxProblem(name, text, err)
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return nil, nil, Problem{File: name, Line: second.Line, Text: "goes on after a line of ---; keep one document in a file"}
	}
	if root.Content[0].Kind != yaml.MappingNode {
		return nil, nil, Problem{File: name, Line: 1, Text: "is not YAML with lines of `key: value`"}
	}

	w := walker{document: &document{name: name, lines: map[string]int{}}, budget: maxFile}
	tree := w.value(root.Content[0], reflect.TypeFor[T](), "")
	v := viper.New()
	v.Set("file", tree)
	var out T
	if err := v.UnmarshalKey("file", &out, func(c *mapstructure.DecoderConfig) { c.TagName, c.Squash, c.DecodeHook = "json", true, nil }); err != nil {
		return nil, nil, Problem{File: name, Text: err.Error()}
	}
	return &out, w.document, nil
}

func syntaxProblem(name, text string, err error) Problem {
	p := Problem{File: name, Text: strings.TrimPrefix(err.Error(), "yaml: ")}
	if place, rest, ok := strings.Cut(p.Text, ": "); ok && strings.HasPrefix(place, "line ") {
		p.Line, _ = strconv.Atoi(strings.TrimPrefix(place, "line "))
		p.Text = rest
	}
	for i, line := range strings.Split(text, "\n") {
		if strings.HasPrefix(strings.TrimLeft(line, " "), "\t") && strings.TrimSpace(line) != "" {
			return Problem{File: name, Line: i + 1, Text: "is indented with a tab, which YAML forbids; use spaces"}
		}
	}
	p.Text += "; check the indentation, and put text that holds : # { or , in quotes"
	return p
}

// walker checks a YAML tree against a type.
type walker struct {
	*document
	// budget counts down the nodes visited, since aliases can multiply them.
	budget int
}

// value returns the node's content for viper, or nil if there is none.
func (w *walker) value(n *yaml.Node, t reflect.Type, key string) any {
	if w.budget--; w.budget < 0 {
		w.report(strings.Split(key, ".")[0], "repeats its aliases too often")
		return nil
	}
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	nested := t.Kind() == reflect.Struct && t != dateType || t.Kind() == reflect.Map
	switch {
	case n.Kind == yaml.ScalarNode && n.Tag == "!!null":
		if t.Kind() != reflect.Struct || !nested {
			return nil
		}
		return w.mapping(n, t, key)
	case nested && n.Kind == yaml.MappingNode:
		return w.mapping(n, t, key)
	case nested:
		w.report(key, "needs keys of its own, as in `{key: value}` or indented below it")
	case t.Kind() == reflect.Slice:
		return w.list(n, t.Elem(), key)
	case n.Kind != yaml.ScalarNode:
		w.report(key, "needs a single value; put text that begins with { or [ in quotes")
	default:
		v, err := scalar(n.Value, t)
		if err == nil {
			return v
		}
		w.report(key, "%v", err)
	}
	return nil
}

// list reads a list. A single value counts as a list of one.
func (w *walker) list(n *yaml.Node, t reflect.Type, key string) []any {
	items := n.Content
	if n.Kind != yaml.SequenceNode {
		items = []*yaml.Node{n}
	}
	if at := decimalComma(items); at > 0 && t.Kind() == reflect.Float64 {
		a, b := items[at-1].Value, items[at].Value
		w.report(key, "\"%s,%s\" could be one value or two; write %s.%s, or put a space after the comma", a, b, a, b)
		return nil
	}
	var list []any
	for i, item := range items {
		itemKey := join(key, strconv.Itoa(i+1))
		w.lines[itemKey] = item.Line
		v := w.value(item, t, itemKey)
		if v == nil {
			w.report(itemKey, "is empty")
			v = reflect.Zero(t).Interface()
		}
		list = append(list, v)
	}
	return list
}

// decimalComma finds a comma that stands between two digits in a list whose
// other commas do not, and so was probably meant as a decimal comma.
func decimalComma(items []*yaml.Node) int {
	found, spaced := 0, false
	for i := 1; i < len(items); i++ {
		a, b := items[i-1], items[i]
		fraction, _ := splitNumber(b.Value)
		if a.Line != b.Line || a.Column+utf8.RuneCountInString(a.Value)+1 != b.Column {
			spaced = true
		} else if allDigits(strings.TrimPrefix(a.Value, "-")) && allDigits(fraction) {
			found = i
		}
	}
	if !spaced {
		return 0
	}
	return found
}

func (w *walker) mapping(n *yaml.Node, t reflect.Type, key string) map[string]any {
	var fields []field
	if t.Kind() == reflect.Struct {
		fields = fieldsOf(t)
	}
	out := map[string]any{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		typed, node := n.Content[i], n.Content[i+1]
		f := field{key: canonical(typed.Value), tag: canonical(typed.Value)}
		at := slices.IndexFunc(fields, func(other field) bool { return squeeze(other.key) == squeeze(f.key) })
		if at >= 0 {
			f = fields[at]
		} else if t.Kind() == reflect.Map {
			f.typ = t.Elem()
		}
		child := join(key, f.key)
		first := w.lines[child]
		w.lines[child] = typed.Line
		switch {
		case first > 0:
			w.report(child, "is also on line %d; keep one", first)
		case f.typ == nil && node.Tag == "!!null" && n.Style == yaml.FlowStyle && i > 0:
			w.report(child, "a comma cuts the value before it in two; put that value in quotes, or use a decimal point")
		case f.typ == nil:
			w.report(child, "unknown key; %s", advise(f.key, keysOf(fields)))
		default:
			if v := w.value(node, f.typ, child); v != nil {
				out[f.tag] = v
			}
		}
	}
	for _, f := range fields {
		if out[f.tag] == nil && f.required {
			w.report(join(key, f.key), missing+"; add it: %s", f.doc)
		}
	}
	return out
}

// field is a key that a struct accepts.
type field struct {
	key, tag, doc string
	typ           reflect.Type
	required      bool
}

func fieldsOf(t reflect.Type) []field {
	var fields []field
	for f := range t.Fields() {
		tag, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		switch {
		case f.Anonymous:
			fields = append(fields, fieldsOf(f.Type)...)
		case tag != "" && tag != "-":
			fields = append(fields, field{canonical(tag), tag, f.Tag.Get("doc"), f.Type, f.Tag.Get("required") != ""})
		}
	}
	return fields
}

func keysOf(fields []field) []string {
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.key
	}
	return keys
}

func canonical(key string) string {
	return strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(key)))
}

func squeeze(key string) string { return strings.ReplaceAll(key, "-", "") }

// Package report presents a result: as a report in HTML and PDF, as CSV and as
// a digital calibration certificate, on a national form, on a terminal, and as
// a certificate or a notice of unfitness. It judges nothing, reads no clock,
// and gives the same bytes for the same result.
package report

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/atomicfile"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
	"github.com/eegbench/eegbench/internal/report/internal/lang"
)

// Options say how a report is written.
type Options struct {
	// Language is one of Languages. If it is empty, the report is in the
	// standard's own language, with an English one beside it.
	Language string
	// Picture returns the annotated record of a point that has a Place. With
	// nil, the report has no pictures.
	Picture func(bench.PointResult) (image.Image, error)
}

// Languages lists the codes of the languages that documents are written in.
func Languages() []string {
	var codes []string
	for _, l := range lang.All() {
		codes = append(codes, string(l))
	}
	return codes
}

// CheckLanguage returns an error unless code is empty or names a language.
func CheckLanguage(code string) error {
	_, err := language(code, "")
	return err
}

// language returns the language asked for, or else the standard's own.
func language(code, standard string) (lang.Language, error) {
	if code != "" {
		return lang.Parse(code)
	}
	switch standard {
	case "dlvn44":
		return lang.Vietnamese, nil
	case "encephalan":
		return lang.Russian, nil
	case "isiri13125":
		return lang.Persian, nil
	}
	return lang.English, nil
}

// Write writes report.html, report.pdf, results.csv and dcc.xml into dir, and
// form.html and form.pdf if the standard has a form of its own. An English
// report beside another is report.en.html and report.en.pdf. Each file is
// replaced atomically, and none until all have been set.
func Write(dir string, r *bench.Result, o Options) error {
	l, err := language(o.Language, r.Standard)
	if err != nil {
		return err
	}
	pictures := takePictures(r, o.Picture)
	documents := map[string]*doc.Document{"report": page{r, wording{l}}.report(pictures)}
	if o.Language == "" && l != lang.English {
		documents["report.en"] = page{r, english}.report(pictures)
	}
	if form := nationalForm(r); form != nil {
		documents["form"] = form
	}
	files := map[string][]byte{"results.csv": resultsCSV(r), "dcc.xml": calibrationCertificate(r)}
	for name, d := range documents {
		files[name+".html"] = d.HTML()
		if files[name+".pdf"], err = d.PDF(); err != nil {
			return fmt.Errorf("%s.pdf: %w", name, err)
		}
	}
	// An English report of an earlier evaluation must not outlive it.
	for _, name := range []string{"report.en.html", "report.en.pdf"} {
		if files[name] != nil {
			continue
		}
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := atomicfile.Write(filepath.Join(dir, name), files[name], 0o644); err != nil {
			return err
		}
	}
	return nil
}

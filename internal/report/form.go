package report

import (
	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/report/internal/doc"
)

// nationalForm returns the record that the standard prescribes, or nil.
func nationalForm(r *bench.Result) *doc.Document { return nil }

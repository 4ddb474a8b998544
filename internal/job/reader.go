package job

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/edf"
)

// reader hands each of a run's kept files to the evaluator, once.
type reader struct {
	*bench.Evaluator
	job      *Job
	added    map[string]bool
	open     []*edf.File
	problems []string
}

func (j *Job) newReader() (*reader, error) {
	e, err := bench.NewEvaluator(j.Plan)
	return &reader{Evaluator: e, job: j, added: map[string]bool{}}, err
}

// catchUp adds the files that have arrived since the last call.
func (r *reader) catchUp() error {
	files, err := r.job.pages()
	for _, name := range files {
		if !r.added[name] {
			r.added[name] = true
			r.add(name)
		}
	}
	return err
}

func (r *reader) add(name string) {
	path := filepath.Join(r.job.Dir, name)
	f, err := edf.Open(path)
	if errors.Is(err, edf.ErrFormat) {
		r.AddPages(path, name)
		return
	}
	if err == nil {
		r.open = append(r.open, f)
		err = r.addRecordings(f, name)
	}
	if err != nil {
		r.problems = append(r.problems, fmt.Sprintf("%s: %v", name, err))
	}
}

func (r *reader) addRecordings(f *edf.File, name string) error {
	if !r.job.Plan.Device.Digital {
		return errors.New("is a digital recorder's file, and the device is a pen recorder")
	}
	recordings, err := f.Recordings(r.job.Plan.Device.Leads)
	for _, recording := range recordings {
		r.AddRecording(recording, name)
	}
	return err
}

func (r *reader) Close() error {
	errs := []error{r.Evaluator.Close()}
	for _, f := range r.open {
		errs = append(errs, f.Close())
	}
	return errors.Join(errs...)
}

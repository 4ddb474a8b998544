// Package job is the engine: it takes one run, which lives in a folder, from
// its plan to its sealed result. Every step may be repeated after a crash.
package job

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/atomicfile"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/version"
	"github.com/eegbench/eegbench/procedures"
)

// The files of a run's folder.
const (
	PlanFile       = "plan.json"
	ResultFile     = "result.json"
	journalFile    = "journal.jsonl"
	transcriptFile = "transcript.log"
	pagesFolder    = "pages"
	configFolder   = "config"
)

// The reasons for which Execute stops and can be called again. A full disk
// gives syscall.ENOSPC.
var (
	ErrAwaitingScans = errors.New("the run is recorded and awaits its scans")
	ErrNeedsPerson   = bench.ErrNeedsPerson
	ErrConditions    = bench.ErrConditions
	// ErrBench is a lost instrument, or a fault of the wiring, which also
	// matches bench.ErrWiring.
	ErrBench = errors.New("the bench stopped")
)

// ErrExists reports a folder that already holds a run.
var ErrExists = errors.New("already holds a run")

// Request is what a run is made from.
type Request struct {
	Config    *bench.Config
	Device    *bench.Device
	Selection procedures.Selection
	Variant   *procedures.Variant
	Operator  string
	// ID is made up if empty. It must differ between runs whose paper could be
	// mixed up, since the codes on the paper come from it.
	ID string
	// Files holds the files as they were typed, to be kept under config/.
	Files map[string][]byte
}

// Hooks connects a run to its surroundings. The zero value runs with nobody there.
type Hooks struct {
	// Operator answers prompts. On a simulated bench the simulator does,
	// unless OwnOperator is set.
	Operator bench.Operator
	// OwnOperator gives Operator the checklists and conditions of a simulated
	// bench. The simulator still works the knobs and the paper.
	OwnOperator bool
	Progress    func(bench.Progress)
	Log         zerolog.Logger
	// Backoff lists the waits before a lost instrument is tried again. Nil
	// gives about a minute in all.
	Backoff []time.Duration
}

func (h Hooks) progress(p bench.Progress) {
	if h.Progress != nil {
		h.Progress(p)
	}
}

// Job is one run. Its methods are safe for concurrent use, also from several
// processes.
type Job struct {
	Dir  string
	Plan *bench.Plan
	// DiskFault, unless nil, is asked before each write, with the file's name,
	// and its error is taken for the disk's. It is for tests.
	DiskFault func(name string) error

	journal *journal
}

// Preview plans a run, and touches nothing.
func Preview(r Request) (*bench.Plan, error) {
	device, err := config.Fit(r.Config, *r.Device)
	if err != nil {
		return nil, err
	}
	return bench.NewPlan(bench.Order{
		Run:      cmp.Or(r.ID, time.Now().Format("20060102-150405-")+strings.ToLower(rand.Text()[:4])),
		Operator: r.Operator, Software: "eegbench " + version.String(),
		Selection: r.Selection, Variant: r.Variant, Config: *r.Config, Device: device,
	})
}

// Create plans a run and stores the plan in dir.
func Create(dir string, r Request) (*Job, error) {
	plan, err := Preview(r)
	if err != nil {
		return nil, err
	}
	for _, name := range []string{PlanFile, ResultFile, journalFile} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return nil, fmt.Errorf("%s %w", dir, ErrExists)
		}
	}
	for _, folder := range []string{pagesFolder, configFolder} {
		if err := os.MkdirAll(filepath.Join(dir, folder), 0o755); err != nil {
			return nil, err
		}
	}
	j := newJob(dir, plan)
	for name, data := range r.Files {
		if err := j.write(filepath.Join(configFolder, filepath.Base(name)), data); err != nil {
			return nil, err
		}
	}
	// The plan comes last: a folder that has one is whole.
	return j, j.writeJSON(PlanFile, plan)
}

// Open opens the run in dir.
func Open(dir string) (*Job, error) {
	plan, err := ReadPlan(dir)
	if err != nil {
		return nil, err
	}
	j := newJob(dir, plan)
	return j, j.journal.refresh()
}

// ReadPlan returns the plan that is stored in a run's folder.
func ReadPlan(dir string) (*bench.Plan, error) {
	data, err := os.ReadFile(filepath.Join(dir, PlanFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a run's folder: it has no %s", dir, PlanFile)
	} else if err != nil {
		return nil, err
	}
	plan, err := bench.ParsePlan(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Join(dir, PlanFile), err)
	}
	return plan, nil
}

func newJob(dir string, plan *bench.Plan) *Job {
	j := &Job{Dir: dir, Plan: plan}
	j.journal = &journal{path: filepath.Join(dir, journalFile), fault: func() error { return j.diskFault(journalFile) }}
	return j
}

// Entries returns the run's journal.
func (j *Job) Entries() []bench.Entry { return j.journal.Entries() }

// Recorded reports whether the run has no more need of the bench.
func (j *Job) Recorded() bool { return j.Plan.Recorded(j.Entries()) }

// ReadResult returns the result that is stored in a run's folder.
func ReadResult(dir string) (*bench.Result, error) {
	path := filepath.Join(dir, ResultFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := &bench.Result{}
	if err := json.Unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if r.Format != bench.ResultFormat {
		return nil, fmt.Errorf("%s has format %d, and this version reads format %d", path, r.Format, bench.ResultFormat)
	}
	return r, nil
}

func (j *Job) diskFault(name string) error {
	if j.DiskFault == nil {
		return nil
	}
	return j.DiskFault(name)
}

func (j *Job) write(name string, data []byte) error {
	if err := j.diskFault(name); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(j.Dir, name), data, 0o644)
}

func (j *Job) writeJSON(name string, v any) error {
	data, err := json.MarshalIndent(v, "", " ")
	if err != nil {
		return err
	}
	return j.write(name, append(data, '\n'))
}

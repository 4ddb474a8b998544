package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/eegbench/eegbench/procedures"
)

// State says where a run stands.
type State string

// The states. Only Running uses the bench.
const (
	Queued        State = "queued"
	Running       State = "running"
	Paused        State = "paused"
	AwaitingScans State = "awaiting-scans"
	Evaluating    State = "evaluating"
	Finished      State = "finished"
	Cancelled     State = "cancelled"
)

// Final reports whether nothing more happens unless someone asks for it.
func (s State) Final() bool { return s == Finished || s == Cancelled }

// Cause says why a run is paused.
type Cause string

// The causes.
const (
	CauseRequest    Cause = "request"
	CausePerson     Cause = "needs-person"
	CauseConditions Cause = "conditions"
	CauseBench      Cause = "bench"
	CauseDisk       Cause = "disk"
	CauseError      Cause = "error"
)

// Run is one verification of one device.
type Run struct {
	ID     string `json:"id"`
	Bench  string `json:"bench"`
	Device Device `json:"device"`
	procedures.Selection
	Operator string `json:"operator"`
	State    State  `json:"state" enum:"queued,running,paused,awaiting-scans,evaluating,finished,cancelled"`
	Cause    Cause  `json:"cause,omitempty" enum:"request,needs-person,conditions,bench,disk,error"`
	Reason   string `json:"reason,omitempty" doc:"What has happened, and what is needed"`
	Holds    bool   `json:"holds_bench,omitempty" doc:"The queue waits for this paused run"`
	// Attempts counts the times in a row that the run stopped by itself.
	Attempts  int                `json:"attempts,omitempty"`
	Verdict   procedures.Verdict `json:"verdict,omitempty" enum:"pass,fail,incomplete" doc:"Only a finished run has one"`
	Submitted time.Time          `json:"submitted"`
	StartAt   time.Time          `json:"start_at,omitzero"`
	Started   time.Time          `json:"started,omitzero"`
	RetryAt   time.Time          `json:"retry_at,omitzero" doc:"When a paused run resumes by itself"`
	Finished  time.Time          `json:"finished,omitzero"`
}

func (r *Run) ownColumns() []any {
	return []any{&r.ID, &r.Bench, &r.Device.ID, &r.Standard, &r.Kind, words{&r.Only}, &r.Operator,
		&r.State, &r.Cause, &r.Reason, &r.Holds, &r.Attempts, &r.Verdict,
		instant{&r.Submitted}, instant{&r.StartAt}, instant{&r.Started}, instant{&r.RetryAt}, instant{&r.Finished}}
}

func (r *Run) columns() []any { return append(r.ownColumns(), r.Device.columns()...) }

const selectRuns = `SELECT r.*, d.* FROM runs r JOIN devices d ON d.id = r.device `

// Change is a set of writes that are made together or not at all.
type Change struct {
	// Run, unless nil, is added or updated.
	Run *Run
	// Connected notes that Run's device is wired to its bench.
	Connected bool
	// Entry, unless its action is empty, joins the audit trail.
	Entry    Entry
	Messages []Message
	// Sent is the id of a message that leaves the outbox.
	Sent string
}

// Commit makes a change durable.
func (s *Store) Commit(ctx context.Context, c Change) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if c.Run != nil {
			if err := putRun(tx, c.Run, c.Connected); err != nil {
				return err
			}
		}
		for _, m := range c.Messages {
			if _, err := tx.Exec(`INSERT OR IGNORE INTO outbox VALUES (?, ?, ?, ?, ?)`, m.columns()...); err != nil {
				return err
			}
		}
		if _, err := tx.Exec(`DELETE FROM outbox WHERE id = ?`, c.Sent); err != nil {
			return err
		}
		return audit(tx, c.Entry)
	})
}

func putRun(tx *sql.Tx, r *Run, connected bool) error {
	_, err := tx.Exec(`INSERT INTO devices VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET owner = excluded.owner`, r.Device.columns()...)
	if err != nil {
		return err
	}
	_, err = tx.Exec(`INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET (state, cause, reason, holds, attempts, verdict, start_at, started, retry_at, finished) =
		(?8, ?9, ?10, ?11, ?12, ?13, ?15, ?16, ?17, ?18)`, r.ownColumns()...)
	if err == nil && connected {
		_, err = tx.Exec(`INSERT OR REPLACE INTO benches VALUES (?, ?)`, r.Bench, r.Device.ID)
	}
	return err
}

// Run returns one run.
func (s *Store) Run(ctx context.Context, id string) (Run, error) {
	return one(ctx, s, (*Run).columns, selectRuns+`WHERE r.id = ?`, id)
}

// Filter picks runs. An empty field picks all.
type Filter struct {
	Bench  string `query:"bench"`
	Device string `query:"device" doc:"A device's id"`
	Before string `query:"before" doc:"Only runs submitted before this one"`
	Limit  int    `query:"limit" minimum:"1" maximum:"1000" default:"50"`
}

// Runs lists runs, newest first.
func (s *Store) Runs(ctx context.Context, f Filter) ([]Run, error) {
	return list(ctx, s, (*Run).columns, selectRuns+`WHERE ?1 IN ('', r.bench) AND ?2 IN ('', r.device)
		AND (?3 = '' OR r.rowid < (SELECT rowid FROM runs WHERE id = ?3)) ORDER BY r.rowid DESC LIMIT iif(?4, ?4, -1)`,
		f.Bench, f.Device, f.Before, f.Limit)
}

// OpenRuns lists the runs whose state is not final, oldest first.
func (s *Store) OpenRuns(ctx context.Context) ([]Run, error) {
	return list(ctx, s, (*Run).columns, selectRuns+`WHERE r.state NOT IN (?, ?) ORDER BY r.rowid`, Finished, Cancelled)
}

// Connected returns the device last wired to a bench, or the zero Device.
func (s *Store) Connected(ctx context.Context, bench string) (Device, error) {
	d, err := one(ctx, s, (*Device).columns, `SELECT d.* FROM benches b JOIN devices d ON d.id = b.device WHERE b.name = ?`, bench)
	if errors.Is(err, ErrNotFound) {
		err = nil
	}
	return d, err
}

package store

import (
	"context"
	"database/sql"
	"time"
)

// Entry is a line of the audit trail, which the database refuses to alter.
type Entry struct {
	ID     int64     `json:"id"`
	At     time.Time `json:"at"`
	Actor  string    `json:"actor"`
	Action string    `json:"action"`
	Run    string    `json:"run,omitempty"`
	Detail string    `json:"detail,omitempty"`
}

func (e *Entry) columns() []any {
	return []any{&e.ID, instant{&e.At}, &e.Actor, &e.Action, &e.Run, &e.Detail}
}

func audit(tx *sql.Tx, e Entry) error {
	if e.Action == "" {
		return nil
	}
	if e.At.IsZero() {
		e.At = time.Now()
	}
	_, err := tx.Exec(`INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?)`, e.columns()[1:]...)
	return err
}

// AuditFilter picks entries. An empty field picks all.
type AuditFilter struct {
	Run    string `query:"run"`
	Before int64  `query:"before" minimum:"0" doc:"Only entries with a lower id"`
	Limit  int    `query:"limit" minimum:"1" maximum:"10000" default:"200"`
}

// Audit lists entries, newest first.
func (s *Store) Audit(ctx context.Context, f AuditFilter) ([]Entry, error) {
	return list(ctx, s, (*Entry).columns, `SELECT * FROM audit WHERE ?1 IN ('', run) AND (?2 = 0 OR id < ?2)
		ORDER BY id DESC LIMIT iif(?3, ?3, -1)`, f.Run, f.Before, f.Limit)
}

package store

import (
	"context"
	"database/sql"
	"fmt"
	"time"
)

// DocumentKind tells a certificate from a notice of unfitness.
type DocumentKind string

// The kinds of document.
const (
	Certificate DocumentKind = "certificate"
	Notice      DocumentKind = "notice"
)

// Document is an issued certificate or notice. It never changes: an amendment
// is another document.
type Document struct {
	Number   string       `json:"number"`
	Kind     DocumentKind `json:"kind" enum:"certificate,notice"`
	Run      string       `json:"run"`
	Specimen bool         `json:"specimen" doc:"The run was simulated"`
	Language string       `json:"language"`
	Owner    string       `json:"owner,omitempty" doc:"The device's, as the document names it"`
	Approver string       `json:"approver"`
	Issued   time.Time    `json:"issued"`
	Expires  time.Time    `json:"expires,omitzero" doc:"The last day on which a certificate holds"`
	Amends   string       `json:"amends,omitempty"`
	Reason   string       `json:"reason,omitempty" doc:"Why it amends"`
	// AmendedBy is worked out on reading.
	AmendedBy string `json:"amended_by,omitempty"`
}

func (d *Document) ownColumns() []any {
	return []any{&d.Number, &d.Kind, &d.Run, &d.Specimen, &d.Language, &d.Owner, &d.Approver, instant{&d.Issued}, instant{&d.Expires}, &d.Amends, &d.Reason}
}

func (d *Document) columns() []any { return append(d.ownColumns(), &d.AmendedBy) }

// NextNumber returns the number that the next document takes, such as
// 2026-0001. Numbers have no gaps, and specimens have a series of their own.
func (s *Store) NextNumber(ctx context.Context, year int, specimen bool) (string, error) {
	series := fmt.Sprintf("%d-", year)
	if specimen {
		series = "SPECIMEN-" + series
	}
	n, err := one(ctx, s, column[int], `SELECT count(*) FROM documents WHERE number LIKE ? || '%'`, series)
	return fmt.Sprintf("%s%04d", series, n+1), err
}

// Issue stores a document with its files, which are keyed by format.
func (s *Store) Issue(ctx context.Context, d Document, files map[string][]byte, e Entry) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.Exec(`INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, d.ownColumns()...); err != nil {
			return err
		}
		for format, content := range files {
			if _, err := tx.Exec(`INSERT INTO document_files VALUES (?, ?, ?)`, d.Number, format, content); err != nil {
				return err
			}
		}
		return audit(tx, e)
	})
}

// Documents lists a run's documents or, with an empty id, all, oldest first.
func (s *Store) Documents(ctx context.Context, run string) ([]Document, error) {
	return list(ctx, s, (*Document).columns, `SELECT d.*, coalesce(a.number, '') FROM documents d
		LEFT JOIN documents a ON a.run = d.run AND a.amends = d.number WHERE ? IN ('', d.run) ORDER BY d.rowid`, run)
}

// DocumentFile returns a document as it was issued.
func (s *Store) DocumentFile(ctx context.Context, number, format string) ([]byte, error) {
	return one(ctx, s, column[[]byte], `SELECT content FROM document_files WHERE number = ? AND format = ?`, number, format)
}

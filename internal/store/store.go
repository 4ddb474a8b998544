// Package store keeps the daemon's state in SQLite: runs, devices, documents,
// users, unsent announcements and the audit trail. Evidence stays in the runs'
// folders.
package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// FileName is the database's name in a data folder.
const FileName = "eegbench.db"

// ErrNotFound reports that no record has the key asked for.
var ErrNotFound = errors.New("not found")

//go:embed migrations/*.sql
var migrations embed.FS

// Store is an open database. It is safe for concurrent use, by several
// processes too.
type Store struct {
	db *sql.DB
}

// Open opens the database of a data folder, creating or migrating it.
func Open(ctx context.Context, dir string) (*Store, error) {
	path := filepath.Join(dir, FileName)
	db, err := open(path, "_txlock=immediate&_pragma=busy_timeout(10000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)")
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, db); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.Close())
	}
	return &Store{db}, nil
}

// open makes the file itself, so that only its owner can read it.
func open(path, options string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return nil, err
	}
	if f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		f.Close()
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: options}
	db, err := sql.Open("sqlite", uri.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	return db, nil
}

func migrate(ctx context.Context, db *sql.DB) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, files)
	if err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err == nil && current > known {
		err = fmt.Errorf("its version is %d, and this program knows only %d; install a newer eegbench", current, known)
	}
	return err
}

// Close closes the database.
func (s *Store) Close() error { return s.db.Close() }

// Snapshot writes a consistent copy of the database to a new file.
func (s *Store) Snapshot(ctx context.Context, path string) error {
	_, err := s.db.ExecContext(ctx, `VACUUM INTO ?`, path)
	return err
}

// Claim reserves a data folder for one daemon, until release is called or the
// process ends.
func Claim(dir string) (release func(), err error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "daemon.lock"))
	locked, err := lock.TryLock()
	if err == nil && !locked {
		err = fmt.Errorf("another daemon is using %s; stop it, or set daemon.data to another folder", dir)
	}
	return func() { _ = lock.Close() }, err
}

// Unwritable reports whether err says that the disk took no more data.
func Unwritable(err error) bool {
	const primary = 0xff
	e, ok := errors.AsType[*sqlite.Error](err)
	return ok && (e.Code()&primary == sqlite3.SQLITE_FULL || e.Code()&primary == sqlite3.SQLITE_IOERR)
}

// write runs f in a transaction. A caller that goes away does not interrupt it.
func (s *Store) write(ctx context.Context, f func(*sql.Tx) error) error {
	tx, err := s.db.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return err
	}
	if err := f(tx); err != nil {
		_ = tx.Rollback() // SQLite may have rolled back already.
		return err
	}
	return tx.Commit()
}

// list runs a query. columns returns where each column of a row goes.
func list[T any](ctx context.Context, s *Store, columns func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := s.db.QueryContext(context.WithoutCancel(ctx), query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	all := []T{}
	for rows.Next() {
		var row T
		if err := rows.Scan(columns(&row)...); err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	return all, rows.Err()
}

// one is list for a query that has one row, or else ErrNotFound.
func one[T any](ctx context.Context, s *Store, columns func(*T) []any, query string, args ...any) (row T, err error) {
	rows, err := list(ctx, s, columns, query, args...)
	if err != nil {
		return row, err
	}
	if len(rows) == 0 {
		return row, ErrNotFound
	}
	return rows[0], nil
}

func column[T any](v *T) []any { return []any{v} }

// instant stores a time as text that sorts in order.
type instant struct{ t *time.Time }

func (i instant) Value() (driver.Value, error) {
	if i.t.IsZero() {
		return "", nil
	}
	return i.t.UTC().Format("2006-01-02T15:04:05.000Z"), nil
}

func (i instant) Scan(src any) (err error) {
	if text, _ := src.(string); text != "" {
		*i.t, err = time.Parse(time.RFC3339, text)
	}
	return err
}

// words stores a list, one item a line.
type words struct{ list *[]string }

func (w words) Value() (driver.Value, error) { return strings.Join(*w.list, "\n"), nil }

func (w words) Scan(src any) error {
	if text, _ := src.(string); text != "" {
		*w.list = strings.Split(text, "\n")
	}
	return nil
}

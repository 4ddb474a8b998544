package store

import (
	"context"
	"database/sql"
	"time"
)

// Role says what a user may do.
type Role string

// The roles. A supervisor may do all that an operator may.
const (
	Operator   Role = "operator"
	Supervisor Role = "supervisor"
)

// User is a named account.
type User struct {
	Name string
	Role Role
	// Hash is that of the password.
	Hash string
}

func (u *User) columns() []any { return []any{&u.Name, &u.Role, &u.Hash} }

// PutUser adds or replaces a user, and ends that user's sessions.
func (s *Store) PutUser(ctx context.Context, u User, e Entry) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.Exec(`DELETE FROM users WHERE name = ?`, u.Name); err != nil {
			return err
		}
		if _, err := tx.Exec(`INSERT INTO users VALUES (?, ?, ?)`, u.columns()...); err != nil {
			return err
		}
		return audit(tx, e)
	})
}

// RemoveUser removes a user and that user's sessions.
func (s *Store) RemoveUser(ctx context.Context, name string, e Entry) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		result, err := tx.Exec(`DELETE FROM users WHERE name = ?`, name)
		if err != nil {
			return err
		}
		if n, _ := result.RowsAffected(); n == 0 {
			return ErrNotFound
		}
		return audit(tx, e)
	})
}

// User returns one user.
func (s *Store) User(ctx context.Context, name string) (User, error) {
	return one(ctx, s, (*User).columns, `SELECT * FROM users WHERE name = ?`, name)
}

// Users lists the users by name.
func (s *Store) Users(ctx context.Context) ([]User, error) {
	return list(ctx, s, (*User).columns, `SELECT * FROM users ORDER BY name`)
}

// StartSession keeps the hash of a user's token, and forgets expired ones.
func (s *Store) StartSession(ctx context.Context, hash, user string, expires time.Time) error {
	now := time.Now()
	return s.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.Exec(`DELETE FROM sessions WHERE expires < ?`, instant{&now}); err != nil {
			return err
		}
		_, err := tx.Exec(`INSERT INTO sessions VALUES (?, ?, ?)`, hash, user, instant{&expires})
		return err
	})
}

// Session returns the user whose unexpired token has the hash.
func (s *Store) Session(ctx context.Context, hash string) (User, error) {
	now := time.Now()
	return one(ctx, s, (*User).columns, `SELECT u.* FROM sessions s JOIN users u ON u.name = s.user
		WHERE s.hash = ? AND s.expires > ?`, hash, instant{&now})
}

// EndSession forgets a token.
func (s *Store) EndSession(ctx context.Context, hash string) error {
	_, err := s.db.ExecContext(context.WithoutCancel(ctx), `DELETE FROM sessions WHERE hash = ?`, hash)
	return err
}

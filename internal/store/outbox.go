package store

import (
	"context"
	"time"
)

// Message is an announcement that has yet to be delivered. It is stored with
// the change that it tells of, so that a crash cannot lose it.
type Message struct {
	ID      int64
	Bench   string
	Channel string
	Created time.Time
	Body    []byte
}

func (m *Message) columns() []any {
	return []any{&m.ID, &m.Bench, &m.Channel, instant{&m.Created}, &m.Body}
}

// Outbox lists the undelivered messages, oldest first.
func (s *Store) Outbox(ctx context.Context) ([]Message, error) {
	return list(ctx, s, (*Message).columns, `SELECT * FROM outbox ORDER BY id`)
}

// Discard takes a message out of the outbox.
func (s *Store) Discard(ctx context.Context, id int64) error {
	_, err := s.db.ExecContext(context.WithoutCancel(ctx), `DELETE FROM outbox WHERE id = ?`, id)
	return err
}

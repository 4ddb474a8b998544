package store

import (
	"context"
	"time"
)

// Message is an announcement that has yet to be delivered. It is stored with
// the change that it tells of, so that a crash cannot lose it.
type Message struct {
	ID      string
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
	return list(ctx, s, (*Message).columns, `SELECT * FROM outbox ORDER BY rowid`)
}

// Package turn lets callers take turns at one thing, and share it.
package turn

import (
	"context"
	"io"
	"sync"
)

// Lock is a mutex whose wait can be cancelled. Its zero value is ready for use.
type Lock struct {
	once sync.Once
	held chan struct{}
}

// Take waits for the lock. It fails, without the lock, once ctx has ended.
func (l *Lock) Take(ctx context.Context) error {
	l.once.Do(func() { l.held = make(chan struct{}, 1) })
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case l.held <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Release gives the lock up.
func (l *Lock) Release() { <-l.held }

// Do runs f under the lock.
func (l *Lock) Do(ctx context.Context, f func() error) error {
	if err := l.Take(ctx); err != nil {
		return err
	}
	defer l.Release()
	return f()
}

// Pool keeps one open T for each key, for as long as anybody uses it.
type Pool[T io.Closer] struct {
	mu      sync.Mutex
	entries map[string]*entry[T]
}

type entry[T io.Closer] struct {
	value T
	users int
}

// Get returns the key's T, made by create if nobody has it. create must not
// block. The last user's release closes the T.
func (p *Pool[T]) Get(key string, create func() T) (value T, release func() error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	e := p.entries[key]
	if e == nil {
		if p.entries == nil {
			p.entries = map[string]*entry[T]{}
		}
		e = &entry[T]{value: create()}
		p.entries[key] = e
	}
	e.users++
	return e.value, sync.OnceValue(func() error {
		p.mu.Lock()
		defer p.mu.Unlock()
		if e.users--; e.users > 0 {
			return nil
		}
		delete(p.entries, key)
		return e.value.Close()
	})
}

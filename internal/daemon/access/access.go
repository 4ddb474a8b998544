// Package access decides who a request comes from.
package access

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/eegbench/eegbench/internal/store"
)

// SessionLife is how long a sign-in lasts: a night's run and the morning after.
const SessionLife = 18 * time.Hour

// An address that gives maxFailures wrong passwords must wait out lockout.
const (
	maxFailures = 5
	lockout     = time.Minute
)

// The ways in which a caller is turned away.
var (
	ErrSignIn    = errors.New("sign in first")
	ErrPassword  = errors.New("the name or the password is wrong")
	ErrThrottled = errors.New("too many wrong passwords; try again in a minute")
)

// Caller is whoever made a request.
type Caller struct {
	Name    string     `json:"name"`
	Role    store.Role `json:"role" enum:"operator,supervisor"`
	Account bool       `json:"account" doc:"The caller gave a named user's password"`
}

// Local is a user of this machine who can read the data folder.
func Local(name string) Caller {
	return Caller{Name: name + " (local)", Role: store.Supervisor}
}

// Gate authenticates callers.
type Gate struct {
	store *store.Store
	guest store.Role
	token string

	// mu also admits one password check at a time, which bounds their memory.
	mu       sync.Mutex
	failures map[string]failures
}

type failures struct {
	count int
	last  time.Time
}

// NewGate returns a gate. While no user exists, a caller without credentials
// has the role guest; with an empty role, such a caller is always refused.
func NewGate(s *store.Store, guest store.Role) *Gate {
	return &Gate{store: s, guest: guest, token: rand.Text(), failures: map[string]failures{}}
}

// LocalToken is the secret of local commands. It dies with the gate.
func (g *Gate) LocalToken() string { return g.token }

// Guest admits a caller who has no credentials.
func (g *Gate) Guest(ctx context.Context) (Caller, error) {
	users, err := g.store.Users(ctx)
	if err != nil {
		return Caller{}, err
	}
	if g.guest == "" || len(users) > 0 {
		return Caller{}, ErrSignIn
	}
	return Caller{Name: "(guest)", Role: g.guest}, nil
}

// Token admits the bearer of a session's token or of the local one, who goes by
// localName.
func (g *Gate) Token(ctx context.Context, token, localName string) (Caller, error) {
	if subtle.ConstantTimeCompare([]byte(token), []byte(g.token)) == 1 {
		return Local(localName), nil
	}
	u, err := g.store.Session(ctx, hashToken(token))
	if errors.Is(err, store.ErrNotFound) {
		err = ErrSignIn
	}
	if err != nil {
		return Caller{}, err
	}
	return account(u), nil
}

// Password admits a named user who calls from an address.
func (g *Gate) Password(ctx context.Context, name, password, address string) (Caller, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	maps.DeleteFunc(g.failures, func(_ string, f failures) bool { return time.Since(f.last) > lockout })
	if g.failures[address].count >= maxFailures {
		return Caller{}, ErrThrottled
	}
	u, err := g.store.User(ctx, CleanName(name))
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return Caller{}, err
	}
	if !matches(u.Hash, password) {
		g.failures[address] = failures{g.failures[address].count + 1, time.Now()}
		return Caller{}, ErrPassword
	}
	return account(u), nil
}

// StartSession returns a token that stands for a named user.
func (g *Gate) StartSession(ctx context.Context, c Caller) (string, error) {
	token := rand.Text()
	return token, g.store.StartSession(ctx, hashToken(token), c.Name, time.Now().Add(SessionLife))
}

// EndSession makes a token worthless.
func (g *Gate) EndSession(ctx context.Context, token string) error {
	return g.store.EndSession(ctx, hashToken(token))
}

func account(u store.User) Caller { return Caller{Name: u.Name, Role: u.Role, Account: true} }

func hashToken(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

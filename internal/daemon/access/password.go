package access

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/eegbench/eegbench/internal/store"
)

// MinPassword is the least number of characters in a password.
const MinPassword = 10

// hashPrefix states the cost of Argon2id: 19 MiB, two passes, one lane.
const hashPrefix = "$argon2id$v=19$m=19456,t=2,p=1$"

// NewUser checks an account's name, role and password, and hashes the last.
func NewUser(name string, role store.Role, password string) (store.User, error) {
	name = CleanName(name)
	// Brackets mark the names that are not accounts, and HTTP's Basic scheme
	// ends a name at a colon.
	if name == "" || len(name) > 100 || strings.ContainsAny(name, "():") || strings.ContainsFunc(name, unicode.IsControl) {
		return store.User{}, fmt.Errorf("user name %q: use 1 to 100 bytes, with no brackets or colon", name)
	}
	if role != store.Operator && role != store.Supervisor {
		return store.User{}, fmt.Errorf("role %q: use operator or supervisor", role)
	}
	if utf8.RuneCountInString(password) < MinPassword {
		return store.User{}, fmt.Errorf("the password is too short: use at least %d characters", MinPassword)
	}
	return store.User{Name: name, Role: role, Hash: hashPassword(password, []byte(rand.Text()))}, nil
}

// CleanName gives a name one spelling, whichever keyboard typed its accents.
func CleanName(name string) string { return norm.NFC.String(strings.TrimSpace(name)) }

func hashPassword(password string, salt []byte) string {
	key := argon2.IDKey([]byte(norm.NFC.String(password)), salt, 2, 19456, 1, 32)
	return hashPrefix + base64.RawStdEncoding.EncodeToString(salt) + "$" + base64.RawStdEncoding.EncodeToString(key)
}

// matches takes as long for an empty hash, that of an unknown user, as for any.
func matches(hash, password string) bool {
	encoded, _, _ := strings.Cut(strings.TrimPrefix(hash, hashPrefix), "$")
	salt, _ := base64.RawStdEncoding.DecodeString(encoded)
	return subtle.ConstantTimeCompare([]byte(hashPassword(password, salt)), []byte(hash)) == 1
}

package store

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/eegbench/eegbench/bench"
)

// Device is a recorder that has been submitted for verification.
type Device struct {
	ID        string `json:"id"`
	Maker     string `json:"maker"`
	Model     string `json:"model"`
	Serial    string `json:"serial"`
	Owner     string `json:"owner,omitempty"`
	Simulated bool   `json:"simulated"`
}

// Identify returns the device that bears a nameplate. Letter case and spacing
// do not tell devices apart. A simulated device never shares the history of a
// real one.
func Identify(n bench.Nameplate, simulated bool) Device {
	key := fmt.Sprint(simulated)
	for _, part := range []string{n.Maker, n.Model, n.Serial} {
		key += "\n" + strings.ToLower(strings.Join(strings.Fields(part), " "))
	}
	sum := sha256.Sum256([]byte(key))
	return Device{ID: fmt.Sprintf("%x", sum[:8]), Maker: n.Maker, Model: n.Model, Serial: n.Serial, Owner: n.Owner, Simulated: simulated}
}

func (d Device) String() string { return d.Model + " no. " + d.Serial }

func (d *Device) columns() []any {
	return []any{&d.ID, &d.Maker, &d.Model, &d.Serial, &d.Owner, &d.Simulated}
}

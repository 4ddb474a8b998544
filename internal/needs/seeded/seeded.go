// Package seeded makes property tests repeatable. A test imports it for its
// effect, and -rapid.seed=N still picks another seed.
package seeded

import (
	"flag"

	_ "pgregory.net/rapid" // registers the flag
)

func init() {
	if err := flag.Set("rapid.seed", "89"); err != nil {
		panic(err)
	}
}

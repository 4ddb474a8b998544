// Package configs embeds the commented examples of bench files, device profiles
// and variants.
package configs

import (
	"embed"
	"io/fs"
)

//go:embed *.yaml
var files embed.FS

// Files returns the examples.
func Files() fs.FS { return files }

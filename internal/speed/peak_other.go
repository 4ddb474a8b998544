//go:build !unix

package main

import "os"

// peakMiB returns 0, since this system does not tell.
func peakMiB(*os.ProcessState) float64 { return 0 }

package main

import (
	"io"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/eegbench/eegbench/internal/needs"
	"github.com/eegbench/eegbench/internal/terminal"
)

func TestThePromisedCommandsStand(t *testing.T) {
	var lines []string
	var visit func(*cobra.Command)
	visit = func(c *cobra.Command) {
		if lines = append(lines, c.CommandPath()); c.Short == "" || c.Example == "" && !c.HasSubCommands() {
			t.Errorf("%s has no help with an example", c.CommandPath())
		}
		c.LocalFlags().VisitAll(func(f *pflag.Flag) { lines = append(lines, c.CommandPath()+" --"+f.Name+" "+f.Value.Type()) })
		for _, sub := range c.Commands() {
			visit(sub)
		}
	}
	visit((&app{terminal: terminal.New(nil, io.Discard, 0)}).rootCommand())
	needs.Promised(t, "testdata/promised.txt", lines)
}

package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/procedures"
)

// suiteFlags are the flags that pick a suite.
type suiteFlags struct {
	standard, kind string
	only           []string
	variant        string
}

func (s *suiteFlags) register(c *cobra.Command) {
	f := c.Flags()
	f.StringVar(&s.standard, "standard", "r89", "r89, dlvn44, isiri13125 or encephalan")
	f.StringVar(&s.kind, "kind", "subsequent", "initial, subsequent or repair")
	f.StringSliceVar(&s.only, "only", nil, "verify only these `clauses`, from all of the standard's; no certificate follows")
	f.StringVar(&s.variant, "variant", "", "`file` with the laboratory's variant of the standard")
	for flag, words := range map[string][]string{
		"standard": {"r89", "dlvn44", "isiri13125", "encephalan"},
		"kind":     {"initial", "subsequent", "repair"},
	} {
		cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
	}
}

func (s *suiteFlags) selection() procedures.Selection {
	sel := procedures.Selection{Standard: strings.ToLower(s.standard), Kind: strings.ToLower(s.kind)}
	for _, clause := range s.only {
		sel.Only = append(sel.Only, strings.TrimSpace(clause))
	}
	return sel
}

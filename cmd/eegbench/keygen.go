package main

import (
	"fmt"

	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/spf13/cobra"
)

func (a *app) keygenCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "keygen FILE",
		Short: "Make the key with which the laboratory signs its evidence",
		Long: `Write a new Ed25519 private key to FILE, and its public half to FILE.pub.
Name FILE in the bench file, and give FILE.pub to whoever is to verify your runs.`,
		Example: "  eegbench keygen lab.key",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			public, err := evidence.GenerateKey(args[0])
			if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "private key: %[1]s (keep it secret)\npublic key:  %[1]s.pub\nfingerprint: %s\n",
				args[0], evidence.Fingerprint(public))
			return nil
		},
	}
}

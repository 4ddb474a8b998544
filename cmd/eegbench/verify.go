package main

import (
	"crypto/ed25519"
	"encoding/json"
	"fmt"
	"io"

	"github.com/eegbench/eegbench/internal/evidence"
	"github.com/spf13/cobra"
)

func (a *app) verifyCommand() *cobra.Command {
	var keyPath string
	var asJSON bool
	c := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a run's folder against its manifest and signature",
		Long: `Check a run's folder against its manifest, and name every file that was altered, lost or added.
Exit status: 0 intact, 1 altered or not signed by the key given, 2 the check could not be made.`,
		Example: "  eegbench verify runs/42\n  eegbench verify runs/42 --key lab.key.pub",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			var trusted ed25519.PublicKey
			if c.Flags().Changed("key") {
				var err error
				if trusted, err = evidence.ReadPublicKey(keyPath); err != nil {
					return err
				}
			}
			r, err := evidence.Verify(args[0], trusted)
			if err != nil {
				return err
			}
			if asJSON {
				err = json.NewEncoder(a.stdout).Encode(r)
			} else {
				printVerification(a.stdout, r, trusted != nil)
			}
			if err == nil && !r.Intact() {
				return exitError{status: exitFailed}
			}
			return err
		},
	}
	c.Flags().StringVar(&keyPath, "key", "", "the laboratory's public key `FILE`, which must have signed the manifest")
	c.Flags().BoolVar(&asJSON, "json", false, "print the outcome as JSON")
	return c
}

func printVerification(w io.Writer, r *evidence.Report, keyGiven bool) {
	if r.Intact() {
		fmt.Fprintf(w, "intact: %d files match the manifest\n", r.Files)
	} else {
		fmt.Fprintln(w, "NOT INTACT:")
	}
	for _, f := range r.Findings {
		fmt.Fprintln(w, " ", f)
	}
	if r.Manifest == "" {
		return
	}
	fmt.Fprintln(w, "manifest SHA-256:", r.Manifest)
	switch {
	case r.Trusted:
		fmt.Fprintln(w, "signed by the trusted key", r.Signer)
	case r.Signer != "" && keyGiven:
		fmt.Fprintln(w, "signed by another key,", r.Signer)
	case r.Signer != "":
		fmt.Fprintf(w, "signed by key %s, which could be anybody's: give the laboratory's with --key\n", r.Signer)
	default:
		fmt.Fprintln(w, "no valid signature: the hashes show accidents, but not a forgery")
	}
	for _, signer := range r.EarlierSigners {
		fmt.Fprintf(w, "an earlier manifest, kept under seals/, was signed by key %s\n", signer)
	}
}

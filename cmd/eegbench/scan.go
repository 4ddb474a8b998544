package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/scanner/source"
)

func (a *app) scanCommand() *cobra.Command {
	var benchPath, out string
	c := &cobra.Command{
		Use:   "scan --config BENCH --out DIR",
		Short: "Fetch pages from the bench's scanner or watched folder",
		Long: `Scan the feeder's stack or the flatbed, or empty the watched folder, into DIR.

Pages are numbered on from those already there, and each one's path is printed.
After a jam or an empty feeder, Enter tries again. The exit status is 3 if
scanning stopped early.`,
		Example: `  eegbench scan --config bench.yaml --out pages
  eegbench evaluate runs/0412 --scans pages`,
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			bench, err := config.LoadBench(benchPath)
			if err != nil {
				return err
			}
			if bench.Scans == nil {
				return fmt.Errorf("%s: scans names no folder, sane device or escl scanner", benchPath)
			}
			if sameFolder(bench.Scans.Folder, out) {
				return fmt.Errorf("--out %s is the watched folder itself; choose another", out)
			}
			bench.Scans.Spool = filepath.Join(out, ".spool")
			defer os.Remove(bench.Scans.Spool) // stays while pages wait in it
			pages, err := source.New(*bench.Scans)
			if err != nil {
				return err
			}
			store, err := numberedFiles(out, a.stdout)
			if err != nil {
				return err
			}
			for keys := bufio.NewScanner(a.stdin); ; {
				if err = pages.Drain(c.Context(), store); err == nil {
					return nil
				}
				if c.Context().Err() != nil {
					return exitError{exitIncomplete, err}
				}
				fmt.Fprintf(a.stderr, "eegbench: %v\nPress Enter to try again, or Ctrl-D to stop.\n", err)
				again := make(chan bool, 1)
				go func() { again <- keys.Scan() }()
				select {
				case pressed := <-again:
					if pressed {
						continue
					}
				case <-c.Context().Done():
				}
				return exitError{status: exitIncomplete}
			}
		},
	}
	c.Flags().StringVar(&benchPath, "config", "", "the bench `file`")
	c.Flags().StringVar(&out, "out", "", "the `folder` for the pages")
	cobra.CheckErr(errors.Join(c.MarkFlagRequired("config"), c.MarkFlagRequired("out")))
	return c
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// numberedFiles stores files in dir as 0001-NAME and on, and lists their paths.
func numberedFiles(dir string, list io.Writer) (source.Deliver, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	last := 0
	for _, entry := range entries {
		prefix, _, _ := strings.Cut(entry.Name(), "-")
		if n, err := strconv.Atoi(prefix); err == nil {
			last = max(last, n)
		}
	}
	return func(name string, content io.Reader) error {
		path := filepath.Join(dir, fmt.Sprintf("%04d-%s", last+1, name))
		file, err := os.Create(path + ".part")
		if err != nil {
			return err
		}
		defer os.Remove(file.Name())
		_, err = io.Copy(file, content)
		if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
			return err
		}
		if err := os.Rename(file.Name(), path); err != nil {
			return err
		}
		last++
		fmt.Fprintln(list, path)
		return nil
	}, err
}

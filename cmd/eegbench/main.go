// Command eegbench verifies electroencephalographs under OIML R 89 and its
// national relatives.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/eegbench/eegbench/internal/terminal"
	"github.com/eegbench/eegbench/internal/version"
)

// The exit statuses. An error that names none is bad usage or input.
const (
	exitFailed     = 1
	exitUsage      = 2
	exitIncomplete = 3
)

// exitError ends the program with a status. A nil err prints nothing.
type exitError struct {
	status int
	err    error
}

func (e exitError) Error() string { return fmt.Sprint(e.err) }
func (e exitError) Unwrap() error { return e.err }

// app is what every command shares.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	terminal       *terminal.Terminal
	log            zerolog.Logger
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	status := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	t := terminal.New(stdin, stderr, columns(stderr))
	a := &app{stdin: stdin, stdout: stdout, stderr: t, terminal: t}
	root := a.rootCommand()
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	exit := exitError{status: exitUsage, err: err}
	if errors.As(err, &exit) && exit.err == nil {
		return exit.status
	}
	fmt.Fprintln(a.stderr, "eegbench:", err)
	return exit.status
}

// columns returns the width of a terminal, and 0 for anything else.
func columns(w io.Writer) int {
	if f, ok := w.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil {
			return width
		}
	}
	return 0
}

func (a *app) rootCommand() *cobra.Command {
	var level string
	var asJSON bool
	root := &cobra.Command{
		Use:           "eegbench",
		Short:         "Verify electroencephalographs under OIML R 89 and its national relatives",
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(*cobra.Command, []string) error {
			least, err := zerolog.ParseLevel(level)
			if err != nil {
				return fmt.Errorf("--log-level %q: use debug, info, warn or error", level)
			}
			out := a.stderr
			if !asJSON {
				out = zerolog.ConsoleWriter{Out: a.stderr, NoColor: true, TimeFormat: "15:04:05"}
			}
			a.log = zerolog.New(out).Level(least).With().Timestamp().Logger()
			return nil
		},
	}
	root.PersistentFlags().StringVar(&level, "log-level", "info", "least level to log: debug, info, warn or error")
	root.PersistentFlags().BoolVar(&asJSON, "log-json", false, "log JSON lines")
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, c.CommandPath())
	})
	root.AddCommand(a.commands()...)
	return root
}

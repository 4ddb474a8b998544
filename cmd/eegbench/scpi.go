package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/scpi"
)

// scpiFlags is how the scpi command treats its commands.
type scpiFlags struct {
	keepGoing, sync, checkErrors, transcript bool
}

func (a *app) scpiCommand() *cobra.Command {
	var o scpi.Options
	var f scpiFlags
	c := &cobra.Command{
		Use:   "scpi RESOURCE COMMAND...",
		Short: "Send commands to an instrument, and print a line for each query",
		Long: `Send commands to an instrument, and print a line for each query: its reply, or
"error: ..." if it failed. A reply that holds binary data is printed quoted.
The exit status is 3 if any command failed.`,
		Example: `  eegbench scpi TCPIP0::192.168.1.20::5025::SOCKET '*IDN?' 'FREQ 10' 'FREQ?'
  eegbench scpi ASRL/dev/ttyUSB0::INSTR --framing 8N2 SYST:REM 'MEAS:VOLT:DC?'`,
		Args: cobra.MinimumNArgs(2),
		RunE: func(c *cobra.Command, args []string) error {
			if err := checkSCPI(args[0], args[1:], o); err != nil {
				return err
			}
			if f.transcript {
				o.Transcript = a.stderr
			}
			conn, err := scpi.Open(c.Context(), args[0], o)
			if err != nil {
				return exitError{exitIncomplete, err}
			}
			defer conn.Close()
			return a.converse(c.Context(), conn, args[1:], f)
		},
	}
	flags := c.Flags()
	flags.DurationVar(&o.Timeout, "timeout", 2*time.Second, "how long to wait for each reply")
	flags.BoolVar(&f.keepGoing, "keep-going", false, "go on after a command has failed")
	flags.BoolVar(&f.sync, "sync", false, "first clear the instrument, and skip any reply that its last user left")
	flags.BoolVar(&f.checkErrors, "errors", false, "read the error queue after each command, and fail on an entry")
	flags.BoolVar(&f.transcript, "transcript", false, "show every exchange on standard error")
	flags.StringVar(&o.Terminator, "terminator", "lf", "what ends a command: lf, cr, crlf or none")
	flags.DurationVar(&o.Link.Pacing, "pacing", 0, "least time between messages")
	flags.IntVar(&o.Link.Baud, "baud", 9600, "serial rate")
	flags.StringVar(&o.Link.Framing, "framing", "8N1", "serial data bits, parity and stop bits")
	flags.StringVar(&o.Link.Flow, "flow", "none", "serial flow control: none, xon-xoff or dsr")
	flags.StringVar(&o.Link.Backend, "backend", "bugst", "serial library: bugst or tarm")
	return c
}

// checkSCPI finds what is bad usage rather than a fault of the instrument.
func checkSCPI(resource string, commands []string, o scpi.Options) error {
	if o.Timeout <= 0 {
		return errors.New("--timeout must be positive")
	}
	for _, command := range commands {
		if strings.ContainsAny(command, "\r\n") {
			return fmt.Errorf("%q holds a line break: give each command as an argument of its own", command)
		}
	}
	return connect.Validate(connect.ClassLine, connect.Description{
		Resource: resource, Timeout: o.Timeout, Terminator: o.Terminator,
		Pacing: o.Link.Pacing, Baud: o.Link.Baud, Framing: o.Link.Framing, Flow: o.Link.Flow, Backend: o.Link.Backend,
	})
}

func (a *app) converse(ctx context.Context, conn *scpi.Conn, commands []string, f scpiFlags) (failure error) {
	if f.sync {
		if _, err := conn.Identify(ctx); err != nil {
			return exitError{exitIncomplete, err}
		}
	}
	for _, command := range commands {
		var reply string
		var err error
		isQuery := scpi.IsQuery(command)
		if isQuery {
			reply, err = conn.Query(ctx, command)
		} else {
			err = conn.Write(ctx, command)
		}
		if f.checkErrors && ctx.Err() == nil {
			// The queue often tells why a query went unanswered.
			err = errors.Join(err, conn.Errors(ctx))
		}
		switch {
		case err != nil && isQuery:
			fmt.Fprintln(a.stdout, "error:", oneLine(err))
		case err != nil:
			fmt.Fprintf(a.stderr, "error: %s: %s\n", command, oneLine(err))
		case isQuery:
			fmt.Fprintln(a.stdout, printable(reply))
		}
		if err != nil {
			if failure = (exitError{status: exitIncomplete}); !f.keepGoing || ctx.Err() != nil {
				break
			}
		}
	}
	return failure
}

func oneLine(err error) string { return strings.ReplaceAll(err.Error(), "\n", "; ") }

// printable quotes a reply that could break the line or upset a terminal.
func printable(reply string) string {
	if strings.ContainsFunc(reply, func(r rune) bool { return r != '\t' && !strconv.IsPrint(r) || r == '\uFFFD' }) {
		return strconv.QuoteToASCII(reply)
	}
	return reply
}

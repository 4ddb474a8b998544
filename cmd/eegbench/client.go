package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/daemon/server"
)

// daemonAction is the work of a command that calls the daemon.
type daemonAction func(ctx context.Context, d *client.Client, args []string) error

// calling gives c the flags that find the daemon, and has it do action.
func (a *app) calling(c *cobra.Command, action daemonAction) *cobra.Command {
	if c.Flags().Lookup("config") == nil {
		c.Flags().String("config", "", "the bench `file`, by which the daemon is found")
		cobra.CheckErr(c.MarkFlagRequired("config"))
	}
	d := &client.Client{Patience: 5 * time.Second}
	c.Flags().StringVar(&d.User, "user", "", "act under this `name`; the password is asked for, or read from standard input")
	c.RunE = func(c *cobra.Command, args []string) (err error) {
		d.BenchFile, d.LocalUser = c.Flag("config").Value.String(), userName()
		if d.Settings, err = server.Settings(d.BenchFile); err != nil {
			return err
		}
		if d.User != "" {
			if d.Password, err = a.readPassword(c.Context(), "Password of "+d.User); err != nil {
				return err
			}
		}
		err = action(c.Context(), d, args)
		if refusal, _ := errors.AsType[client.Refusal](err); refusal.Status >= http.StatusInternalServerError || errors.Is(err, client.ErrAbsent) {
			return exitError{exitIncomplete, err}
		}
		return err
	}
	return c
}

// keyboard returns standard input's descriptor, if a person is typing there.
func (a *app) keyboard() (fd int, ok bool) {
	f, ok := a.stdin.(*os.File)
	if !ok {
		return 0, false
	}
	return int(f.Fd()), term.IsTerminal(int(f.Fd()))
}

// readPassword reads a line, which a terminal does not show.
func (a *app) readPassword(ctx context.Context, prompt string) (string, error) {
	fd, typed := a.keyboard()
	if !typed {
		line, _ := bufio.NewReader(a.stdin).ReadString('\n')
		return strings.TrimRight(line, "\r\n"), nil
	}
	state, err := term.GetState(fd)
	if err != nil {
		return "", err
	}
	fmt.Fprint(a.stderr, prompt, ": ")
	defer fmt.Fprintln(a.stderr)
	var password []byte
	read := make(chan error, 1)
	go func() {
		var err error
		password, err = term.ReadPassword(fd)
		read <- err
	}()
	select {
	case err := <-read:
		return string(password), err
	case <-ctx.Done():
		return "", errors.Join(ctx.Err(), term.Restore(fd, state))
	}
}

// listing makes a command that prints what a GET answers: as text, or with
// --json as it came.
func listing[T any](a *app, c *cobra.Command, path func(args []string) string, text func(T) error) *cobra.Command {
	asJSON := c.Flags().Bool("json", false, "print JSON")
	return a.calling(c, func(ctx context.Context, d *client.Client, args []string) error {
		answer, err := client.Get[T](ctx, d, path(args))
		if err != nil {
			return err
		}
		if *asJSON {
			return json.NewEncoder(a.stdout).Encode(answer)
		}
		return text(answer)
	})
}

package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/daemon/client"
	"github.com/eegbench/eegbench/internal/daemon/server"
	"github.com/eegbench/eegbench/internal/store"
)

func (a *app) usersCommand() *cobra.Command {
	var benchFile, role string
	c := &cobra.Command{
		Use:   "users",
		Short: "Keep the daemon's accounts",
		Long: "Keep the daemon's accounts, whether it is running or not. Once one exists, the console asks for a password.\n" +
			"Run this as the daemon's own user.",
		Example: "  eegbench users add supervisor --role supervisor --config bench.yaml",
		Args:    cobra.NoArgs,
		RunE:    needsSubcommand,
	}
	c.PersistentFlags().StringVar(&benchFile, "config", "", "the bench `file`; of several, the daemon's first")
	cobra.CheckErr(c.MarkPersistentFlagRequired("config"))

	sub := func(use, short, example string, args int, action func(context.Context, *store.Store, string) error) *cobra.Command {
		sub := &cobra.Command{Use: use, Short: short, Example: "  eegbench users " + example + " --config bench.yaml", Args: cobra.ExactArgs(args)}
		sub.RunE = func(c *cobra.Command, _ []string) error {
			db, err := server.OpenStore(c.Context(), benchFile)
			if err != nil {
				return err
			}
			defer db.Close()
			name := access.CleanName(c.Flags().Arg(0))
			if err = action(c.Context(), db, name); errors.Is(err, store.ErrNotFound) {
				return fmt.Errorf("there is no user %q", name)
			}
			return err
		}
		c.AddCommand(sub)
		return sub
	}

	sub("add NAME", "Add an account; the password is asked for, or read from standard input", "add operator", 1,
		func(ctx context.Context, db *store.Store, name string) error {
			if _, err := db.User(ctx, name); err == nil {
				return fmt.Errorf("%s has an account; use 'users password', or remove it first", name)
			}
			return a.setPassword(ctx, db, "add user", name, store.Role(role))
		}).Flags().StringVar(&role, "role", "operator", "operator or supervisor")
	sub("password NAME", "Set a new password, and end the user's sessions", "password operator", 1,
		func(ctx context.Context, db *store.Store, name string) error {
			u, err := db.User(ctx, name)
			if err != nil {
				return err
			}
			return a.setPassword(ctx, db, "set password", name, u.Role)
		})
	sub("remove NAME", "Remove an account", "remove operator", 1, func(ctx context.Context, db *store.Store, name string) error {
		return db.RemoveUser(ctx, name, localEntry("remove user", name))
	})
	sub("list", "List the accounts", "list", 0, func(ctx context.Context, db *store.Store, _ string) error {
		users, err := db.Users(ctx)
		if err != nil {
			return err
		}
		return client.Table(a.stdout, "NAME\tROLE", users, func(u store.User) []string { return []string{u.Name, string(u.Role)} })
	})
	return c
}

func localEntry(action, detail string) store.Entry {
	return store.Entry{Actor: access.Local(userName()).Name, Action: action, Detail: detail}
}

func (a *app) setPassword(ctx context.Context, db *store.Store, action, name string, role store.Role) error {
	password, err := a.readPassword(ctx, "New password")
	if err != nil {
		return err
	}
	u, err := access.NewUser(name, role, password)
	if err != nil {
		return err
	}
	if _, typed := a.keyboard(); typed {
		if again, err := a.readPassword(ctx, "Once more"); err != nil || again != password {
			return errors.Join(errors.New("the two passwords differ; nothing was changed"), err)
		}
	}
	return db.PutUser(ctx, u, localEntry(action, fmt.Sprintf("%s, %s", name, role)))
}

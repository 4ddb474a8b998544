package main

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/eegbench/eegbench/configs"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/setup"
)

func (a *app) initCommand() *cobra.Command {
	var choice setup.Choice
	var dir string
	c := &cobra.Command{
		Use:   "init",
		Short: "Write a commented bench file and device profile for your instruments",
		Example: "  eegbench init --dir lab\n" +
			"  eegbench init --generator dg1000z --switch numato --meter 2000 --channels 16",
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if choice.Digital && !c.Flags().Changed("channels") {
				choice.Channels = 19
			}
			paths, err := setup.Write(dir, choice)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(a.stdout, "Wrote %s.\nChange what is marked EDIT, then run:\n  eegbench check --config %s --device %s\n",
				strings.Join(paths, ", "), paths[0], paths[1])
			return err
		},
	}
	f := c.Flags()
	f.StringVar(&dir, "dir", ".", "the `folder` to write in")
	driver := func(value *string, class connect.Class, usual string) {
		drivers := connect.Drivers(class)
		f.StringVar(value, string(class), usual, "its `driver`: "+strings.Join(drivers, ", "))
		cobra.CheckErr(c.RegisterFlagCompletionFunc(string(class), cobra.FixedCompletions(drivers, cobra.ShellCompDirectiveNoFileComp)))
	}
	driver(&choice.Generator, connect.ClassGenerator, "33500b")
	driver(&choice.Switch, connect.ClassSwitch, "34970a")
	driver(&choice.Meter, connect.ClassMeter, "34401a")
	f.IntVar(&choice.Channels, "channels", 8, "the recorder's channels, 8 to 32; 19 if digital")
	f.StringVar(&choice.Panel, "panel", "manual", "how the recorder's controls are worked: manual or serial")
	f.BoolVar(&choice.Digital, "digital", false, "the recorder exports EDF or BDF files")
	return c
}

func (a *app) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "schema bench|device|variant",
		Short:     "Print the JSON Schema of a kind of file, for editors",
		Example:   "  eegbench schema bench > bench.schema.json",
		Args:      cobra.ExactArgs(1),
		ValidArgs: config.SchemaKinds(),
		RunE: func(_ *cobra.Command, args []string) error {
			schema, err := config.Schema(args[0])
			if err == nil {
				_, err = a.stdout.Write(schema)
			}
			return err
		},
	}
}

func (a *app) exampleCommand() *cobra.Command {
	names, _ := fs.Glob(configs.Files(), "*.yaml")
	return &cobra.Command{
		Use:       "example [NAME]",
		Short:     "List the example files, or print one",
		Example:   "  eegbench example bench-manual.yaml > bench.yaml",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
		RunE: func(_ *cobra.Command, args []string) error {
			text := []byte(strings.Join(names, "\n") + "\n")
			if len(args) == 1 {
				var err error
				if text, err = fs.ReadFile(configs.Files(), strings.TrimSuffix(args[0], ".yaml")+".yaml"); err != nil {
					return fmt.Errorf("no example is called %q; use one of %s", args[0], strings.Join(names, ", "))
				}
			}
			_, err := a.stdout.Write(text)
			return err
		},
	}
}

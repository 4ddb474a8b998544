package main

import "github.com/spf13/cobra"

// commands lists every command. Each has a file of its own.
func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		// Verification.
		a.demoCommand(),
		a.planCommand(),
		a.runCommand(),
		a.resumeCommand(),
		a.evaluateCommand(),

		// Charts.
		a.digitizeCommand(),
		a.measureCommand(),

		// Scanners.
		a.scanCommand(),

		// Instruments.

		// Standards.
		a.standardsCommand(),

		// Simulator.
		a.simCommand(),

		// Daemon.

		// Evidence and certificates.
		a.reportCommand(),
		a.verifyCommand(),
		a.keygenCommand(),

		// Set-up.
		a.initCommand(),
		a.checkCommand(),
		a.selftestCommand(),
		a.schemaCommand(),
		a.exampleCommand(),
	}
}

package main

import "github.com/spf13/cobra"

// commands lists every command. Each has a file of its own.
func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		// Verification.
		a.demoCommand(),
		a.planCommand(),
		a.runCommand(),
		a.resumeInDaemonToo(a.resumeCommand()),
		a.evaluateCommand(),

		// Charts.
		a.digitizeCommand(),
		a.measureCommand(),
		a.calibrateScannerCommand(),

		// Scanners.
		a.scanCommand(),

		// Instruments.
		a.scpiCommand(),
		a.instrumentsCommand(),

		// Standards.
		a.standardsCommand(),

		// Simulator.
		a.simCommand(),

		// Daemon.
		a.serveCommand(),
		a.submitCommand(),
		a.waitCommand(),
		a.listCommand(),
		a.statusCommand(),
		a.pauseCommand(),
		a.cancelCommand(),
		a.answerCommand(),
		a.scansCommand(),
		a.exportCommand(),
		a.backupCommand(),
		a.usersCommand(),
		a.auditCommand(),

		// Evidence and certificates.
		a.reportCommand(),
		a.verifyCommand(),
		a.keygenCommand(),
		a.approveCommand(),
		a.documentCommand(),
		a.dueCommand(),
		a.rulerCommand(),

		// Set-up.
		a.initCommand(),
		a.checkCommand(),
		a.selftestCommand(),
		a.schemaCommand(),
		a.exampleCommand(),
	}
}

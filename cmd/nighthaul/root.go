package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/solvers/highs"
)

// app is what every command shares: the global flags and the output streams.
type app struct {
	configPath     string
	json           bool
	stdout, stderr io.Writer
	// started is set once the command line has been accepted. An error before that is bad usage.
	started bool
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "nighthaul",
		Short: "Plan a fleet's nightly routes from files dropped in a folder",
		Long: `nighthaul plans bike-share rebalancing and warehouse transfers, on a schedule or
at once, keeps every input and plan, and writes manifests for drivers.

To try it:
  nighthaul init city --demo && cd city && nighthaul plan
  nighthaul plan --files stations.csv --vehicles 3 --capacity 20 --out tonight`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmd.ValidateRequiredFlags(); err != nil {
				return err
			}
			if err := cmd.ValidateFlagGroups(); err != nil {
				return err
			}
			a.started = true
			if cmd.Name() == "plan" && !highs.Available() {
				fmt.Fprintln(a.stderr, "note: this nighthaul was built", withoutHiGHS)
			}
			return nil
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.PersistentFlags().StringVarP(&a.configPath, "config", "c", "",
		"config `FILE` (default ./nighthaul.toml, then /etc/nighthaul/nighthaul.toml)")
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print JSON on stdout")
	root.AddCommand(
		newBacktestCommand(a),
		newBackupCommand(a),
		newCheckCommand(a),
		newCompactCommand(a),
		newDiffCommand(a),
		newExportCommand(a),
		newHistoryCommand(a),
		newInitCommand(a),
		newInspectCommand(a),
		newManpagesCommand(a),
		newMatrixCommand(a),
		newNextCommand(a),
		newNotifyCommand(a),
		newPlanCommand(a),
		newReloadCommand(a),
		newReplayCommand(a),
		newRequestsCommand(a),
		newRestoreCommand(a),
		newRunCommand(a),
		newShowCommand(a),
		newSolveCommand(a),
		newStatusCommand(a),
		newValidateCommand(a),
		newVersionCommand(a),
	)
	return root
}

// printJSON writes a command's report for other programs.
func printJSON[T any](a *app, value T) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

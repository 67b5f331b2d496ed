package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
)

func newDiffCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "diff [RUN] RUN",
		Short: "Say what changed between two runs",
		Long: "Say what changed from the first run to the second. " +
			"One run is compared with its job's plan before it.\n\n" + runHelp,
		Example: "  nighthaul diff 41 42\n  nighthaul diff bikes",
		Args:    cobra.RangeArgs(1, 2),
		RunE:    func(cmd *cobra.Command, args []string) error { return runDiff(cmd.Context(), a, args) },
	}
}

func runDiff(ctx context.Context, a *app, names []string) error {
	after, err := a.findPlan(ctx, names[len(names)-1])
	if err != nil {
		return err
	}
	first := names[0]
	if len(names) == 1 {
		first = after.Run.ID.String() + "~1"
	}
	before, err := a.findPlan(ctx, first)
	if err != nil {
		return err
	}
	changes := report.Diff(*before.Plan, *after.Plan)
	if a.json {
		return printJSON(a, changes)
	}
	changes.Units = after.Manifest.Units
	changes.WriteText(a.stdout)
	return nil
}

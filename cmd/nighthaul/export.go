package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/daemon"
)

func newExportCommand(a *app) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "export RUN --out DIR",
		Short: "Write a stored plan's manifests again",
		Long: "Write a stored plan's manifests into a folder, " +
			"with the job's present choice of units and paper.\n\n" + runHelp,
		Example: "  nighthaul export bikes/yesterday --out last-night",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runExport(cmd.Context(), a, args[0], out) },
	}
	cmd.Flags().StringVar(&out, "out", "", "the `DIR` to write into")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

func runExport(ctx context.Context, a *app, name, out string) error {
	stored, err := a.findPlan(ctx, name)
	if err != nil {
		return err
	}
	if err := daemon.Export(out, *stored.Plan, stored.Manifest); err != nil {
		return err
	}
	if a.json {
		return printJSON(a, newRunReport(stored.Run, nil, out))
	}
	_, err = fmt.Fprintf(a.stdout, "Wrote run %v (%s, %s) to %s\n", stored.Run.ID, stored.Run.Job, stored.Run.Date, out)
	return err
}

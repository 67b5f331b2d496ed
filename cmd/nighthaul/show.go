package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
)

func newShowCommand(a *app) *cobra.Command {
	var summaryOnly bool
	cmd := &cobra.Command{
		Use:     "show RUN",
		Short:   "Show a run and its routes",
		Long:    "Show how a run ended, and its plan stop by stop.\n\n" + runHelp,
		Example: "  nighthaul show latest\n  nighthaul show bikes/2026-12-21 --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runShow(cmd.Context(), a, args[0], summaryOnly)
		},
	}
	cmd.Flags().BoolVar(&summaryOnly, "summary", false, "leave out the stops")
	return cmd
}

func runShow(ctx context.Context, a *app, name string, summaryOnly bool) error {
	stored, err := a.findRun(ctx, name)
	if err != nil {
		return err
	}
	run := stored.Run
	if a.json {
		return printJSON(a, newRunReport(run, stored.Plan, ""))
	}
	fmt.Fprintf(a.stdout, "Run %v of %s for %s: %s, started %s by %s.\n",
		run.ID, run.Job, run.Date, run.Status, clockTime(run.Started), run.Trigger)
	if run.EditOf != 0 {
		fmt.Fprintf(a.stdout, "It is an edit of run %v.\n", run.EditOf)
	}
	if run.ReplacedBy != 0 {
		fmt.Fprintf(a.stdout, "Run %v has replaced it.\n", run.ReplacedBy)
	}
	if run.Error != "" {
		fmt.Fprintln(a.stdout, "Error:", report.Plain(run.Error))
	}
	if stored.Plan == nil {
		return nil
	}
	fmt.Fprintln(a.stdout)
	report.Summary(a.stdout, *stored.Plan, stored.Manifest.Units)
	if !summaryOnly {
		report.Routes(a.stdout, *stored.Plan, stored.Manifest.Units)
	}
	return nil
}

func (a *app) findRun(ctx context.Context, name string) (daemon.Stored, error) {
	client, err := a.client()
	if err != nil {
		return daemon.Stored{}, err
	}
	return client.Show(ctx, name)
}

// findPlan is findRun for a run that must have a plan.
func (a *app) findPlan(ctx context.Context, name string) (daemon.Stored, error) {
	stored, err := a.findRun(ctx, name)
	if err != nil {
		return stored, err
	}
	return stored, stored.NeedPlan()
}

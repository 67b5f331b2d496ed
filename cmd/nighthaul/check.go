package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/plan/record"
)

// checkReport has the plan's fields only for a valid edit. Its run is then the new one, if that was published.
type checkReport struct {
	Valid      bool               `json:"valid"`
	Violations []daemon.Violation `json:"violations"`
	Published  bool               `json:"published"`
	Outbox     string             `json:"outbox,omitempty"`
	*plan.Plan
}

func newCheckCommand(a *app) *cobra.Command {
	var edit daemon.Edit
	cmd := &cobra.Command{
		Use:   "check RUN EDITED",
		Short: "Re-time and check an edited stops.csv or plan.xlsx",
		Long: `Check a run's stops.csv or plan.xlsx after stops were moved, removed or added, or
quantities changed. Each broken rule is named with its row, and the exit code is then 2.

` + runHelp,
		Example: "  nighthaul check bikes edited.csv\n  nighthaul check bikes edited.csv --publish",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			edit.Run, edit.Source = args[0], filepath.Base(args[1])
			edit.Publish = edit.Publish || edit.Force
			return runCheck(cmd.Context(), a, args[1], edit)
		},
	}
	cmd.Flags().BoolVar(&edit.Publish, "publish", false,
		"store a valid edit as a new run, in place of the date's plan")
	cmd.Flags().BoolVar(&edit.Force, "force", false,
		"publish the edit even if it is late or runs over its shift, and say so on the manifests")
	addNowFlag(cmd.Flags(), &edit.Now)
	return cmd
}

func runCheck(ctx context.Context, a *app, path string, edit daemon.Edit) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	file, err := daemon.OpenInput(path)
	if err != nil {
		return err
	}
	defer file.Close()
	edit.Rows, err = ingest.ReadStops(edit.Source, file)
	if err != nil {
		return err
	}
	checked, err := client.Check(ctx, edit)
	if err != nil {
		return err
	}
	r := checkReport{
		Valid:      checked.Plan != nil,
		Violations: append([]daemon.Violation{}, checked.Violations...),
		Plan:       checked.Plan,
	}
	if checked.ReplacedBy != 0 {
		a.warn(fmt.Sprintf("this is an edit of run %s, which run %v had already replaced",
			checked.Original.Run, checked.ReplacedBy))
	}
	if checked.Published != nil {
		r.Published, r.Outbox = true, checked.Published.Outbox
		a.warn(checked.Published.HookError)
	}
	if a.json {
		err = printJSON(a, r)
	} else {
		printCheck(a, r, checked)
	}
	if !r.Valid {
		return &plan.InputError{
			File:   path,
			Cause:  "the edit breaks " + phrase.Count(len(r.Violations), "rule"),
			Remedy: "correct the rows named, and check it again",
		}
	}
	return err
}

func printCheck(a *app, r checkReport, checked daemon.Checked) {
	for _, v := range r.Violations {
		fmt.Fprintf(a.stdout, "%s (%s)\n", report.Plain(record.Warning{Row: v.Row, Text: v.Detail}.String()), v.Rule)
	}
	if !r.Valid {
		return
	}
	edited := *r.Plan
	edited.Warnings = checked.Original.Warnings // the note that it was edited is no news here
	changes := report.Diff(checked.Original, edited)
	changes.Units = checked.Units
	if changes.Same {
		fmt.Fprintf(a.stdout, "The routes are those of run %s. Times are always worked out afresh.\n",
			checked.Original.Run)
	} else {
		changes.WriteText(a.stdout)
	}
	for _, route := range edited.Routes {
		if route.Change != "" {
			fmt.Fprintln(a.stdout, report.Plain(route.Vehicle+": "+route.Change))
		}
	}
	if r.Published {
		fmt.Fprintf(a.stdout, "\nThe edit is valid, and is published as run %s.\nManifests: %s\n", r.Run, r.Outbox)
	} else {
		fmt.Fprintln(a.stdout, "\nThe edit is valid. Add --publish to give it to the drivers.")
	}
}

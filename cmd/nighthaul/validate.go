package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

type validateReport struct {
	Valid    bool                `json:"valid"`
	Config   string              `json:"config"`
	Warnings []string            `json:"warnings"`
	Jobs     []daemon.Validation `json:"jobs"`
}

func newValidateCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "validate [JOB...]",
		Short: "Check the config and the current inputs without planning",
		Long: "Check the config, the inputs in force and the files that wait in each inbox. " +
			"Nothing is moved or stored.",
		RunE: func(cmd *cobra.Command, args []string) error { return runValidate(cmd.Context(), a, args) },
	}
}

func runValidate(ctx context.Context, a *app, jobs []string) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	r := validateReport{
		Valid:    true,
		Config:   client.Config.Path,
		Warnings: append([]string{}, client.Config.Warnings...),
	}
	bar := newSearchBar(a)
	client.Progress = bar.show
	r.Jobs, err = client.Validate(ctx, jobs)
	bar.bar.clear()
	if err != nil {
		return err
	}
	var first error
	for _, job := range r.Jobs {
		if len(job.Errors) > 0 && r.Valid {
			r.Valid, first = false, &plan.InputError{
				Cause: fmt.Sprintf("job %s: %s", job.Job, report.Plain(job.Errors[0])),
			}
		}
	}
	if a.json {
		if err := printJSON(a, r); err != nil {
			return err
		}
		return first
	}
	fmt.Fprintf(a.stdout, "%s is valid.\n", r.Config)
	printLines(a, "warning", r.Warnings)
	for _, job := range r.Jobs {
		holds := phrase.Count(job.Stations, "station")
		if job.Kind == plan.KindTransfer {
			holds = fmt.Sprintf("%s, %s, %s", phrase.Count(job.Sites, "site"),
				phrase.Count(job.Requests, "open request"), phrase.Count(job.Stock, "stock level"))
		}
		fmt.Fprintf(a.stdout, "%s, %s: %s\n", job.Job, job.Date, holds)
		printLines(a, "error", job.Errors)
		printLines(a, "warning", job.Warnings)
	}
	return first
}

func printLines(a *app, label string, lines []string) {
	for _, line := range lines {
		fmt.Fprintf(a.stdout, "  %-10s %s\n", label, report.Plain(line))
	}
}

package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/storage"
)

func newStatusCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "status",
		Short: "Show the daemon and each job; exit with 1 if a job is unhealthy",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return runStatus(cmd.Context(), a) },
	}
}

func runStatus(ctx context.Context, a *app) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	status, err := client.Status(ctx)
	if err != nil {
		return err
	}
	if a.json {
		err = printJSON(a, status)
	} else {
		printStatus(a, status, func(job string) string { return unitsOfJob(client.Config, job) })
	}
	var unhealthy []string
	for _, job := range status.Jobs {
		if !job.Healthy {
			unhealthy = append(unhealthy, job.Job)
		}
	}
	if len(unhealthy) > 0 {
		return fmt.Errorf("unhealthy: %s", strings.Join(unhealthy, ", "))
	}
	return err
}

func printStatus(a *app, status daemon.Status, units func(job string) string) {
	if d := status.Daemon; d != nil {
		fmt.Fprintf(a.stdout, "The daemon has been running since %s (pid %d).", clockTime(d.Started), d.PID)
	} else {
		fmt.Fprint(a.stdout, "The daemon is not running, so nothing is planned on schedule.")
	}
	fmt.Fprintf(a.stdout, " The state takes %s.\n", megabytes(status.StateBytes))
	printLines(a, "note", status.Notes)
	line := func(label, format string, args ...any) { printLines(a, label, []string{fmt.Sprintf(format, args...)}) }
	for _, job := range status.Jobs {
		fmt.Fprintf(a.stdout, "\n%s (%s): %s\n",
			job.Job, job.Kind, map[bool]string{true: "healthy", false: "UNHEALTHY"}[job.Healthy])
		printLines(a, "problem", job.Problems)
		if run := job.Running; run != nil {
			line("running", "run %v for %s, since %s", run.ID, run.Date, clockTime(run.Started))
		}
		if job.Searched != nil {
			line("searching", "%.0f%% done", *job.Searched*100)
		}
		if run := job.Published; run != nil {
			line("last plan", "run %v for %s, at %s: %s",
				run.ID, run.Date, clockTime(run.Finished), resultText(*run, units(job.Job)))
		} else {
			line("last plan", "none yet")
		}
		line("next run", "%s", clockTime(job.Next))
		for _, input := range job.Inputs {
			line("input", "%s from %s (%s)", input.Kind, clockTime(input.From), input.Source)
		}
		if job.Kind == plan.KindTransfer {
			line("backlog", "%s", phrase.Count(job.Backlog, "open request"))
		} else {
			line("history", "%v", job.History)
		}
		if job.Waiting > 0 {
			line("inbox", "%s waiting", phrase.Count(job.Waiting, "file"))
		}
		printLines(a, "note", job.Notes)
	}
}

// resultText formats a run's totals, or why it has none, on part of a line.
func resultText(run storage.Run, units string) string {
	s := run.Summary
	if s == nil || run.Status != storage.OK {
		return run.Error
	}
	achieved := fmt.Sprintf("shortfall %d to %d", s.ShortfallBefore, s.ShortfallAfter)
	if run.Kind == plan.KindTransfer {
		achieved = fmt.Sprintf("%d of %d served", s.Served, s.Requests)
	} else if s.CountsRiders() {
		achieved = fmt.Sprintf("riders turned away %s to %s",
			phrase.Riders(*s.TurnedAwayBefore), phrase.Riders(*s.TurnedAwayAfter))
	}
	text := fmt.Sprintf("%s, %s, %s",
		achieved, phrase.Count(s.Vehicles, phrase.Vehicle(run.Kind)), phrase.Distance(s.DistanceM, units))
	if run.Stale != "" {
		text += ", stale inventory"
	}
	if run.ReplacedBy != 0 {
		text += fmt.Sprintf(" (replaced by %v)", run.ReplacedBy)
	}
	return text
}

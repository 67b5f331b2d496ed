package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

type planOptions struct {
	overrides    daemon.Overrides
	seed         uint64
	whatIf       string
	outOfService []string
	inService    []string
	files        filesOptions
}

func newPlanCommand(a *app) *cobra.Command {
	var o planOptions
	cmd := &cobra.Command{
		Use:   "plan [JOB...]",
		Short: "Take in what waits in the inbox and plan now",
		Long: `Plan the jobs named, or all jobs, and publish the manifests. Planning a date again
replaces its plan, but a shift that is under way keeps the stops that have begun.
Ctrl-C ends the search and keeps the best plan found.

With --files there is no config and no history: the files are planned straight into --out.`,
		Example: `  nighthaul plan
  nighthaul plan bikes --date tomorrow --time-limit 30s
  nighthaul plan shops --late --out-of-service truck-2
  nighthaul plan bikes --what-if vehicles=2..6
  nighthaul plan --files stations.csv --vehicles 3 --capacity 20 --out tonight`,
		RunE: func(cmd *cobra.Command, args []string) error { return runPlan(cmd.Context(), a, o, cmd.Flags(), args) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.overrides.Date, "date", "",
		"the `DAY` on which the earliest shift starts: 2026-12-21, today or tomorrow (default the coming shift)")
	flags.BoolVar(&o.overrides.Late, "late", false, "plan what is left of the shift that is under way")
	flags.StringSliceVar(&o.outOfService, "out-of-service", nil,
		"give this `VEHICLE` no more work, and move what it has not loaded to the others")
	flags.StringSliceVar(&o.inService, "in-service", nil, "let this `VEHICLE`, which was out of service, work again")
	addNowFlag(flags, &o.overrides.Now)
	flags.DurationVar(&o.overrides.TimeLimit, "time-limit", 0,
		"time for the whole run (default the job's, or 10s with --files)")
	flags.Uint64Var(&o.seed, "seed", 0, "seed of the search (default the job's)")
	flags.IntVar(&o.overrides.Threads, "threads", 0, "threads to search on (default a share of the cores)")
	flags.Int64Var(&o.overrides.Iterations, "iterations", 0,
		"search this long on each thread, so that seed and threads fix the answer")
	flags.StringVar(&o.overrides.Method, "method", "", "method of search (default the job's)")
	flags.StringVar(&o.whatIf, "what-if", "",
		"compare `FLEETS`, such as vehicles=2..6 or capacity=15,20,25, and publish nothing")
	o.files.add(flags)
	return cmd
}

func (o *planOptions) check(flags *pflag.FlagSet) error {
	const maxThreads = 1024
	o.overrides.OutOfService, o.overrides.InService = strings.Join(o.outOfService, ","), strings.Join(o.inService, ",")
	if flags.Changed("seed") {
		o.overrides.Seed = &o.seed
	}
	switch given := o.overrides; {
	case flags.Changed("time-limit") && given.TimeLimit <= 0:
		return &plan.InputError{Cause: "--time-limit leaves no time", Remedy: "give one such as 30s"}
	case given.Iterations < 0 || given.Threads < 0 || given.Threads > maxThreads:
		return &plan.InputError{
			Cause:  "--iterations or --threads is out of range",
			Remedy: "give a positive value, and at most 1024 threads",
		}
	}
	if i := slices.IndexFunc(filesFlags, flags.Changed); i >= 0 && !flags.Changed("files") {
		return &plan.InputError{
			Cause:  fmt.Sprintf("--%s goes only with --files", filesFlags[i]),
			Remedy: "a job takes this from its config; see also --what-if and `nighthaul export`",
		}
	}
	return nil
}

func runPlan(ctx context.Context, a *app, o planOptions, flags *pflag.FlagSet, args []string) error {
	if err := o.check(flags); err != nil {
		return err
	}
	var fleets []daemon.Fleet
	if flags.Changed("what-if") {
		var err error
		fleets, err = parseFleets(o.whatIf)
		if err != nil {
			return err
		}
	}
	if flags.Changed("files") {
		return runPlanFiles(ctx, a, o, args, fleets)
	}
	client, err := a.client()
	if err != nil {
		return err
	}
	bar := newSearchBar(a)
	client.Progress = bar.show
	if fleets != nil {
		trials, err := client.WhatIf(ctx, args, o.overrides, fleets)
		bar.bar.clear()
		if err != nil {
			return err
		}
		return printTrials(a, trials, func(job string) string { return unitsOfJob(client.Config, job) })
	}
	outcomes, err := client.Plan(ctx, args, o.overrides)
	bar.bar.clear()
	reports := []runReport{}
	for i, outcome := range outcomes {
		reports = append(reports, newRunReport(outcome.Run, outcome.Plan, outcome.Outbox))
		if !a.json && outcome.Plan != nil {
			if i > 0 {
				fmt.Fprintln(a.stdout)
			}
			report.Summary(a.stdout, *outcome.Plan, outcome.Units)
			fmt.Fprintln(a.stdout, "Manifests:", outcome.Outbox)
		}
		a.warn(outcome.HookError)
		if outcome.Plan != nil {
			a.warn(outcome.Run.Error)
		}
	}
	if a.json && len(reports) > 0 {
		if err := printJSON(a, reports); err != nil {
			return err
		}
	}
	return err
}

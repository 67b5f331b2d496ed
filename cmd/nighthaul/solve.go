package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/published"
	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

type solveOptions struct {
	format, method string
	start          string
	search         solvers.Options
	overrides      *published.Flags
}

const defaultSolveLimit = 10 * time.Second

func newSolveCommand(a *app) *cobra.Command {
	var o solveOptions
	cmd := &cobra.Command{
		Use:     "solve --format FORMAT FILE",
		Short:   "Solve a published benchmark instance",
		Example: "  nighthaul solve --format 1pdtsp --max-visits 2 --time-limit 5s n100q10A.tsp",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runSolve(cmd.Context(), a, o, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.format, "format", "", "one of "+strings.Join(instance.Formats(), ", "))
	flags.StringVar(&o.method, "method", method.Auto, fmt.Sprintf("for 1pdtsp, brp and sdvrp: %s; for the others: %s",
		strings.Join(method.Names(plan.KindRebalance), ", "), strings.Join(method.Names(plan.KindTransfer), ", ")))
	flags.DurationVar(&o.search.TimeLimit, "time-limit", 0,
		"time for the whole command (default 10s, or none with --iterations)")
	flags.Int64Var(&o.search.Iterations, "iterations", 0,
		"search this long on each thread, so that seed and threads fix the answer")
	flags.Uint64Var(&o.search.Seed, "seed", 1, "seed of the search")
	flags.IntVar(&o.search.Threads, "threads", 0, "threads to search on (default one for each core)")
	flags.StringVar(&o.start, "start", "", "refine the solution in this file, as --json prints it or in route lines")
	o.overrides = published.AddFlags(flags)
	cobra.CheckErr(cmd.MarkFlagRequired("format"))
	return cmd
}

func runSolve(ctx context.Context, a *app, o solveOptions, path string) error {
	began := time.Now()
	const maxThreads = 1024
	if o.search.TimeLimit < 0 || o.search.Iterations < 0 || o.search.Threads < 0 || o.search.Threads > maxThreads {
		return &plan.InputError{
			Cause:  "--time-limit, --iterations or --threads is out of range",
			Remedy: "give a positive value, and at most 1024 threads",
		}
	}
	if o.search.TimeLimit == 0 && o.search.Iterations == 0 {
		o.search.TimeLimit = defaultSolveLimit
	}
	in, err := o.overrides.Read(o.format, path)
	if err != nil {
		return err
	}
	if o.start != "" {
		o.search.Start, err = published.ReadStart(in, o.start)
		if err != nil {
			return err
		}
	}
	if o.search.TimeLimit > 0 {
		o.search.TimeLimit = max(o.search.TimeLimit-time.Since(began), time.Millisecond)
	}
	bar := newProgressBar(a)
	o.search.Progress = func(p solvers.Progress) {
		bar.show(p.Done, fmt.Sprintf("best %.2f", float64(p.Cost)/in.Ticks))
	}
	answer, err := published.Solve(ctx, in, o.method, o.search)
	bar.clear()
	if err != nil {
		return err
	}
	for _, warning := range answer.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	if a.json {
		return printJSON(a, answer)
	}
	_, err = fmt.Fprint(a.stdout, answer.Text())
	return err
}

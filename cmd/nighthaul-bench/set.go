package main

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/published"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

func newSetCommand(s *settings) *cobra.Command {
	var sets []string
	var match string
	cmd := &cobra.Command{
		Use:   "set CASES.csv",
		Short: "Solve published instances and compare with their best known values",
		Long:  "CASES.csv has the columns " + caseColumns + ". Files are relative to it.",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			pattern, err := regexp.Compile(match)
			if err != nil {
				return &plan.InputError{Cause: err.Error(), Remedy: "correct --match"}
			}
			cases, err := readCases(args[0], sets, pattern)
			if err != nil {
				return err
			}
			return s.measure(
				"gap to best known, %",
				func(c *chart) error { return runCases(cmd.Context(), cmd.OutOrStdout(), s, cases, c) },
			)
		},
	}
	cmd.Flags().StringSliceVar(&sets, "set", nil, "sets to run (default all)")
	cmd.Flags().StringVar(&match, "match", "", "regular expression on the case's name")
	return cmd
}

// tally sums runs. Gaps count only where the fleet is the best known, since a larger one can drive less.
type tally struct {
	name                   string
	runs, matched, proved  int
	atOrBelow              int
	cost, gap, seconds     float64
	vehicles, bestVehicles int
}

func (t *tally) add(c benchCase, a published.Answer, took time.Duration) {
	t.runs, t.cost, t.seconds = t.runs+1, t.cost+a.Cost, t.seconds+took.Seconds()
	if a.Optimal {
		t.proved++
	}
	if c.vehicles > 0 {
		t.vehicles, t.bestVehicles = t.vehicles+len(a.Routes), t.bestVehicles+c.vehicles
		if len(a.Routes) != c.vehicles {
			return
		}
	}
	t.matched, t.gap = t.matched+1, t.gap+gap(a.Cost, c.cost)
	if gap(a.Cost, c.cost) < 0.001 {
		t.atOrBelow++
	}
}

func gap(value, best float64) float64 { return 100 * (value/best - 1) }

func (t *tally) print(w io.Writer) {
	meanGap, fleet := "", ""
	if t.matched > 0 {
		meanGap = fmt.Sprintf("%+.2f%%", t.gap/float64(t.matched))
	}
	if t.bestVehicles > 0 {
		fleet = fmt.Sprintf("%d / %d", t.vehicles, t.bestVehicles)
	}
	runs := float64(t.runs)
	fmt.Fprintf(
		w,
		"| %s | %d | %.2f | %s | %d | %s | %d | %.1f |\n",
		t.name,
		t.runs,
		t.cost/runs,
		meanGap,
		t.atOrBelow,
		fleet,
		t.proved,
		t.seconds/runs,
	)
}

func runCases(ctx context.Context, w io.Writer, s *settings, cases []benchCase, plot *chart) error {
	fmt.Fprint(
		w,
		"| case | runs | mean cost | mean gap | at or below best | vehicles / best | proved | seconds |\n"+
			"|---|--:|--:|--:|--:|--:|--:|--:|\n",
	)
	var totals []tally
	for _, c := range cases {
		name := "**" + c.set + "**"
		total := slices.IndexFunc(totals, func(t tally) bool { return t.name == name })
		if total < 0 {
			total, totals = len(totals), append(totals, tally{name: name})
		}
		own := tally{name: c.name}
		for run := range s.seeds {
			began := time.Now()
			answer, err := runCase(ctx, c, s.method, s.options(run), plot)
			if err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
			own.add(c, answer, time.Since(began))
			totals[total].add(c, answer, time.Since(began))
		}
		own.print(w)
	}
	for _, t := range totals {
		t.print(w)
	}
	return nil
}

func runCase(
	ctx context.Context,
	c benchCase,
	method string,
	opts solvers.Options,
	plot *chart,
) (published.Answer, error) {
	in, err := c.read()
	if err != nil {
		return published.Answer{}, err
	}
	mark := plot.line(c.name)
	opts.Progress = func(p solvers.Progress) {
		if p.Undone == 0 {
			mark(gap(float64(p.Cost)/in.Ticks, c.cost))
		}
	}
	answer, err := published.Solve(ctx, in, method, opts)
	if err != nil {
		return answer, err
	}
	mark(gap(answer.Cost, c.cost))
	return answer, ctx.Err()
}

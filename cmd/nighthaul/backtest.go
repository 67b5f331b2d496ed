package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

func newBacktestCommand(a *app) *cobra.Command {
	var o daemon.BacktestOptions
	cmd := &cobra.Command{
		Use:   "backtest JOB",
		Short: "Count the riders that past days would have turned away, with and without the vans",
		Long: `Play a rebalance job's stored trips or counts again, night after night, in three ways: with no
vans, with targets = "fill" and with targets = "demand". Each night is planned only from the
history before it, with the job's vans and stations as they are now. No plan is stored or published.`,
		Example: `  nighthaul backtest bikes
  nighthaul backtest bikes --from 2026-09-07 --nights 28`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			o.Job = args[0]
			if o.Nights < 0 || o.Nights == 0 && cmd.Flags().Changed("nights") || o.TimeLimit < 0 {
				return &plan.InputError{
					Cause: "--nights and --time must be above zero", Remedy: "write them as --nights 14 --time 2s",
				}
			}
			return runBacktest(cmd.Context(), a, o)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.From, "from", "", "the first night's `DATE` (default so that the last ends the history)")
	flags.IntVar(&o.Nights, "nights", 0, "how many nights to play (default 14)")
	flags.DurationVar(&o.TimeLimit, "time", 0, "the `TIME` for each plan (default 4ms for each station, from 500ms)")
	return cmd
}

func runBacktest(ctx context.Context, a *app, o daemon.BacktestOptions) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	bar := newProgressBar(a)
	client.Progress = func(p daemon.Progress) {
		if p.PreparingMap {
			bar.describe(p.Done, "preparing the map")
		} else {
			bar.describe(p.Done, "playing the nights (Ctrl-C shows those that are done)")
		}
	}
	b, err := client.Backtest(ctx, o)
	bar.clear()
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, b)
	}
	report.Backtest(a.stdout, b, unitsOfJob(client.Config, o.Job))
	return nil
}

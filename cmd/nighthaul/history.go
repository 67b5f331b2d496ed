package main

import (
	"context"
	"fmt"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// historyPage is how many runs a person is shown unless they ask for more.
const historyPage = 20

func newHistoryCommand(a *app) *cobra.Command {
	var filter daemon.Filter
	cmd := &cobra.Command{
		Use:     "history [JOB...]",
		Short:   "List past runs, newest first",
		Example: "  nighthaul history bikes --status failed",
		RunE: func(cmd *cobra.Command, args []string) error {
			filter.Jobs = append(filter.Jobs, args...)
			if !cmd.Flags().Changed("limit") && !a.json {
				filter.Limit = historyPage
			}
			return runHistory(cmd.Context(), a, filter)
		},
	}
	flags := cmd.Flags()
	flags.IntVarP(&filter.Limit, "limit", "n", 0, "how many runs to list; 0 is all (default 20, or all with --json)")
	flags.StringSliceVar(&filter.Jobs, "job", nil, "only the runs of this `JOB`")
	flags.StringVar(&filter.Date, "date", "", "only the runs that plan this `DAY`")
	flags.StringVar((*string)(&filter.Status), "status", "",
		"only the runs with this `STATUS`, such as ok, failed or missed")
	return cmd
}

func runHistory(ctx context.Context, a *app, filter daemon.Filter) error {
	statuses := []storage.Status{
		storage.OK, storage.Running, storage.Unpublished, storage.Failed, storage.Interrupted, storage.Cancelled,
		storage.Missed,
	}
	if filter.Status != "" && !slices.Contains(statuses, filter.Status) {
		return &plan.InputError{
			Cause:  fmt.Sprintf("there is no status %q", filter.Status),
			Remedy: fmt.Sprintf("give one of %v", statuses),
		}
	}
	client, err := a.client()
	if err != nil {
		return err
	}
	if a.json {
		list, err := client.HistoryJSON(ctx, filter)
		if err == nil {
			_, err = a.stdout.Write(list)
		}
		return err
	}
	runs, err := client.History(ctx, filter)
	switch {
	case err != nil:
		return err
	case len(runs) == 0:
		_, err := fmt.Fprintln(a.stdout, "No runs.")
		return err
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "RUN\tJOB\tDATE\tSTATUS\tSTARTED\tBY\tRESULT")
	for _, run := range runs {
		fmt.Fprintf(table, "%v\t%s\t%s\t%s\t%s\t%s\t%s\n",
			run.ID, run.Job, run.Date, run.Status, clockTime(run.Started), run.Trigger,
			report.Plain(resultText(run, unitsOfJob(client.Config, run.Job))))
	}
	if len(runs) == filter.Limit && filter.Limit == historyPage {
		fmt.Fprintln(table, "Add -n 0 to list all.")
	}
	return table.Flush()
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
)

func newRequestsCommand(a *app) *cobra.Command {
	var query daemon.Query
	cmd := &cobra.Command{
		Use:   "requests [ID]",
		Short: "Show what is ordered, planned, delivered and open",
		Long: `List every order line in the ledger. With an ID, show that request with each change
to it, and the file or run that caused the change.`,
		Example: "  nighthaul requests --open\n  nighthaul requests TO-1042",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				query.ID = args[0]
			}
			return runRequests(cmd.Context(), a, query)
		},
	}
	cmd.Flags().StringSliceVar(&query.Jobs, "job", nil, "only the requests of this `JOB`")
	cmd.Flags().BoolVar(&query.Open, "open", false, "only the requests that are open or planned")
	return cmd
}

func runRequests(ctx context.Context, a *app, query daemon.Query) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	statements, err := client.Requests(ctx, query)
	switch {
	case err != nil:
		return err
	case a.json:
		return printJSON(a, statements)
	case len(statements) == 0:
		_, err := fmt.Fprintln(a.stdout, "No requests.")
		return err
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "REQUEST\tJOB\tFROM\tTO\tITEM\tORDERED\tPLANNED\tDELIVERED\tOPEN\tCLOSED\tSTATE")
	for _, s := range statements {
		for _, line := range s.Lines {
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%d\t%d\t%d\t%d\t%d\t%s\n",
				report.Plain(s.Request), s.Job, report.Plain(line.From), report.Plain(s.To), report.Plain(line.Item),
				line.Ordered, line.Planned, line.Delivered, line.Open, line.Closed, s.State)
		}
		if len(s.Lines) == 0 {
			fmt.Fprintf(table, "%s\t%s\t\t\t\t\t\t\t\t\t%s\n", report.Plain(s.Request), s.Job, s.State)
		}
	}
	for _, s := range statements {
		if len(s.History) > 0 {
			fmt.Fprintln(table, "\nWHEN\tBY\tCHANGE")
		}
		for _, event := range s.History {
			by := cmp.Or(report.Plain(event.File), "-")
			if event.Run != 0 {
				by = "run " + event.Run.String()
			}
			fmt.Fprintf(table, "%s\t%s\t%s\n", clockTime(event.At), by, report.Plain(event.Text))
		}
	}
	return table.Flush()
}

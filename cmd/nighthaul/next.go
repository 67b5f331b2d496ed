package main

import (
	"fmt"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

type nextOptions struct {
	from  string
	count int
}

func newNextCommand(a *app) *cobra.Command {
	var o nextOptions
	cmd := &cobra.Command{
		Use:     "next [JOB...]",
		Short:   "List the coming scheduled runs",
		Example: "  nighthaul next --from 2027-03-27T12:00:00+01:00 -n 3",
		RunE:    func(_ *cobra.Command, args []string) error { return runNext(a, o, args) },
	}
	cmd.Flags().StringVar(&o.from, "from", "",
		"list the runs after this `TIME`, in RFC 3339 or as a date (default now)")
	cmd.Flags().IntVarP(&o.count, "count", "n", 5, "how many runs to list")
	return cmd
}

func runNext(a *app, o nextOptions, jobs []string) error {
	const most = 100_000
	if o.count < 1 || o.count > most {
		return &plan.InputError{Cause: "-n is out of range", Remedy: fmt.Sprintf("give from 1 to %d", most)}
	}
	config, err := a.loadConfig()
	if err != nil {
		return err
	}
	from, err := parseTime(o.from, config.Zone)
	if err != nil {
		return err
	}
	slots, err := daemon.Upcoming(config, jobs, from, o.count)
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, slots)
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, slot := range slots {
		fmt.Fprintf(table, "%s\t%s\tplans %s\n", slot.At.Format("Mon 2006-01-02 15:04:05 MST"), slot.Job, slot.Date)
	}
	return table.Flush()
}

func parseTime(text string, zone *time.Location) (time.Time, error) {
	if text == "" {
		return time.Now(), nil
	}
	for _, layout := range []string{
		time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateTime, "2006-01-02 15:04", time.DateOnly,
	} {
		if t, err := time.ParseInLocation(layout, text, zone); err == nil {
			return t, nil
		}
	}
	return time.Time{}, &plan.InputError{
		Cause:  fmt.Sprintf("--from %q is not a time", text),
		Remedy: "write it as 2026-12-21T18:00:00+01:00",
	}
}

package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/plan"
)

func newNotifyCommand(a *app) *cobra.Command {
	var test bool
	cmd := &cobra.Command{
		Use:   "notify --test [JOB...]",
		Short: "Send a test alert to each hook",
		Long: `Give each job's on_failure and then its on_success a made-up alert, and show what
came of it. Commands are run and webhooks are called for real, with the trigger "test".
If the daemon is running, it sends them, so they meet the same limits as at night.`,
		RunE: func(cmd *cobra.Command, jobs []string) error {
			if !test {
				return &plan.InputError{Cause: "notify sends test alerts only", Remedy: "add --test"}
			}
			return runNotify(cmd.Context(), a, jobs)
		},
	}
	cmd.Flags().BoolVar(&test, "test", false, "send the test alerts")
	return cmd
}

func runNotify(ctx context.Context, a *app, jobs []string) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	tests, err := client.TestHooks(ctx, jobs)
	if err != nil {
		return err
	}
	if len(tests) == 0 {
		return &plan.InputError{
			File: client.Config.Path, Cause: "there is no hook to test", Remedy: "set on_failure or on_success",
		}
	}
	failed := 0
	for _, test := range tests {
		line := fmt.Sprintf("%s sent to %s", test.Hook, test.To)
		if test.Error != "" {
			failed, line = failed+1, test.Error
		}
		if !a.json {
			fmt.Fprintf(a.stdout, "%s: %s\n", test.Job, report.Plain(line))
		}
	}
	if a.json {
		if err := printJSON(a, tests); err != nil {
			return err
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d test alerts failed", failed, len(tests))
	}
	return nil
}

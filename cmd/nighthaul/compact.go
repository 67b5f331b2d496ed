package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

func newCompactCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "compact",
		Short: "Apply the retention and shrink the state file",
		Long: "Check the state, remove what is past the config's retention, and rewrite the file\n" +
			"without its free space. It needs room for a second copy while it works.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return runCompact(cmd.Context(), a) },
	}
}

func runCompact(ctx context.Context, a *app) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	done, err := client.Compact(ctx)
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, done)
	}
	_, err = fmt.Fprintf(a.stdout, "Removed %s, %s, %s and %s of trips and counts. The state went from %s to %s.\n",
		phrase.Count(done.Runs, "run"), phrase.Count(done.Accepted, "accepted file"),
		phrase.Count(done.Outbox, "outbox folder"), phrase.Count(done.UsageDays, "day"),
		megabytes(done.BytesBefore), megabytes(done.BytesAfter))
	return err
}

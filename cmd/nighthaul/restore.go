package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

func newRestoreCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Replace the history, inputs and backlog with a backup",
		Long: "Check a backup from end to end, then put it in the place of the state.\n" +
			"The file that it replaces is kept beside it.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return runRestore(cmd.Context(), a, args[0]) },
	}
}

func runRestore(ctx context.Context, a *app, path string) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	restored, err := client.Restore(ctx, path)
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, restored)
	}
	fmt.Fprintf(a.stdout, "Restored %s", phrase.Count(restored.Runs, "run"))
	if run := restored.Newest; run != nil {
		fmt.Fprintf(a.stdout, ", the newest from %s", clockTime(run.Started))
	}
	fmt.Fprintln(a.stdout,
		".\nFiles taken in since the backup must be dropped again, and requests planned since then are open again.")
	if restored.Replaced != "" {
		fmt.Fprintln(a.stdout, "The state before is kept as", restored.Replaced)
	}
	return nil
}

package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
)

type backupReport struct {
	File  string `json:"file"`
	Bytes int64  `json:"bytes"`
}

func newBackupCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the history, inputs and backlog to a file",
		Long: "Write a consistent copy of the state, also while the daemon runs, and check it.\n" +
			"A FILE of - is standard output, which is not checked.",
		Example: "  nighthaul backup /var/backups/nighthaul.db",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return runBackup(cmd.Context(), a, args[0]) },
	}
}

func runBackup(ctx context.Context, a *app, path string) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	if path == "-" {
		return client.BackupTo(ctx, a.stdout)
	}
	size, err := client.Backup(ctx, path)
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, backupReport{path, size})
	}
	_, err = fmt.Fprintf(a.stdout, "Wrote and checked %s (%s).\n", path, megabytes(size))
	return err
}

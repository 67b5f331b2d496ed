package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newReloadCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "reload",
		Short: "Have the running daemon read its config again",
		Long: "Do what SIGHUP does, and wait for the outcome. If the config is refused,\n" +
			"the command fails and the daemon goes on with the old one.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := a.client()
			if err != nil {
				return err
			}
			if err := client.Reload(cmd.Context()); err != nil {
				return err
			}
			if a.json {
				return printJSON(a, struct {
					Config string `json:"config"`
				}{client.Config.Path})
			}
			_, err = fmt.Fprintf(a.stdout, "Reloaded %s.\n", client.Config.Path)
			return err
		},
	}
}

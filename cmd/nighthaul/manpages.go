package main

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// newManpagesCommand is for packagers, so the help does not list it.
func newManpagesCommand(*app) *cobra.Command {
	return &cobra.Command{
		Use:    "manpages DIR",
		Short:  "Write a man page for each command",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE:   func(cmd *cobra.Command, args []string) error { return runManpages(cmd.Root(), args[0]) },
	}
}

func runManpages(root *cobra.Command, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	root.DisableAutoGenTag = true
	root.Long += `

The config is ./nighthaul.toml, or else /etc/nighthaul/nighthaul.toml. The full
manual is in /usr/share/doc/nighthaul. The exit status is 0 when done, even with
unserved work, 1 on failure, and 2 for bad usage, config or input.`
	return doc.GenManTree(root, &doc.GenManHeader{
		Section: "1",
		Source:  "nighthaul " + root.Version,
		Manual:  "nighthaul manual",
	}, dir)
}

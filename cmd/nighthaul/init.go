package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/configs"
)

type initOptions struct {
	demo bool
}

type initReport struct {
	Config string       `json:"config"`
	Jobs   []jobFolders `json:"jobs"`
}

type jobFolders struct {
	Job    string `json:"job"`
	Inbox  string `json:"inbox"`
	Outbox string `json:"outbox"`
}

func newInitCommand(a *app) *cobra.Command {
	var o initOptions
	cmd := &cobra.Command{
		Use:   "init DIR",
		Short: "Write a commented config and the folders",
		Long: `Writes DIR/nighthaul.toml with comments that explain its settings, and makes an
inbox and an outbox for each job. It never replaces a file.`,
		Example: "  nighthaul init city --demo && cd city && nighthaul plan",
		Args:    cobra.ExactArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return runInit(a, o, args[0]) },
	}
	cmd.Flags().BoolVar(&o.demo, "demo", false, "add a made-up city, with input files for both kinds of job")
	return cmd
}

func runInit(a *app, o initOptions, dir string) error {
	c, err := configs.Init(dir, o.demo)
	if err != nil {
		return err
	}
	r := initReport{Config: c.Path}
	for _, job := range c.Jobs {
		r.Jobs = append(r.Jobs, jobFolders{Job: job.Name, Inbox: job.Inbox, Outbox: job.Outbox})
	}
	if a.json {
		return printJSON(a, r)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "Wrote %s\n", filepath.Join(dir, filepath.Base(c.Path)))
	for _, job := range r.Jobs {
		fmt.Fprintf(&text, "Job %s takes files from %s and puts plans in %s\n",
			job.Job, filepath.Join(dir, "inbox", job.Job), filepath.Join(dir, "outbox", job.Job))
	}
	if o.demo {
		text.WriteString("\nThe city's files wait in the inboxes. To plan both jobs:\n")
	} else {
		text.WriteString("\nSet your depot and vehicles in the config, put a file of stations in the inbox, then:\n")
	}
	fmt.Fprintf(&text, "  cd %s\n  nighthaul plan\n", dir)
	_, err = fmt.Fprint(a.stdout, text.String())
	return err
}

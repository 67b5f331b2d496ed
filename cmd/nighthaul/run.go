package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

type runOptions struct{ logFormat, logLevel string }

func newRunCommand(a *app) *cobra.Command {
	var o runOptions
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the daemon: watch the inboxes and plan on schedule",
		Long: `Run the daemon in the foreground, logging to stderr. SIGHUP reloads the config.
SIGTERM or Ctrl-C stops it, and a run in progress is made again at the next start.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return runRun(cmd.Context(), a, o) },
	}
	cmd.Flags().StringVar(&o.logFormat, "log-format", "",
		"text or json (default from the config; --json also gives json)")
	cmd.Flags().StringVar(&o.logLevel, "log-level", "", "debug, info, warn or error (default from the config)")
	return cmd
}

func runRun(ctx context.Context, a *app, o runOptions) error {
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	defer signal.Stop(reload)
	// A log reader that goes away must not take the daemon with it.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	if !slices.Contains([]string{"", "text", "json"}, o.logFormat) {
		return &plan.InputError{Cause: fmt.Sprintf("--log-format is %q", o.logFormat), Remedy: "give text or json"}
	}
	if !slices.Contains([]string{"", "debug", "info", "warn", "error"}, o.logLevel) {
		return &plan.InputError{
			Cause:  fmt.Sprintf("--log-level is %q", o.logLevel),
			Remedy: "give debug, info, warn or error",
		}
	}
	if a.json {
		o.logFormat = "json"
	}
	config, err := a.loadConfig()
	if err != nil {
		return err
	}
	return daemon.Run(ctx, config, daemon.Options{
		Version: programVersion(), Log: a.stderr, LogFormat: o.logFormat, LogLevel: o.logLevel, Reload: reload,
	})
}

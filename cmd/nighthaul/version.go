package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the linker in builds made with make.
var version string

func init() { register(newVersionCommand) }

type versionReport struct {
	Version string `json:"version"`
	Go      string `json:"go"`
}

func newVersionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, and what this build embeds",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return runVersion(a) },
	}
}

func runVersion(a *app) error {
	r := versionReport{Version: release(), Go: runtime.Version()}
	if a.json {
		return printJSON(a, r)
	}
	_, err := fmt.Fprintf(a.stdout, "nighthaul %s (%s)\n", r.Version, r.Go)
	return err
}

func release() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/solvers/highs"
)

// version is set by the linker in builds made with make.
var version string

const withoutHiGHS = "without HiGHS, so it plans by search alone; build with `make` to embed it"

type versionReport struct {
	Version string `json:"version"`
	Go      string `json:"go"`
	HiGHS   bool   `json:"highs"`
	Leaflet bool   `json:"leaflet"`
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
	r := versionReport{
		Version: programVersion(),
		Go:      runtime.Version(),
		HiGHS:   highs.Available(),
		Leaflet: manifest.HasLeaflet(),
	}
	if a.json {
		return printJSON(a, r)
	}
	solver, maps := "with HiGHS", "with Leaflet"
	if !r.HiGHS {
		solver = withoutHiGHS
	}
	if !r.Leaflet {
		maps = "without Leaflet, so maps are plain drawings; build with `make` to embed it"
	}
	_, err := fmt.Fprintf(a.stdout, "nighthaul %s (%s)\nbuilt %s\nbuilt %s\n", r.Version, r.Go, solver, maps)
	return err
}

func programVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

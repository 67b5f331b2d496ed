package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
)

type replayReport struct {
	// Identical compares the routes, to the second, and the work left undone.
	Identical bool `json:"identical"`
	plan.Plan
}

func newReplayCommand(a *app) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "replay RUN",
		Short: "Solve a run's stored inputs again, and compare",
		Long: `Solve a run's stored inputs again with its settings, seed and counts of iterations.
It exits with 1 if the routes differ from the stored ones. Nothing is stored or published.

` + runHelp,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return runReplay(cmd.Context(), a, args[0], out) },
	}
	cmd.Flags().StringVar(&out, "out", "", "also write the new plan's manifests into `DIR`")
	return cmd
}

func runReplay(ctx context.Context, a *app, name, out string) error {
	client, err := a.client()
	if err != nil {
		return err
	}
	bar := newSearchBar(a)
	client.Progress = bar.show
	r, err := client.Replay(ctx, name)
	bar.bar.clear()
	if err != nil {
		return err
	}
	if out != "" {
		if err := daemon.Export(out, r.Again, manifest.Options{Units: r.Units}); err != nil {
			return err
		}
	}
	identical := bytes.Equal(routesJSON(r.Stored), routesJSON(r.Again))
	switch {
	case a.json:
		err = printJSON(a, replayReport{identical, r.Again})
	case identical:
		report.Summary(a.stdout, r.Again, r.Units)
		fmt.Fprintf(a.stdout, "The replay is identical to run %s.\n", r.Stored.Run)
	default:
		r.Again.Run = ""
		changes := report.Diff(r.Stored, r.Again)
		changes.Units = r.Units
		changes.WriteText(a.stdout)
	}
	if !identical {
		return fmt.Errorf("the replay differs from run %s, which nighthaul %s made; another version, "+
			"other travel times or an exact method cut short can cause that",
			r.Stored.Run, r.Version)
	}
	return err
}

// routesJSON encodes what a plan tells people to do, without the lines on its map, its bounds and its warnings.
func routesJSON(p plan.Plan) []byte {
	bare := plan.Plan{Unserved: p.Unserved}
	for _, route := range p.Routes {
		route.Path = nil
		bare.Routes = append(bare.Routes, route)
	}
	text, _ := json.Marshal(bare) // a plan always has a JSON form
	return text
}

package daemon

import (
	"context"
	"os"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/scheduler"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/plan/record"
)

// This file has the API that needs no state.

// Files is a night to plan with no config and no history. The kind of job follows from the files.
type Files struct {
	Paths     []string
	Reading   record.Reading
	Vehicle   configs.Vehicle
	Zone      *time.Location
	Overrides Overrides
	// Progress may be nil.
	Progress func(Progress)
	// OSM, SpeedFactor and Ferries are as in configs.Travel.
	OSM         string
	SpeedFactor float64
	Ferries     bool
}

// Plan plans the night and writes its manifests into dir. The end of ctx cuts the search short.
func (f Files) Plan(ctx context.Context, dir string, o manifest.Options) (plan.Plan, error) {
	return internalFiles(f).Plan(ctx, dir, o)
}

// WhatIf plans the night with each fleet, and writes nothing.
func (f Files) WhatIf(ctx context.Context, fleets []Fleet) ([]Trial, error) {
	trials, err := internalFiles(f).WhatIf(ctx, convertAll(fleets, internalFleet))
	return convertAll(trials, releasedTrial), err
}

// OpenInput opens a file that a user named. Failing to is a *plan.InputError.
func OpenInput(path string) (*os.File, error) { return intake.OpenNamed(path) }

// Export writes a plan's manifests into dir. If an earlier plan was written
// there, its drivers' files go, so that nobody drives a route that no longer exists.
func Export(dir string, p plan.Plan, o manifest.Options) error { return pipeline.Export(dir, p, o) }

// Upcoming returns the first n runs after from of the jobs named, or of all jobs.
func Upcoming(config *configs.Config, names []string, from time.Time, n int) ([]Slot, error) {
	slots, err := scheduler.Upcoming(config, names, from, n)
	return convertAll(slots, func(s scheduler.Slot) Slot { return Slot(s) }), err
}

// Problem returns what a run of the job would hand to a solver on the given
// day, for measuring solvers on real nights. Only the result of the job's kind is set.
func Problem(
	ctx context.Context, job configs.Job, inputs record.Inputs, day time.Time,
) (*plan.Rebalance, *plan.Transfer, error) {
	spec := night.Spec{Job: job, Zone: day.Location(), Date: day.Format(time.DateOnly), Inputs: inputs}
	n, err := night.Prepare(ctx, spec)
	if err != nil {
		return nil, nil, err
	}
	return n.Rebalance, n.Transfer, nil
}

package pipeline

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
)

// Fleet is a change to a job's vehicles. A zero field leaves that as it is.
type Fleet struct {
	// Vehicles is the size of the whole fleet. It grows or shrinks at its last block.
	Vehicles int       `json:"vehicles"`
	Capacity plan.Load `json:"capacity,omitempty"`
}

func (f Fleet) applyTo(job *configs.Job) {
	job.Vehicles = slices.Clone(job.Vehicles)
	extra := 0
	if f.Vehicles > 0 {
		extra = f.Vehicles - fleetSize(*job)
	}
	for i := range slices.Backward(job.Vehicles) {
		block := &job.Vehicles[i]
		if block.Count > 0 {
			change := max(extra, -block.Count)
			block.Count, extra = block.Count+change, extra-change
		}
		if f.Capacity > 0 {
			block.Capacity = f.Capacity
		}
	}
}

// Trial is what one fleet would achieve. daemon.Trial is its released form, and documents the fields.
type Trial struct {
	Job      string
	Kind     plan.Kind
	Date     string
	Fleet    Fleet
	Summary  plan.Summary
	Unserved int
}

// WhatIf plans each request with each fleet. It takes in what waits, but neither stores nor publishes a plan.
func (p *Pipeline) WhatIf(ctx context.Context, requests []Request, fleets []Fleet) ([]Trial, error) {
	trials := []Trial{}
	for _, r := range requests {
		deadline := time.Now().Add(r.Job.TimeLimit)
		_, spec, err := p.gather(r, p.takeIn(ctx, r))
		if err != nil {
			return nil, err
		}
		ofJob, err := tryFleets(ctx, spec, fleets, deadline, r.Progress)
		if err != nil {
			return nil, err
		}
		trials = append(trials, ofJob...)
	}
	return trials, nil
}

// tryFleets shares the time until deadline between the fleets. When ctx ends, it returns the finished trials.
func tryFleets(
	ctx context.Context, base night.Spec, fleets []Fleet, deadline time.Time, progress func(Progress),
) ([]Trial, error) {
	trials := []Trial{}
	if base.Job.Travel.OSM != "" { // so that preparing it takes no fleet's share
		base.Roads.Progress = mapProgress(base.Job, progress)
		if problem, err := night.Prepare(ctx, base); err == nil {
			deadline = deadline.Add(problem.Roads().Preparation)
		}
	}
	for i, fleet := range fleets {
		share := time.Until(deadline) / time.Duration(len(fleets)-i)
		spec := base
		fleet.applyTo(&spec.Job)
		spec.Job.TimeLimit /= time.Duration(len(fleets))
		var overall func(Progress)
		if progress != nil {
			overall = func(p Progress) {
				p.Done = (float64(i) + p.Done) / float64(len(fleets))
				progress(p)
			}
		}
		tried, err := buildAndSolve(ctx, spec, time.Now().Add(share*19/20), overall)
		if errors.Is(ctx.Err(), context.Canceled) {
			break
		} else if err != nil {
			return nil, err
		}
		fleet.Vehicles = fleetSize(spec.Job)
		trials = append(trials, Trial{tried.Job, tried.Kind, tried.Date, fleet, tried.Summary, len(tried.Unserved)})
	}
	return trials, nil
}

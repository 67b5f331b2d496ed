package daemon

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

// Trial is what one fleet would achieve.
type Trial struct {
	Job  string    `json:"job"`
	Kind plan.Kind `json:"kind"`
	Date string    `json:"date"`
	Fleet
	Summary plan.Summary `json:"summary"`
	// Unserved counts the stations, requests and shortages with something left undone.
	Unserved int `json:"unserved"`
}

type whatIfArguments struct {
	planArguments
	Fleets []Fleet
}

// WhatIf plans the jobs named, or all jobs, with each fleet, and neither stores nor publishes a plan.
func (c *Client) WhatIf(ctx context.Context, jobs []string, o Overrides, fleets []Fleet) ([]Trial, error) {
	return whatIfOperation.run(ctx, c, whatIfArguments{planArguments{jobs, o, time.Now()}, fleets})
}

var whatIfOperation = lengthy("what-if", func(s *service, c call, a whatIfArguments) ([]Trial, error) {
	orders, err := s.orders(c, a.planArguments)
	if err != nil {
		return nil, err
	}
	trials := []Trial{}
	for _, o := range orders {
		began := time.Now()
		o.trial = true
		_, spec, err := s.prepare(c, o)
		if err != nil {
			return nil, err
		}
		some, err := tryFleets(c, spec, a.Fleets, began.Add(o.TimeLimit), c.report)
		if err != nil {
			return nil, err
		}
		trials = append(trials, some...)
	}
	return trials, nil
})

// tryFleets shares the time until end between the fleets. When ctx ends, it returns the trials that were finished.
func tryFleets(ctx context.Context, spec night.Spec, fleets []Fleet, end time.Time, report func(Progress)) ([]Trial, error) {
	trials := []Trial{}
	for i, fleet := range fleets {
		share := time.Until(end) / time.Duration(len(fleets)-i)
		q := search{spec: spec, end: time.Now().Add(share * 19 / 20)}
		fleet.applyTo(&q.spec.Job)
		q.spec.Job.TimeLimit /= time.Duration(len(fleets))
		if report != nil {
			q.report = func(p Progress) {
				p.Done = (float64(i) + p.Done) / float64(len(fleets))
				report(p)
			}
		}
		p, _, err := q.solve(ctx)
		if errors.Is(ctx.Err(), context.Canceled) {
			break
		} else if err != nil {
			return nil, err
		}
		fleet.Vehicles = fleetSize(q.spec.Job)
		trials = append(trials, Trial{p.Job, p.Kind, p.Date, fleet, p.Summary, len(p.Unserved)})
	}
	return trials, nil
}

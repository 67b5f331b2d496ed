package pipeline

import (
	"context"
	"runtime"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// Progress is a report from a search.
type Progress struct {
	Job  string
	Kind plan.Kind
	solvers.Progress
	// PreparingMap is set before the search, when Done is the share of a map's preparation.
	PreparingMap bool `json:",omitempty"`
	// Demand is set for a job with targets = "demand", whose Undone is no shortfall.
	Demand bool `json:",omitempty"`
}

// searchOptions returns the options of a search that starts now and must end by deadline.
// A zero deadline means no limit, and progress may be nil.
func searchOptions(job configs.Job, deadline time.Time, progress func(Progress)) solvers.Options {
	options := solvers.Options{Seed: job.Seed, Threads: job.Threads, Iterations: job.Iterations}
	if !deadline.IsZero() {
		// If reading took all the time, a plan that is a little late is better than none.
		options.TimeLimit = max(time.Until(deadline), job.TimeLimit/10, time.Millisecond)
	}
	if progress != nil {
		options.Progress = func(p solvers.Progress) {
			progress(Progress{Job: job.Name, Kind: job.Kind, Progress: p, Demand: job.Rebalance.Demand})
		}
	}
	return options
}

// buildAndSolve returns a checked plan that is not to be stored. When ctx ends, that is the best one so far.
func buildAndSolve(
	ctx context.Context, spec night.Spec, deadline time.Time, progress func(Progress),
) (plan.Plan, error) {
	spec.Roads.Progress = mapProgress(spec.Job, progress)
	problem, err := night.Prepare(ctx, spec)
	if err != nil {
		return plan.Plan{}, err
	}
	deadline = deadline.Add(problem.Roads().Preparation)
	solved, _, err := problem.Solve(ctx, searchOptions(spec.Job, deadline, progress))
	return solved, err
}

// threadsFor gives a run its share of the cores. One that counts iterations gets
// them all, since its answer depends on the number of threads.
func threadsFor(job configs.Job, activeRuns int) int {
	switch cores := runtime.GOMAXPROCS(0); {
	case job.Threads > 0:
		return job.Threads
	case job.Iterations > 0:
		return cores
	default:
		return max(cores/max(activeRuns, 1), 1)
	}
}

// searchDeadline returns when a search must stop for its plan to be stored and written
// within the time limit. lastWriting is how long that took for the job's previous plan.
func searchDeadline(began time.Time, spec night.Spec, lastWriting time.Duration) time.Time {
	// The time to store and write a plan: about a third more than one core needs.
	const (
		fixed         = 150 * time.Millisecond
		perRoute      = 15 * time.Millisecond
		perRouteOnMap = 25 * time.Millisecond
		perStop       = 120 * time.Microsecond
		perRecord     = 15 * time.Microsecond
	)
	in, limit := spec.Inputs, spec.Job.TimeLimit
	records := len(in.Stations) + 3*len(in.Requests) + len(in.Stock)
	routes := min(fleetSize(spec.Job), 1+records/20)
	stops := min(records, 150*routes)
	estimate := fixed + time.Duration(routes)*perRoute + time.Duration(stops)*perStop + time.Duration(records)*perRecord
	if spec.Job.Travel.OSM != "" {
		estimate += time.Duration(routes) * perRouteOnMap
	}
	reserve := max(estimate, lastWriting*3/2) + limit/30
	return began.Add(limit - min(reserve, limit*3/4))
}

func fleetSize(job configs.Job) int {
	size := 0
	for _, block := range job.Vehicles {
		size += block.Count
	}
	return size
}

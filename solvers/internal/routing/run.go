package routing

import (
	"cmp"
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// Run is one of several searches that go on side by side and share nothing.
type Run struct {
	*Solution
	Best     Snapshot
	lane     *pace.Budget
	reporter *Reporter
}

// RunEach calls search once for each thread, with a first plan by cheapest insertion, and returns
// the best plan that any of them keeps. Each separate load is a job, and has its own pickups.
func RunEach(
	ctx context.Context, p *plan.Transfer, opts solvers.Options, search func(*Run),
) (solvers.Result[plan.Trip], error) {
	if err := Validate(p); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	lanes := pace.Start(ctx, opts)
	network := NewPairNetwork(p)
	m := network.Compile(network.Separate())
	runs := make([]*Run, len(lanes))
	threads.SideBySide(len(lanes), func(i int) {
		run := &Run{Solution: NewSolution(m, opts.Seed, i), lane: lanes[i], reporter: NewReporter(nil)}
		runs[i] = run
		if i == 0 {
			run.reporter = NewReporter(opts.Progress)
		}
		run.Best.Take(run.Score, run.Routes)
		run.Fill()
		run.Keep()
		if run.Used > 0 {
			search(run)
		}
	})
	best := &runs[0].Best
	for _, run := range runs {
		if m.Better(run.Best.Score, best.Score) {
			best = &run.Best
		}
	}
	return solvers.Result[plan.Trip]{Routes: m.Trips(best.Routes), Trace: lanes.Trace()}, nil
}

// Going reports iterations done, which may be none, and whether there is budget left.
func (r *Run) Going(iterations int64) bool {
	done := r.lane.Tick(iterations)
	r.reporter.Report(done, r.Model, &r.Best)
	return done < 1
}

// Fill inserts whatever in the bank fits, the most valuable first, while there is budget.
func (r *Run) Fill() {
	jobs := slices.Clone(r.Bank)
	r.Rand.Shuffle(jobs)
	r.byWorth(jobs)
	r.placeEach(jobs)
}

func (r *Run) placeEach(jobs []int32) {
	for i := 0; i < len(jobs) && (i < Always || r.Going(0)); i++ {
		for more := true; more; more = more && r.Going(0) {
			more = r.Place(jobs[i], Infinite)
		}
	}
}

// byWorth puts the most valuable jobs first, and leaves equals in their order.
func (r *Run) byWorth(jobs []int32) {
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(r.Jobs[b].Worth, r.Jobs[a].Worth) })
}

// Keep commits, and makes the solution the best unless it is worse. It reports whether it is better.
func (r *Run) Keep() bool {
	r.Commit()
	better := r.Better(r.Score, r.Best.Score)
	if !r.Better(r.Best.Score, r.Score) {
		r.Best.Take(r.Score, r.Routes)
	}
	return better
}

// Package gvns is the matheuristic of Santos-Hernández's thesis on the SD1PDTSP
// (chapter 5): a general variable neighbourhood search, alternated with a MILP
// that re-optimises stretches of the tour.
//
// The search shakes the tour with a few exchanges that keep every load, descends
// by 2-opt and by forward and backward insertion, and keeps the result if it is no
// longer. The thesis first breaks each demand into fixed pieces. Here a shake may
// cut inside a visit, and visits that meet merge, which reaches the same tours
// without the longer list. Only the MILP parks bikes, where preemption allows it.
package gvns

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
)

// Solve returns the best tour of one independent search on each thread. One
// iteration is one shake and descent. Any variant but the SD1PDTSP is a *plan.InputError.
func Solve(ctx context.Context, p *plan.Rebalance, opts solvers.Options) (solvers.Result[plan.Tour], error) {
	budgets := pace.Start(ctx, opts)
	if opts.Replay == nil { // HiGHS keeps to the time limit through the context
		var run *stage.Run
		ctx, run = stage.Begin(ctx, opts)
		defer run.End()
	}
	if err := feature.GVNS.Check(p); err != nil {
		return solvers.Result[plan.Tour]{}, err
	}
	defer highs.Preload()()
	result, err := construct(ctx, p, opts)
	if err != nil || len(result.Warnings) > 0 || len(result.Routes) == 0 {
		return result, err
	}

	m := newModel(p)
	searches := make([]*search, len(budgets))
	for i, budget := range budgets {
		searches[i] = newSearch(m, budget, rand.New(rand.NewPCG(opts.Seed, uint64(i))), result.Routes[0].Visits)
	}
	searches[0].progress = opts.Progress
	threads.SideBySide(len(searches), func(i int) { searches[i].run(ctx) })
	best := slices.MinFunc(searches, func(a, b *search) int { return cmp.Compare(a.best.cost, b.best.cost) })
	result.Routes, result.Trace = []plan.Tour{circuit.Tour(p, best.best.visits)}, budgets.Trace()
	for _, s := range searches {
		if s.milp.err != nil {
			result.Warnings = []string{highs.Warning(s.milp.err)}
		}
	}
	return result, nil
}

// construct takes the main engine's first valid tour, which needs more than its
// construction only where the limit on visits is tight. It has a warning if there is none.
func construct(ctx context.Context, p *plan.Rebalance, opts solvers.Options) (solvers.Result[plan.Tour], error) {
	most := 100 * cmp.Or(opts.Iterations, 1e6) // the engine's iterations are that much cheaper
	for iterations := int64(1); ; iterations *= 10 {
		result, err := rebalance.Solve(ctx, p, solvers.Options{Iterations: iterations, Seed: opts.Seed, Threads: 1})
		if err != nil || len(result.Warnings) == 0 || ctx.Err() != nil || iterations >= most {
			result.Trace = nil
			return result, err
		}
	}
}

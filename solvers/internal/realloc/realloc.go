// Package realloc is the reallocation model of De Franceschi, Fischetti and Toth
// (2006), with the rows that Montero, Miranda-Bront and Méndez-Díaz (2017) add for
// pickups, and the loop around it. Packages serr and rmpd export it.
//
// Each step extracts some requests, recombines their nodes into sequences priced
// from the duals of the model's LP, and reallocates sequences to the arcs that are
// left. HiGHS solves the LPs and the integer program, for which a beam search gives
// the start. Without HiGHS, subgradient steps give the duals and the beam search the answer.
//
// The papers stop at a plan that no step improves. This loop goes on from there
// with noise on the arc costs, lets the noise fall, and then starts afresh. Now and
// then it reallocates whole routes that it has met.
package realloc

import (
	"cmp"
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
	"github.com/nighthaul/nighthaul/solvers/internal/sisr"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// Method is one paper's method.
type Method struct {
	// Declared is its name, and the features that it honours.
	Declared feature.Method[*plan.Transfer]
	params   parameters
}

// Solve improves the options' start, or a plan made by plain construction. An iteration is one reallocation.
// Without a working HiGHS it warns.
func (m Method) Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	if err := cmp.Or(routing.Validate(p), m.Declared.Check(p)); err != nil || len(p.Requests) == 0 {
		return solvers.Result[plan.Trip]{}, err
	}
	ctx, run := stage.Begin(ctx, opts)
	defer run.End()
	// A trace with no steps is that of a run without HiGHS.
	steps, failure := uint32(0), error(nil)
	if !run.Repeated(0) {
		// Loading HiGHS may not take all the time, or none would be left to do without it.
		loading, stop := run.Until(ctx, 0.7)
		defer stop()
		var resident *highs.Solver
		resident, failure = highs.Open(loading)
		if failure == nil {
			defer resident.Close()
			steps = stage.All
		}
	}
	result, err := m.improve(ctx, p, run.Share(1), steps > 0)
	result.Trace = stage.Record(result.Trace, steps)
	if err := cmp.Or(failure, err); err != nil {
		result.Warnings = []string{highs.Warning(err)}
	}
	return result, nil
}

// improve runs a worker on each thread from one start. It returns the best plan of any, and any failure of HiGHS.
func (m *Method) improve(
	ctx context.Context, p *plan.Transfer, opts solvers.Options, withHiGHS bool,
) (solvers.Result[plan.Trip], error) {
	budgets := pace.Start(ctx, opts)
	n := newNetwork(p, &m.params)
	start := n.start(ctx, opts.Start)
	workers, errs := make([]*worker, len(budgets)), make([]error, len(budgets))
	for i := range workers {
		workers[i] = newWorker(n, start, opts.Seed, i)
	}
	workers[0].progress = opts.Progress
	threads.SideBySide(len(workers), func(i int) { errs[i] = workers[i].run(ctx, budgets[i], withHiGHS) })
	best := slices.MinFunc(workers, func(a, b *worker) int { return compare(a.best, b.best) })
	return solvers.Result[plan.Trip]{Routes: n.trips(best.best), Trace: budgets.Trace()}, cmp.Or(errs...)
}

// start returns the first plan: the one given, or one by savings where that applies, or else by cheapest insertion.
func (n *network) start(ctx context.Context, given []plan.Trip) solution {
	switch {
	case given != nil:
		return n.fromTrips(given)
	case n.soft && !n.EveryVehicle && len(relax.Groups(n.Transfer)) == 1:
		return n.savings()
	}
	return n.fromTrips(sisr.Construct(ctx, n.Transfer))
}

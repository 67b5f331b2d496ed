// Package realloc is the reallocation model of De Franceschi, Fischetti and Toth
// (2006), with the rows that Montero, Miranda-Bront and Méndez-Díaz (2017) add for
// pickups, and the loop around it. Packages serr and rmpd export it.
//
// Each step extracts some requests, recombines their nodes into sequences priced
// from the duals of the model's LP, and reallocates sequences to the arcs that are
// left. HiGHS solves the LPs. Like the papers, it solves the integer model only
// heuristically; a beam search does that, since branching on LPs seldom finds
// a whole solution in the time where vehicles are nearly full.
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
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// Method is one paper's method.
type Method struct {
	// Declared is its name, and the features that it honours.
	Declared feature.Method[*plan.Transfer]
	params   parameters
}

// Solve improves a plan made by plain construction. An iteration is one reallocation.
// Without a working HiGHS it gives the time to the main search, and warns.
func (m Method) Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	if err := cmp.Or(routing.Validate(p), m.Declared.Check(p)); err != nil || len(p.Requests) == 0 {
		return solvers.Result[plan.Trip]{}, err
	}
	ctx, run := stage.Begin(ctx, opts)
	defer run.End()
	var warnings []string
	// A trace with no steps is that of the main search.
	if !run.Repeated(0) {
		result, err := m.improve(ctx, p, run)
		if err == nil {
			result.Trace = stage.Record(result.Trace, stage.All)
			return result, nil
		}
		warnings = append(warnings, highs.Warning(err))
	}
	rest, _ := run.Rest()
	result, err := transfer.Solve(ctx, p, rest)
	result.Trace, result.Warnings = stage.Record(result.Trace, 0), append(result.Warnings, warnings...)
	return result, err
}

// improve runs a worker on each thread from one start, and returns the best plan of any.
func (m *Method) improve(ctx context.Context, p *plan.Transfer, run *stage.Run) (solvers.Result[plan.Trip], error) {
	// Loading HiGHS may not take all the time, or none would be left to do without it.
	loading, stop := run.Until(ctx, 0.7)
	defer stop()
	resident, err := highs.Open(loading)
	if err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	defer resident.Close()

	opts := run.Share(1)
	budgets := pace.Start(ctx, opts)
	n := newNetwork(p, &m.params)
	start := n.start(ctx)
	workers, errs := make([]*worker, len(budgets)), make([]error, len(budgets))
	for i := range workers {
		workers[i] = newWorker(n, start, opts.Seed, i)
	}
	workers[0].progress = opts.Progress
	threads.SideBySide(len(workers), func(i int) {
		// Once the time is up the plan stands, even if HiGHS was slow to stop.
		if err := workers[i].run(ctx, budgets[i]); ctx.Err() == nil {
			errs[i] = err
		}
	})
	best := slices.MinFunc(workers, func(a, b *worker) int { return cmp.Compare(a.best.value, b.best.value) })
	return solvers.Result[plan.Trip]{Routes: n.trips(best.best), Trace: budgets.Trace()}, cmp.Or(errs...)
}

// start makes the first plan: by savings where that applies, and otherwise by cheapest insertion.
func (n *network) start(ctx context.Context) solution {
	if n.onBoard && len(relax.Groups(n.Transfer)) == 1 {
		return n.savings()
	}
	return n.fromTrips(sisr.Construct(ctx, n.Transfer))
}

// Package rebalance plans the moving of one commodity by vans, choosing both
// the routes and the quantities.
//
// The method is simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) over plans whose loads are always valid.
// It follows no one paper. One move is a k-opt chain that cuts routes only where the vans hold equal loads, so that no
// quantity changes; a cut may fall inside a visit, which is how visits split. Other moves reorder, add or drop visits
// freely, and a small min-cost flow along the route then repairs the quantities. Work left undone and overtime have
// penalties that adapt during the search. Small problems are annealed as a population, large ones in parts side by
// side, and circuits with a small van go on by iterated local search. The one-van case is the split-demand
// one-commodity pickup-and-delivery travelling salesman problem (SD1PDTSP) of Santos-Hernández's thesis.
//
// To read it, start at search.go, which lists the parts and the moves. A population runs the searches, and all the
// tuning is in parameters.go.
package rebalance

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
)

// Solve returns the best tours that it finds. One iteration is one move tried, or as much work in other form.
//
// A problem that plainly has no answer is refused with a *plan.InputError. If a
// Complete or VisitAll problem is not refused, yet no full answer is found, the tours
// serve as much as they can and the result has a warning.
func Solve(ctx context.Context, p *plan.Rebalance, opts solvers.Options) (solvers.Result[plan.Tour], error) {
	budgets := pace.Start(ctx, opts)
	if err := validate(p); err != nil {
		return solvers.Result[plan.Tour]{}, err
	}
	m := newModel(p)
	if m.work == 0 {
		return solvers.Result[plan.Tour]{Trace: budgets.Trace()}, nil
	}
	searches := newPopulation(m, budgets, opts.Seed)
	best := searches.run(opts.Progress)
	result := solvers.Result[plan.Tour]{Routes: searches.incumbent.finish(best), Trace: budgets.Trace()}
	if p.Complete || p.VisitAll {
		if _, err := p.Check(result.Routes); err != nil {
			result.Warnings = []string{"the search found no plan that serves every station"}
		}
	}
	return result, nil
}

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
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
)

// Solve returns the best tours that it finds. One iteration is one move tried, or as much work in other form.
//
// A problem that plainly has no answer is refused with a *plan.InputError. If a Complete or VisitAll problem is not
// refused, yet no full answer is found, the tours serve as much as they can and the result has a warning.
// So it has if a van under way finds no room for its bikes: the tours then bring them to its depot all the same.
func Solve(ctx context.Context, p *plan.Rebalance, opts solvers.Options) (solvers.Result[plan.Tour], error) {
	budgets := pace.Start(ctx, opts)
	var result solvers.Result[plan.Tour]
	if err := cmp.Or(feature.RebalanceAuto.Check(p), validate(p)); err != nil {
		return result, err
	}
	m := newModel(p)
	if m.work > 0 && len(p.Stations) > 0 {
		searches := newPopulation(m, budgets, opts.Seed)
		result.Routes = searches.incumbent.finish(searches.run(opts.Progress))
	}
	result.Trace = budgets.Trace()
	if p.Complete || p.VisitAll || m.carriesBikes {
		result.Warnings = warnings(p, result.Routes)
	}
	return result, nil
}

// warnings says which of the rules that the search only prices are broken by its tours.
func warnings(p *plan.Rebalance, tours []plan.Tour) (list []string) {
	_, err := p.Check(tours)
	faults, _ := errors.AsType[plan.Faults](err)
	atDepot := func(f plan.Fault) bool { return f.Rule == plan.RuleDepot }
	if slices.ContainsFunc(faults, atDepot) {
		list = append(list, "the search found no room for all the bikes on board the vans that are under way; "+
			"give their depot more room")
	}
	if len(slices.DeleteFunc(faults, atDepot)) > 0 {
		list = append(list, "the search found no plan that serves every station")
	}
	return list
}

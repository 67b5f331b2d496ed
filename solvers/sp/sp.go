// Package sp runs the transfer search, and then chooses the cheapest plan that can
// be put together from the routes that it met on its way, by set partitioning.
//
// An LP over all those routes is solved by pricing. The routes of least reduced
// cost then make a small MIP, and a larger one each time that it is solved with time to spare.
package sp

import (
	"cmp"
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
	"github.com/nighthaul/nighthaul/solvers/internal/sisr"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
)

// searchShare is the part of the time limit that the search gets.
const searchShare = 0.85

// Solve returns the search's plan or a better one. It takes any problem. Without
// a working HiGHS it returns the search's plan, with a warning.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	return solve(ctx, p, opts, highs.Available())
}

func solve(
	ctx context.Context, p *plan.Transfer, opts solvers.Options, hasHiGHS bool,
) (solvers.Result[plan.Trip], error) {
	if err := cmp.Or(routing.Validate(p), feature.SP.Check(p)); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	ctx, run := stage.Begin(ctx, opts)
	defer run.End()
	if !hasHiGHS {
		result := sisr.Search(ctx, p, run.Share(1), sisr.Hooks{})
		result.Trace, result.Warnings = stage.Record(result.Trace, 0), append(result.Warnings, highs.Warning(highs.ErrAbsent))
		return result, nil
	}
	defer highs.Preload()()
	routes := newPool(p)
	result := sisr.Search(ctx, p, run.Share(searchShare), sisr.Hooks{Meet: routes.add})
	best := relax.Proof{Trips: result.Routes}
	best.Offer(p, result.Routes)

	var rounds uint32
	lp, err := highs.Open(ctx)
	if err == nil {
		defer lp.Close()
		rounds, err = partition(ctx, lp, routes, &best, run)
	}
	// Time that runs out in a later round only ends the method.
	if err != nil && (rounds == 0 || ctx.Err() == nil) {
		result.Warnings = append(result.Warnings, highs.Warning(err))
	}
	result.Routes, result.Trace = best.Trips, stage.Record(result.Trace, rounds)
	return result, nil
}

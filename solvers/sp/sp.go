// Package sp runs the transfer search, and then chooses the cheapest plan that can
// be put together from the routes that it met on its way, by set partitioning.
// The idea is that of Rochat and Taillard (1995).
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

// parameters holds the method's tuning. All were set by hand, and no measurement of them is on record.
type parameters struct {
	// searchShare is the part of the time limit that the search gets.
	searchShare float64
	// The first MIP has firstRoutes routes, and each later one twice as many, up to maxRoutes.
	firstRoutes, maxRoutes int
	// mipNodes limits the tree of each MIP. Unlike a time limit, it gives the same answer on every run.
	mipNodes int
}

var params = parameters{searchShare: 0.85, firstRoutes: 250, maxRoutes: 8000, mipNodes: 300}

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
		result.Trace = stage.Record(result.Trace, 0)
		result.Warnings = append(result.Warnings, highs.Warning(highs.ErrAbsent))
		return result, nil
	}
	defer highs.Preload()()
	routes := newPool(p)
	result := sisr.Search(ctx, p, run.Share(params.searchShare), sisr.Hooks{Meet: routes.add})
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

// Package transfer plans requests with pickups and a delivery: a real warehouse
// night, and the published problems that are special cases of it.
//
// The method is ruin and recreate under simulated annealing, after Christiaens
// and Vanden Berghe (2020), extended to several pickups, split loads, mixed
// fleets and work left undone. See docs/transfer-engine.md.
package transfer

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
	"github.com/nighthaul/nighthaul/solvers/internal/sisr"
)

// Solve returns the best trips that it finds within the options' budget. They
// break no rule, except that a Complete problem may be left incomplete.
// The only error is a *plan.InputError, for a problem with no vehicles.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	if err := feature.TransferAuto.Check(p); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	if err := routing.Validate(p); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	return sisr.Search(ctx, p, opts, sisr.Hooks{Start: opts.Start}), nil
}

// Package sp is another name for package transfer, whose search itself recombines the routes that it meets.
package sp

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// Solve is transfer.Solve.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	return transfer.Solve(ctx, p, opts)
}

// Package serr plans deliveries from a depot under limits on load and length, with
// symmetric or asymmetric legs, by De Franceschi, Fischetti and Toth's "A new
// ILP-based refinement heuristic for vehicle routing problems" (2006).
//
// Each step selects customers, extracts them, recombines them into sequences priced
// from an LP's duals, and reallocates the sequences by integer programming. The
// routes that change then get 3-opt. See docs/exact-transfer.md.
package serr

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/realloc"
)

// Solve improves the options' start, or a plan made by savings or cheapest insertion; an iteration is one reallocation.
// The goods start on board, or all come from one warehouse, where a vehicle may load again. Pickups elsewhere,
// time windows, breaks, split loads and FewestVehicles are a *plan.InputError.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	return realloc.SERR().Solve(ctx, p, opts)
}

// Package rmpd plans pickups and deliveries without time windows by Montero,
// Miranda-Bront and Méndez-Díaz's "An ILP-based local search procedure for the VRP
// with pickups and deliveries" (2017), which extends the method of package serr.
//
// Each step extracts scattered requests whole and reallocates sequences of their
// nodes. The paper's two models differ in how they keep a pickup before its
// delivery and on its route. See docs/exact-transfer.md.
package rmpd

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/realloc"
)

// Solve uses the full model, RMPD, which has a row for each pair of sequences in conflict.
// It improves the options' start, or a plan made by cheapest insertion; an iteration is one reallocation.
// Goods that start on board, time windows, breaks, split loads and FewestVehicles are a *plan.InputError.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	return realloc.RMPD().Solve(ctx, p, opts)
}

// SolveSimple is Solve with the smaller and stronger model, S-RMPD,
// which has a row for each request and insertion point.
func SolveSimple(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	return realloc.RMPDSimple().Solve(ctx, p, opts)
}

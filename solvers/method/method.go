// Package method picks a solver by name, and gives bounds on what any solver can reach.
package method

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/alns"
	"github.com/nighthaul/nighthaul/solvers/gvns"
	"github.com/nighthaul/nighthaul/solvers/ils"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
	exacttransfer "github.com/nighthaul/nighthaul/solvers/internal/exact/transfer"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
	"github.com/nighthaul/nighthaul/solvers/rmpd"
	"github.com/nighthaul/nighthaul/solvers/serr"
	"github.com/nighthaul/nighthaul/solvers/sp"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// Auto names the method that does best at equal time.
const Auto = "auto"

var rebalancers = map[string]func(context.Context, *plan.Rebalance, solvers.Options) (solvers.Result[plan.Tour], error){
	Auto:    rebalance.Solve,
	"exact": circuit.Solve,
	"gvns":  gvns.Solve,
}

var transferrers = map[string]func(context.Context, *plan.Transfer, solvers.Options) (solvers.Result[plan.Trip], error){
	Auto:          transfer.Solve,
	"exact":       exacttransfer.Solve,
	"alns":        alns.Solve,
	"ils":         ils.Solve,
	"serr":        serr.Solve,
	"rmpd":        rmpd.Solve,
	"rmpd-simple": rmpd.SolveSimple,
	"sp":          sp.Solve,
}

// Names lists the methods for a kind of problem.
func Names(kind plan.Kind) []string {
	if kind == plan.KindRebalance {
		return slices.Sorted(maps.Keys(rebalancers))
	}
	return slices.Sorted(maps.Keys(transferrers))
}

// Rebalance solves p by the named method. An unknown name, or a problem that
// the method cannot take, is a *plan.InputError.
func Rebalance(ctx context.Context, name string, p *plan.Rebalance, opts solvers.Options) (solvers.Result[plan.Tour], error) {
	solve, known := rebalancers[name]
	if !known {
		return solvers.Result[plan.Tour]{}, unknown(name, plan.KindRebalance)
	}
	return solve(ctx, p, opts)
}

// Transfer solves p by the named method, with the same errors as Rebalance.
func Transfer(ctx context.Context, name string, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	solve, known := transferrers[name]
	if !known {
		return solvers.Result[plan.Trip]{}, unknown(name, plan.KindTransfer)
	}
	return solve(ctx, p, opts)
}

func unknown(name string, kind plan.Kind) error {
	return &plan.InputError{
		Cause:  fmt.Sprintf("there is no method %q for a %s problem", name, kind),
		Remedy: "use one of " + strings.Join(Names(kind), ", "),
	}
}

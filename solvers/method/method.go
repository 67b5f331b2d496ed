// Package method picks a solver by name, and gives bounds on what any solver can reach.
//
// Each method declares the features of a problem that it honours, such as breaks or split loads. A problem with any
// other feature is refused by name, here and by the method's own Solve.
package method

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/alns"
	"github.com/nighthaul/nighthaul/solvers/gvns"
	"github.com/nighthaul/nighthaul/solvers/ils"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
	exacttransfer "github.com/nighthaul/nighthaul/solvers/internal/exact/transfer"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
	"github.com/nighthaul/nighthaul/solvers/rmpd"
	"github.com/nighthaul/nighthaul/solvers/serr"
	"github.com/nighthaul/nighthaul/solvers/sp"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// Auto names the method that does best at equal time.
const Auto = "auto"

// solver is a method's name and the features that it honours, with the function that runs it.
type solver[P feature.Problem, R plan.Tour | plan.Trip] struct {
	feature.Method[P]
	solve func(context.Context, P, solvers.Options) (solvers.Result[R], error)
}

// table lists the methods for one kind of problem.
type table[P feature.Problem, R plan.Tour | plan.Trip] []solver[P, R]

var rebalanceMethods = table[*plan.Rebalance, plan.Tour]{
	{feature.RebalanceAuto, rebalance.Solve},
	{feature.RebalanceExact, circuit.Solve},
	{feature.GVNS, gvns.Solve},
}

var transferMethods = table[*plan.Transfer, plan.Trip]{
	{feature.TransferAuto, transfer.Solve},
	{feature.TransferExact, exacttransfer.Solve},
	{feature.ALNS, alns.Solve},
	{feature.ILS, ils.Solve},
	{feature.SERR, serr.Solve},
	{feature.RMPD, rmpd.Solve},
	{feature.RMPDSimple, rmpd.SolveSimple},
	{feature.Method[*plan.Transfer]{Name: "sp", Honours: feature.TransferAuto.Honours}, sp.Solve},
}

// Names lists the methods for a kind of problem.
func Names(kind plan.Kind) []string {
	if kind == plan.KindRebalance {
		return rebalanceMethods.names()
	}
	return transferMethods.names()
}

// Rebalance solves p by the named method. An unknown name, or a problem that
// the method cannot take, is a *plan.InputError.
func Rebalance(
	ctx context.Context, name string, p *plan.Rebalance, opts solvers.Options,
) (solvers.Result[plan.Tour], error) {
	return rebalanceMethods.solve(ctx, plan.KindRebalance, name, p, opts)
}

// refiners are the transfer methods that go on from Options.Start.
var refiners = []string{
	Auto, feature.TransferExact.Name, feature.SERR.Name, feature.RMPD.Name, feature.RMPDSimple.Name, "sp",
}

// Transfer solves p by the named method, with the same errors as Rebalance.
// So is a start that breaks a rule, or that the method cannot refine.
func Transfer(
	ctx context.Context, name string, p *plan.Transfer, opts solvers.Options,
) (solvers.Result[plan.Trip], error) {
	if opts.Start != nil && slices.Contains(transferMethods.names(), name) {
		if !slices.Contains(refiners, name) {
			return solvers.Result[plan.Trip]{}, &plan.InputError{
				Cause:  fmt.Sprintf("method %s cannot refine a given plan", name),
				Remedy: "use one of " + strings.Join(refiners, ", "),
			}
		}
		if _, err := p.Check(opts.Start); err != nil {
			return solvers.Result[plan.Trip]{}, &plan.InputError{
				Cause: "the start breaks a rule: " + err.Error(), Remedy: "correct it, or give none",
			}
		}
	}
	return transferMethods.solve(ctx, plan.KindTransfer, name, p, opts)
}

// CheckRebalance returns the *plan.InputError with which Rebalance would refuse p, or nil. It solves nothing.
func CheckRebalance(name string, p *plan.Rebalance) error {
	_, err := rebalanceMethods.find(plan.KindRebalance, name, p)
	return err
}

// CheckTransfer is CheckRebalance for Transfer.
func CheckTransfer(name string, p *plan.Transfer) error {
	_, err := transferMethods.find(plan.KindTransfer, name, p)
	return err
}

func (t table[P, R]) names() []string {
	var names []string
	for _, s := range t {
		names = append(names, s.Name)
	}
	slices.Sort(names)
	return names
}

// find returns the named method, if it takes the problem.
func (t table[P, R]) find(kind plan.Kind, name string, p P) (solver[P, R], error) {
	i := slices.IndexFunc(t, func(s solver[P, R]) bool { return s.Name == name })
	if i < 0 {
		return solver[P, R]{}, &plan.InputError{
			Cause:  fmt.Sprintf("there is no method %q for a %s problem", name, kind),
			Remedy: "use one of " + strings.Join(t.names(), ", "),
		}
	}
	return t[i], t[i].Check(p)
}

func (t table[P, R]) solve(
	ctx context.Context, kind plan.Kind, name string, p P, opts solvers.Options,
) (solvers.Result[R], error) {
	s, err := t.find(kind, name, p)
	if err != nil {
		return solvers.Result[R]{}, err
	}
	return s.solve(ctx, p, opts)
}

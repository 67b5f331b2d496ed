package night

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// Time kept back from the search, each as a share of the limit and at most so long.
var (
	forBound = slice{share: 25, most: time.Second}
	forPaths = slice{share: 8, most: 15 * time.Second}
	// forStreets is for finding the routes' lines on a map, and drawing its streets.
	forStreets = slice{share: 12, most: 2 * time.Second}
)

// boundedRequests is the size of the largest transfer job for which a bound is sought.
const boundedRequests = 25

type slice struct {
	share int64
	most  time.Duration
}

func (s slice) of(limit time.Duration) time.Duration {
	if limit == 0 {
		return s.most
	}
	return min(limit/time.Duration(s.share), s.most)
}

// Solve plans the night by the job's method and checks the result. The time
// limit covers the whole call. The caller sets the plan's Run.
func (n *Night) Solve(ctx context.Context, opts solvers.Options) (plan.Plan, solvers.Trace, error) {
	solve := n.solveTransfer
	if n.Rebalance != nil {
		solve = n.solveRebalance
	}
	var pathTime time.Duration
	if n.spec.Job.Travel.OSRM != "" {
		pathTime = forPaths.of(opts.TimeLimit)
	} else if n.spec.Job.Travel.OSM != "" {
		pathTime = forStreets.of(opts.TimeLimit)
	}
	p, trace, err := solve(ctx, shortened(opts, pathTime))
	if err != nil {
		return plan.Plan{}, nil, err
	}
	if pathTime > 0 {
		n.tracePaths(ctx, &p, pathTime)
	}
	return p, trace, nil
}

// Routes is Solve for a rebalancing night that nobody drives, so the plan has no lines for a map.
func (n *Night) Routes(ctx context.Context, opts solvers.Options) (plan.Plan, error) {
	p, _, err := n.solveRebalance(ctx, opts)
	return p, err
}

func (n *Night) tracePaths(ctx context.Context, p *plan.Plan, limit time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	n.roads.Trace(ctx, p)
}

// shortened takes time off the limit, if there is one, but never most of it.
func shortened(opts solvers.Options, by time.Duration) solvers.Options {
	opts.TimeLimit = max(opts.TimeLimit-by, opts.TimeLimit/4)
	return opts
}

// wordingTime is about how long it takes to check and word a plan of so many stations or requests.
func wordingTime(size int) time.Duration {
	return 2*time.Millisecond + time.Duration(size)*10*time.Microsecond
}

// byMethod runs the job's method. One that refuses tonight's problem must not
// cost the night, so the plan is then made by auto and carries the refusal.
func byMethod[P *plan.Rebalance | *plan.Transfer, R plan.Tour | plan.Trip](
	ctx context.Context, name string, p P, opts solvers.Options,
	solve func(context.Context, string, P, solvers.Options) (solvers.Result[R], error),
) (solvers.Result[R], error) {
	began := time.Now()
	name = cmp.Or(name, method.Auto)
	result, err := solve(ctx, name, p, opts)
	if refusal, refused := errors.AsType[*plan.InputError](err); refused && name != method.Auto {
		result, err = solve(ctx, method.Auto, p, shortened(opts, time.Since(began)))
		result.Warnings = append(result.Warnings,
			fmt.Sprintf("Planned with method auto instead of %s: %s.", name, refusal.Cause))
	}
	return result, err
}

func (n *Night) solveRebalance(ctx context.Context, opts solvers.Options) (plan.Plan, solvers.Trace, error) {
	began := time.Now()
	least := n.rebalanceBounds(ctx, opts.TimeLimit)
	opts = shortened(opts, time.Since(began)+wordingTime(len(n.Rebalance.Stations)))
	s := &searches{options: opts, began: time.Now(), fallback: n.spec.Job.TimeLimit}
	result, err := n.searchRebalance(ctx, s)
	if err != nil {
		return plan.Plan{}, nil, err
	}
	outcome, err := n.Rebalance.Check(result.Routes)
	if err != nil {
		return plan.Plan{}, nil, failedCheck(err)
	}
	p := n.rebalanceDocument(result.Routes, outcome)
	p.Warnings, p.Summary.Optimal = append(p.Warnings, result.Warnings...), result.Optimal
	least.shortfall = max(least.shortfall, valueOr(result.Bound, 0))
	least.addTo(&p.Summary)
	return p, s.trace, nil
}

// hasBounds reports whether the problem is the whole night's, so that a bound on it is one on the plan.
func (n *Night) hasBounds() bool {
	return n.spec.Before == nil && n.spells == nil && len(n.fleet.vehicles) > 0
}

// bounds are what no plan with the night's vans can get below. They are zero where nothing is known.
type bounds struct {
	shortfall int64
	riders    demand.Riders
}

// rebalanceBounds are true however soon they are cut short, only weaker.
func (n *Night) rebalanceBounds(ctx context.Context, limit time.Duration) (b bounds) {
	if !n.hasBounds() {
		return b
	}
	ctx, cancel := context.WithTimeout(ctx, forBound.of(limit))
	defer cancel()
	if n.Rebalance.Curves != nil {
		b.riders = demand.Riders(method.ShortfallBound(ctx, n.countingRiders()))
	}
	byBands := *n.Rebalance
	byBands.Curves = nil
	b.shortfall = method.ShortfallBound(ctx, &byBands)
	return b
}

func (b bounds) addTo(s *plan.Summary) {
	s.ShortfallBound = &b.shortfall
	if s.CountsRiders() {
		setRidersBound(s, b.riders)
	} else if s.ShortfallAfter > 0 && b.shortfall > 0 {
		s.Bound = fmt.Sprintf("No plan with these vans can leave less than %d.", b.shortfall)
	}
}

func (n *Night) solveTransfer(ctx context.Context, opts solvers.Options) (plan.Plan, solvers.Trace, error) {
	var boundTime time.Duration
	if len(n.Transfer.Requests) <= boundedRequests && n.hasBounds() {
		boundTime = forBound.of(opts.TimeLimit)
	}
	opts = shortened(opts, boundTime+wordingTime(3*len(n.Transfer.Requests)))
	if report := opts.Progress; report != nil {
		opts.Progress = func(p solvers.Progress) {
			p.Undone /= n.priorityUnit
			report(p)
		}
	}
	s := &searches{options: opts, began: time.Now(), fallback: n.spec.Job.TimeLimit}
	result, err := n.searchTransfer(ctx, s)
	if err != nil {
		return plan.Plan{}, nil, err
	}
	outcome, err := n.Transfer.Check(result.Routes)
	if err != nil {
		return plan.Plan{}, nil, failedCheck(err)
	}
	p := n.transferDocument(result.Routes, outcome)
	p.Warnings, p.Summary.Optimal = append(p.Warnings, result.Warnings...), result.Optimal

	bound := plan.Cost(valueOr(result.Bound, 0))
	if result.Optimal {
		bound = outcome.Score.Cost
	} else if boundTime > 0 {
		ctx, cancel := context.WithTimeout(ctx, boundTime)
		defer cancel()
		if proved, ok := method.CostBound(ctx, n.Transfer, result.Routes); ok {
			bound = max(bound, proved)
		}
	}
	if bound > 0 {
		cost := float64(bound) / millionths
		p.Summary.CostBound = &cost
		p.Summary.Bound = fmt.Sprintf("No plan that serves as much can cost less than %.2f.", math.Floor(cost*100)/100)
		if bound == outcome.Score.Cost {
			p.Summary.Bound = "No plan that serves as much can cost less."
		}
	}
	return p, s.trace, nil
}

func failedCheck(err error) error {
	return fmt.Errorf("the plan failed its check and is not published, which is a fault in nighthaul: %w", err)
}

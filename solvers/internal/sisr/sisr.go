// Package sisr searches a transfer problem by ruin and recreate under simulated
// annealing, after Christiaens and Vanden Berghe's "Slack induction by string
// removals for vehicle routing problems" (2020).
//
// Each iteration removes strings of nearby stops with their whole jobs, and puts
// the jobs back greedily, overlooking a position now and then. A job may stay
// in a bank instead, at a price that grows while it waits. That lets the search
// cross plans that a tight fleet cannot hold, and is also how routes are saved.
package sisr

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// Hooks lets another method steer and watch a search. The zero value does neither.
type Hooks struct {
	// Start holds trips to go on from. They must pass the checker, but for being incomplete.
	Start []plan.Trip
	// Meet is given each distinct route of the plans that the search accepts, with
	// its cost. The trip's vehicle stands for any of its group. Calls are never concurrent.
	Meet func(trip plan.Trip, cost plan.Cost)
}

// Search returns the best routes that it finds within the options' budget.
func Search(ctx context.Context, p *plan.Transfer, opts solvers.Options, hooks Hooks) solvers.Result[plan.Trip] {
	lanes := pace.Start(ctx, opts)
	t := newTeam(routing.Compile(p), lanes, opts, hooks)
	t.run()
	return solvers.Result[plan.Trip]{Routes: t.model.Trips(t.best.Routes), Trace: lanes.Trace()}
}

// Construct returns the routes of one pass of cheapest insertion, with no search.
func Construct(ctx context.Context, p *plan.Transfer) []plan.Trip {
	opts := solvers.Options{Threads: 1, Iterations: 1}
	t := newTeam(routing.Compile(p), pace.Start(ctx, opts), opts, Hooks{})
	return t.model.Trips(t.best.Routes)
}

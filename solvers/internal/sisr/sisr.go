// Package sisr searches a transfer problem by ruin and recreate under simulated
// annealing, after Christiaens and Vanden Berghe's "Slack induction by string
// removals for vehicle routing problems" (2020).
//
// Each iteration removes strings of nearby stops with their whole jobs, and puts
// the jobs back greedily, overlooking a position now and then. A job may stay
// in a bank instead, at a penalty that grows while it waits. That lets the search
// cross plans that a tight fleet cannot hold, and is also how routes are saved.
//
// It plans whole loads first, and splits them from that plan only where that is better.
package sisr

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// Hooks lets another method steer a search. The zero value leaves it alone.
type Hooks struct {
	// Start holds trips to go on from. They must pass the checker, but for being incomplete.
	Start []plan.Trip
}

// search is what the stages of one search share. Each stage is a team that works on its own model of the problem.
type search struct {
	network  *routing.Network
	budgets  pace.Budgets
	seed     uint64
	reporter *routing.Reporter
	// Reports of progress run from one share to another during this stage.
	from, to float64
}

func newSearch(ctx context.Context, p *plan.Transfer, opts solvers.Options) *search {
	s := &search{budgets: pace.Start(ctx, opts), seed: opts.Seed, reporter: routing.NewReporter(opts.Progress), to: 1}
	s.network = routing.NewNetwork(p)
	return s
}

// Search returns the best routes that it finds within the options' budget.
func Search(ctx context.Context, p *plan.Transfer, opts solvers.Options, hooks Hooks) solvers.Result[plan.Trip] {
	p, opts, hooks.Start = forEveryVehicle(p, opts, hooks.Start)
	s := newSearch(ctx, p, opts)
	var last *team
	if hooks.Start != nil {
		last = s.newTeam(s.network.Separate(), hooks.Start)
		last.run(1)
	} else {
		last = s.wholeThenParts()
	}
	return solvers.Result[plan.Trip]{Routes: last.trips(), Trace: s.budgets.Trace()}
}

// Construct returns the routes of one pass of cheapest insertion, with no search.
func Construct(ctx context.Context, p *plan.Transfer) []plan.Trip {
	p, opts, start := forEveryVehicle(p, solvers.Options{Threads: 1, Iterations: 1}, nil)
	s := newSearch(ctx, p, opts)
	return s.newTeam(s.network.Separate(), start).trips()
}

// wholeThenParts runs the stages, and returns the one with the best plan.
func (s *search) wholeThenParts() *team {
	tune, merged := &params.Stages, s.network.Merge()
	whole := s.newTeam(merged.Whole, nil)
	if merged.Parts == nil {
		whole.run(1)
		return whole
	}
	share := min(tune.LeastSplit+tune.SplitGrowth*merged.Bulk*merged.Bulk, tune.MostSplit)
	if whole.worthLeft() > 0 {
		share = max(share, tune.SplitIfShort)
	}
	s.reserve(share)
	whole.run(1)

	s.nextStage(min(share/(1-share), 1))
	short := whole.worthLeft() > 0
	if s.budgets[0].Tick(0) == 1 && !short {
		return whole
	}
	parts, heat := s.newTeam(merged.Parts, whole.trips()), 1.0
	if parts.worthLeft() > 0 {
		s.reserve(tune.TopUp)
	}
	if share < 0.5 && !short {
		heat = tune.RefineHeat
	}
	parts.run(heat)
	return s.topUp(better(whole, parts))
}

// reserve keeps a share of this stage's time for the next.
func (s *search) reserve(share float64) {
	s.budgets.Reserve(share)
	s.to -= share * (s.to - s.from)
}

// nextStage starts a stage with the time that is left, or with a share of the iterations.
func (s *search) nextStage(share float64) {
	s.budgets, s.from, s.to = s.budgets.Next(share), s.to, 1
}

// topUp fills what room is left with single lines of the merged loads that have none.
func (s *search) topUp(t *team) *team {
	first := t.workers[0]
	first.Load(&t.best)
	var loads []routing.Load
	for job, j := range t.model.Jobs {
		if first.Missing[job] > 0 && len(j.Lines) > 1 {
			loads = append(loads, s.network.SeparateLines(j.Lines)...)
		} else {
			loads = append(loads, routing.Load{Lines: j.Lines, Divisible: j.Units > 1})
		}
	}
	if len(loads) == len(t.model.Jobs) {
		return t
	}
	s.nextStage(1)
	return better(t, s.newTeam(loads, t.trips()))
}

// better returns the stage with the better plan, and the earlier one if they are equal.
func better(earlier, later *team) *team {
	a, b := earlier.best.Score, later.best.Score
	a.Missed, b.Missed = earlier.worthLeft(), later.worthLeft()
	if later.model.Better(b, a) {
		return later
	}
	return earlier
}

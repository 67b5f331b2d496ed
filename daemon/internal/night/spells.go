package night

import (
	"context"
	"errors"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// A problem has one window for each stop. Where a place is open more than once in a night, each
// station, pickup or delivery there has one spell at a time, and gets another if it is left undone.

// spellChoice is a window of the problem that has several spells to choose from.
type spellChoice struct {
	window *plan.Window
	// options are in order of time, and chosen indexes them.
	options []plan.Window
	chosen  int
	// owner indexes the requests or the stations.
	owner int
}

func (c *spellChoice) choose(option int) { c.chosen, *c.window = option, c.options[option] }

// offerSpells narrows a window to the longest of the spells that it shares, and remembers the others.
func (n *Night) offerSpells(window *plan.Window, spells []plan.Window, owner int) {
	c := &spellChoice{window: window, owner: owner}
	length := func(w plan.Window) plan.Duration { w = w.Intersect(n.clock.span); return w.Close - w.Open }
	for _, spell := range spells {
		if shared := spell.Intersect(*window); length(shared) >= 0 {
			c.options = append(c.options, shared)
			if length(shared) > length(c.options[c.chosen]) {
				c.chosen = len(c.options) - 1
			}
		}
	}
	if c.options == nil {
		*window = closedTonight
		return
	}
	c.choose(c.chosen)
	if len(c.options) > 1 {
		n.spells = append(n.spells, c)
	}
}

// moveHoursToRequests opens a site all night, and holds each pickup and delivery there to one of the spells.
func (n *Night) moveHoursToRequests(site int, spells []plan.Window) {
	if n.Transfer.Sites[site].Open == plan.Always() && len(spells) == 1 {
		return
	}
	n.Transfer.Sites[site].Open = plan.Always()
	for i := range n.Transfer.Requests {
		r := &n.Transfer.Requests[i]
		if r.To == site {
			n.offerSpells(&r.Window, spells, i)
		}
		for j := range r.Lines {
			if r.Lines[j].From == site {
				n.offerSpells(&r.Lines[j].Window, spells, i)
			}
		}
	}
}

// checkInAnySpell checks trips with each stop in the earliest spell that it can reach.
func (n *Night) checkInAnySpell(trips []plan.Trip) (*plan.Outcome, plan.Faults) {
	windows := make([][]*plan.Window, len(trips))
	for i, trip := range trips {
		for _, a := range trip.Actions {
			window := &n.Transfer.Requests[a.Request].Window
			if a.Change > 0 {
				window = &n.Transfer.Requests[a.Request].Lines[a.Line].Window
			}
			windows[i] = append(windows[i], window)
		}
	}
	return n.fitSpells(windows, func() (*plan.Outcome, error) { return n.Transfer.Check(trips) })
}

// checkToursInAnySpell is checkInAnySpell for bikes.
func (n *Night) checkToursInAnySpell(tours []plan.Tour) (*plan.Outcome, plan.Faults) {
	windows := make([][]*plan.Window, len(tours))
	for i, tour := range tours {
		for _, visit := range tour.Visits {
			windows[i] = append(windows[i], &n.Rebalance.Stations[visit.Station].Open)
		}
	}
	return n.fitSpells(windows, func() (*plan.Outcome, error) { return n.Rebalance.Check(tours) })
}

// fitSpells is given the window of each step of each route.
func (n *Night) fitSpells(windows [][]*plan.Window, check func() (*plan.Outcome, error)) (*plan.Outcome, plan.Faults) {
	choices := map[*plan.Window]*spellChoice{}
	for _, c := range n.spells {
		choices[c.window] = c
	}
	for _, window := range slices.Concat(windows...) {
		if c := choices[window]; c != nil {
			c.choose(0)
		}
	}
	for {
		outcome, err := check()
		faults, _ := errors.AsType[plan.Faults](err)
		moved := map[int]bool{}
		for _, f := range faults {
			if f.Rule != plan.RuleWindow || moved[f.Route] {
				continue
			}
			if c := choices[windows[f.Route][f.Step]]; c != nil && c.chosen+1 < len(c.options) {
				c.choose(c.chosen + 1)
				moved[f.Route] = true
			}
		}
		if len(moved) == 0 {
			return outcome, faults
		}
	}
}

// searchInSpells searches, and searches again with another spell for what is left undone.
// undone returns what routes miss, and which requests or stations they leave work at.
func searchInSpells[P *plan.Rebalance | *plan.Transfer, R plan.Tour | plan.Trip](
	ctx context.Context, n *Night, s *searches, p P,
	solve func(context.Context, string, P, solvers.Options) (solvers.Result[R], error),
	undone func([]R) (float64, func(owner int) bool),
) (solvers.Result[R], error) {
	if n.spells == nil {
		return search(ctx, s, 1, n.spec.Job.Method, p, solve)
	}
	const rounds = 3
	var best solvers.Result[R]
	var least float64
	kept := make([]int, len(n.spells))
	for round := range rounds {
		result, err := search(ctx, s, min(rounds-round, 2), n.spec.Job.Method, p, solve)
		if err != nil {
			return result, err
		}
		missed, isLeft := undone(result.Routes)
		if round == 0 || missed < least-sameMissed {
			// A proof holds for one choice of spells only.
			best, least = solvers.Result[R]{Routes: result.Routes, Warnings: result.Warnings}, missed
			for i, c := range n.spells {
				kept[i] = c.chosen
			}
		}
		// The first retry changes all of a request's spells, and the second only one of them.
		changed := map[int]bool{}
		for _, c := range n.spells {
			if isLeft(c.owner) && (round == 0 || !changed[c.owner]) {
				c.choose((c.chosen + 1) % len(c.options))
				changed[c.owner] = true
			}
		}
		if len(changed) == 0 {
			break
		}
	}
	for i, c := range n.spells {
		c.choose(kept[i])
	}
	return best, nil
}

func (n *Night) searchTransfer(ctx context.Context, s *searches) (solvers.Result[plan.Trip], error) {
	switch {
	case len(n.fleet.vehicles) == 0:
		return solvers.Result[plan.Trip]{}, nil
	case n.spec.Before != nil:
		return n.replanTransfer(ctx, s)
	}
	solve := n.solveMinimumsFirst
	return searchInSpells(ctx, n, s, n.Transfer, solve, func(trips []plan.Trip) (float64, func(int) bool) {
		outcome, _ := n.Transfer.Check(trips)
		return n.missed(trips), func(i int) bool {
			return outcome.Delivered[i] < n.Transfer.Requests[i].Quantity()
		}
	})
}

func (n *Night) searchRebalance(ctx context.Context, s *searches) (solvers.Result[plan.Tour], error) {
	switch {
	case len(n.fleet.vehicles) == 0:
		return solvers.Result[plan.Tour]{}, nil
	case n.spec.Before != nil:
		return n.replanRebalance(ctx, s)
	}
	return searchInSpells(ctx, n, s, n.Rebalance, method.Rebalance, func(tours []plan.Tour) (float64, func(int) bool) {
		outcome, _ := n.Rebalance.Check(tours)
		return float64(n.Rebalance.TotalLoss(outcome.Score)), func(i int) bool {
			return outcome.Levels[i] == n.Rebalance.Stations[i].Bikes && n.Rebalance.Shortfall(i, outcome.Levels[i]) > 0
		}
	})
}

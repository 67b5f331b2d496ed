package night

import (
	"context"
	"maps"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// This file chooses the routes for the rest of a night. Drivers know their routes, so one changes only where that pays.

// sameMissed is the difference in missed priority that rounding can make.
const sameMissed = 1e-6

// replanTransfer tries ever larger changes, and stops at the first that serves everything:
// none, then new work added to the routes as they are, and then work moved between vehicles.
func (n *Night) replanTransfer(ctx context.Context, s *searches) (solvers.Result[plan.Trip], error) {
	former := n.formerTrips()
	best := solvers.Result[plan.Trip]{Routes: former}
	outcome, faults := n.checkInAnySpell(former)
	if faults != nil {
		best.Routes = n.onBoardTrips()
		outcome, _ = n.checkInAnySpell(best.Routes)
	}
	missed := n.missed(best.Routes)
	for i, problem := range []*plan.Transfer{n.withFormerVehicles(former), n.Transfer} {
		if !n.leavesWork(outcome) {
			break
		}
		result, err := search(ctx, s, 2-i, n.spec.Job.Method, problem, n.solveMinimumsFirst)
		if err != nil {
			return result, err
		}
		result.Routes = n.inFormerOrder(result.Routes, former)
		found, err := n.Transfer.Check(result.Routes)
		misses := n.missed(result.Routes)
		if err == nil && (misses < missed-sameMissed ||
			misses <= missed+sameMissed && unitsDelivered(found) > unitsDelivered(outcome)) {
			best, outcome, missed = solvers.Result[plan.Trip]{Routes: result.Routes}, found, misses
			best.Warnings = result.Warnings
		}
	}
	return best, nil
}

func (n *Night) leavesWork(outcome *plan.Outcome) bool {
	for i, r := range n.Transfer.Requests {
		if outcome.Delivered[i] < r.Quantity() {
			return true
		}
	}
	return false
}

func unitsDelivered(outcome *plan.Outcome) (units plan.Load) {
	for _, delivered := range outcome.Delivered {
		units += delivered
	}
	return units
}

// withFormerVehicles returns the problem with each request of the trips held to the vehicles that have it.
func (n *Night) withFormerVehicles(trips []plan.Trip) *plan.Transfer {
	groups := map[int]plan.Groups{}
	for _, trip := range trips {
		group := n.Transfer.Vehicles[trip.Vehicle].Group
		for _, a := range trip.Actions {
			if n.Transfer.Requests[a.Request].Allowed.Allows(group) {
				if groups[a.Request] == nil {
					groups[a.Request] = make(plan.Groups, n.fleet.groups())
				}
				groups[a.Request][group] = true
			}
		}
	}
	held := *n.Transfer
	held.Requests = slices.Clone(held.Requests)
	for request, allowed := range groups {
		held.Requests[request].Allowed = allowed
	}
	return &held
}

// inFormerOrder gives each vehicle whose work is unchanged its former trip, if that still keeps the rules.
func (n *Night) inFormerOrder(trips, former []plan.Trip) []plan.Trip {
	loads := func(trip plan.Trip) map[lineRef]plan.Load {
		units := map[lineRef]plan.Load{}
		for _, a := range trip.Actions {
			units[lineRef{a.Request, a.Line}] += max(a.Change, -a.Change)
		}
		return units
	}
	for _, old := range former {
		i := slices.IndexFunc(trips, func(t plan.Trip) bool { return t.Vehicle == old.Vehicle })
		if i < 0 || !maps.Equal(loads(trips[i]), loads(old)) {
			continue
		}
		restored := slices.Clone(trips)
		restored[i] = old
		if _, err := n.Transfer.Check(restored); err == nil {
			trips = restored
		}
	}
	return trips
}

// gainPerChangedVan is the shortfall that a new plan must remove for each van whose tour it changes.
const gainPerChangedVan = 3

// replanRebalance keeps the vans' tours unless they no longer fit the stations, or new ones gain enough.
func (n *Night) replanRebalance(ctx context.Context, s *searches) (solvers.Result[plan.Tour], error) {
	former := n.formerTours()
	was, faults := n.checkToursInAnySpell(former)
	result, err := search(ctx, s, 1, n.spec.Job.Method, n.Rebalance, method.Rebalance)
	if err != nil {
		return result, err
	}
	result = solvers.Result[plan.Tour]{Routes: result.Routes, Warnings: result.Warnings}
	found, broken := n.checkToursInAnySpell(result.Routes)
	gain := n.Rebalance.Objective(was.Score) - n.Rebalance.Objective(found.Score)
	pays := gain >= float64(gainPerChangedVan*n.Rebalance.Unit()*n.changed(former, result.Routes))
	switch {
	case len(faults) == 0 && (len(broken) > 0 || !pays):
		_, _ = n.checkToursInAnySpell(former) // they have passed already; this puts their spells back
		return solvers.Result[plan.Tour]{Routes: former}, nil
	case len(broken) > 0:
		n.makeRoomAtDepots()
		result.Warnings = nil
		if _, err := n.Rebalance.Check(result.Routes); err != nil {
			return search(ctx, s, 1, n.spec.Job.Method, n.Rebalance, method.Rebalance)
		}
	}
	return result, nil
}

// changed counts the vans that had a tour and get another.
func (n *Night) changed(former, tours []plan.Tour) (vans int64) {
	for _, old := range former {
		var visits []plan.Visit
		if i := slices.IndexFunc(tours, func(t plan.Tour) bool { return t.Vehicle == old.Vehicle }); i >= 0 {
			visits = tours[i].Visits
		}
		if !slices.Equal(visits, old.Visits) {
			vans++
		}
	}
	return vans
}

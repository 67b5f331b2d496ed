package feature

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// A Rebalance with none of these features is one van on a circuit, which visits every station as often as it likes and
// meets every demand exactly. A refusal names the first that applies.
var rebalanceDefinitions = []definition[*plan.Rebalance]{
	{Depots, "a fleet that works from depots", hasDepots},
	{BeyondDeliveries, "a fleet that does more than deliver from one depot", func(p *plan.Rebalance) bool {
		return hasDepots(p) && !onlyDelivers(p)
	}},
	{PartialService, "partial service", func(p *plan.Rebalance) bool { return !p.Complete }},
	{Underway, underwayName, func(p *plan.Rebalance) bool { return hasUnderway(p.Vehicles) }},
	{Breaks, breaksName, func(p *plan.Rebalance) bool { return hasBreak(p.Vehicles) }},
	{BreakAfterWork, breakAfterWorkName, func(p *plan.Rebalance) bool { return hasBreakAfterWork(p.Vehicles) }},
	{RouteLimits, "a limit on the route's length", func(p *plan.Rebalance) bool { return hasRouteLimit(p.Vehicles) }},
	{EmptyVan, "a van that holds nothing", func(p *plan.Rebalance) bool {
		return slices.ContainsFunc(p.Vehicles, func(v plan.Vehicle) bool { return v.Capacity.Room < 1 })
	}},
	{MinMove, "a minimum move for each visit", hasMinMove},
	{MinMoveWithPreemption, "a minimum move where bikes may be parked on the way", func(p *plan.Rebalance) bool {
		return hasMinMove(p) && p.Preemption
	}},
	{ServiceTimes, "service times", func(p *plan.Rebalance) bool { return p.StopTime != 0 || p.TimePerBike != 0 }},
	{TargetBands, "target bands", func(p *plan.Rebalance) bool {
		return slices.ContainsFunc(p.Stations, func(s plan.Station) bool {
			return s.Low != s.High || s.Low < 0 || s.Low > max(s.Usable, s.Bikes)
		})
	}},
	{BrokenBikes, "broken bikes", func(p *plan.Rebalance) bool {
		return slices.ContainsFunc(p.Stations, func(s plan.Station) bool { return s.Broken > 0 })
	}},
	{TimeWindows, "opening hours", func(p *plan.Rebalance) bool {
		shifts := allShifts(p.Vehicles)
		return slices.ContainsFunc(p.Stations, func(s plan.Station) bool { return s.Open.Intersect(shifts) != shifts })
	}},
	{Zones, "stations at which only some vans may call", func(p *plan.Rebalance) bool { return p.Allowed != nil }},
	{Curves, "targets from demand", func(p *plan.Rebalance) bool { return p.Curves != nil }},
	{TimeCost, "a least worth of work", func(p *plan.Rebalance) bool { return p.TimeCost != 0 }},
	{VisitLimit, "a limit on the visits to a station", func(p *plan.Rebalance) bool { return p.MaxVisits > 0 }},
	{OptionalVisits, "stations that need no visit", func(p *plan.Rebalance) bool { return !p.VisitAll }},
	{Preemption, "bikes parked on the way", func(p *plan.Rebalance) bool { return p.Preemption }},
	{FixedStartLoad, "a fixed start load", func(p *plan.Rebalance) bool { return p.StartLoad != nil }},
	{AsymmetricTravel, "asymmetric travel", func(p *plan.Rebalance) bool {
		places := make([]int, len(p.Stations))
		for i, s := range p.Stations {
			places[i] = s.Place
		}
		if len(p.Depots) > 0 {
			places = append(places, p.Depots[0].Place)
		}
		return !near.Symmetric(p.Travel, places)
	}},
}

func hasDepots(p *plan.Rebalance) bool {
	return !p.Circuit || len(p.Vehicles) != 1 || len(p.Stations) == 0
}

func hasMinMove(p *plan.Rebalance) bool { return p.MinMove > 1 || p.MinMovePercent > 0 }

// onlyDelivers reports whether the problem is one of split deliveries: vans that are alike
// bring all the bikes from one depot, which has enough.
func onlyDelivers(p *plan.Rebalance) bool {
	if p.Circuit || p.Preemption || len(p.Depots) != 1 || len(p.Vehicles) == 0 {
		return false
	}
	depot := p.Depots[0]
	for _, s := range p.Stations {
		if s.Bikes > s.Low {
			return false
		}
		depot.Spare -= s.Low - s.Bikes
	}
	return depot.Spare >= 0 && !slices.ContainsFunc(p.Vehicles, func(v plan.Vehicle) bool {
		return v.Start != depot.Place || v.End != depot.Place || v.Capacity.Room != p.Vehicles[0].Capacity.Room
	})
}

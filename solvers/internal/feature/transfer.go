package feature

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// manyLines is the number of lines from which a request's pickups and delivery no longer fit a 64-bit mask.
const manyLines = 64

// Every transfer method takes capacities, costs and any legs, so these are no features.
// A refusal names the first feature that applies.
var transferDefinitions = []definition[*plan.Transfer]{
	{Underway, underwayName, func(p *plan.Transfer) bool { return hasUnderway(p.Vehicles) }},
	{OnBoard, "goods that start on board", anyRequest(onBoard)},
	{Pickups, "pickups", anyRequest(collected)},
	{OnBoardBesidePickups, "goods that start on board beside pickups", func(p *plan.Transfer) bool {
		return anyRequest(onBoard)(p) && anyRequest(collected)(p)
	}},
	{SeveralSources, "pickups at more than one site", hasSeveralSources},
	{Breaks, breaksName, func(p *plan.Transfer) bool { return hasBreak(p.Vehicles) }},
	{BreakAfterWork, breakAfterWorkName, func(p *plan.Transfer) bool { return hasBreakAfterWork(p.Vehicles) }},
	{TimeWindows, "time windows or opening hours", hasTimeWindows},
	{TimePerUnit, "a time for each unit handled", func(p *plan.Transfer) bool {
		return slices.ContainsFunc(p.Sites, func(s plan.Site) bool { return s.TimePerUnit != 0 })
	}},
	{SplitLoads, "split loads", anyRequest(divisible)},
	{SplitOnBoard, "split loads that start on board", func(p *plan.Transfer) bool {
		return anyRequest(divisible)(p) && anyRequest(onBoard)(p)
	}},
	{SplitBesideSeveralLines, "split loads beside a whole request of several lines", func(p *plan.Transfer) bool {
		severalLines := func(r plan.Request) bool { return !r.Split && len(r.Lines) > 1 }
		return anyRequest(divisible)(p) && anyRequest(severalLines)(p)
	}},
	{SeveralPickups, "a request that travels whole and has several pickups", func(p *plan.Transfer) bool {
		return slices.ContainsFunc(p.Requests, func(r plan.Request) bool {
			return !r.Split && len(r.Lines) > 1 && collected(r) && !collectedAtOnce(p, r)
		})
	}},
	{ManyLines, fmt.Sprintf("a request of %d lines or more", manyLines), anyRequest(func(r plan.Request) bool {
		return len(r.Lines) >= manyLines
	})},
	{FewestVehicles, "the fewest vehicles as the first aim", func(p *plan.Transfer) bool { return p.FewestVehicles }},
	{EveryVehicle, "a fixed number of routes", func(p *plan.Transfer) bool { return p.EveryVehicle }},
	{PartialService, "partial service", func(p *plan.Transfer) bool { return !p.Complete }},
	{RouteLimits, "a limit on a route's length", func(p *plan.Transfer) bool { return hasRouteLimit(p.Vehicles) }},
	{ServiceTimes, "service times", func(p *plan.Transfer) bool {
		return slices.ContainsFunc(p.Sites, func(s plan.Site) bool { return s.Service != 0 })
	}},
	{MixedFleet, "several kinds of vehicle", func(p *plan.Transfer) bool {
		return slices.ContainsFunc(p.Vehicles, func(v plan.Vehicle) bool { return v.Group != p.Vehicles[0].Group })
	}},
	{Permissions, "sites or requests that only some vehicles may serve", func(p *plan.Transfer) bool {
		return slices.ContainsFunc(p.Sites, func(s plan.Site) bool { return s.Allowed != nil }) ||
			slices.ContainsFunc(p.Requests, func(r plan.Request) bool { return r.Allowed != nil })
	}},
}

func anyRequest(has func(plan.Request) bool) func(*plan.Transfer) bool {
	return func(p *plan.Transfer) bool { return slices.ContainsFunc(p.Requests, has) }
}

func onBoard(r plan.Request) bool   { return len(r.Lines) > 0 && r.Lines[0].From == plan.OnBoard }
func collected(r plan.Request) bool { return len(r.Lines) > 0 && r.Lines[0].From != plan.OnBoard }
func divisible(r plan.Request) bool { return r.Split && r.Quantity() > 1 }

func hasSeveralSources(p *plan.Transfer) bool {
	source := plan.OnBoard
	for _, r := range p.Requests {
		for _, line := range r.Lines {
			if source == plan.OnBoard {
				source = line.From
			}
			if line.From != source && line.From != plan.OnBoard {
				return true
			}
		}
	}
	return false
}

// collectedAtOnce reports whether one stop can collect all the request's lines.
func collectedAtOnce(p *plan.Transfer, r plan.Request) bool {
	from, shared := r.Lines[0].From, plan.Always()
	for _, line := range r.Lines {
		if line.From != from {
			return false
		}
		shared = shared.Intersect(line.Window)
	}
	return !eval.WindowAt(&p.Sites[from], shared).Empty()
}

// hasTimeWindows reports whether some pickup or delivery may not start at some moment of the shifts.
func hasTimeWindows(p *plan.Transfer) bool {
	shifts := allShifts(p.Vehicles)
	binds := func(site int, window plan.Window) bool {
		return site != plan.OnBoard && shifts.Intersect(window).Intersect(p.Sites[site].Open) != shifts
	}
	return slices.ContainsFunc(p.Requests, func(r plan.Request) bool {
		return binds(r.To, r.Window) ||
			slices.ContainsFunc(r.Lines, func(l plan.Line) bool { return binds(l.From, l.Window) })
	})
}

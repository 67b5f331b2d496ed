package night

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// A top-up is the part of a transfer from stock that lifts a site above its minimum. A fleet that cannot carry
// everything is to bring every site to its minimum first, so a method sees the top-ups as requests of their own.

// topUpPriority is the least there is, since a problem with top-ups counts priorities in priorityUnit.
const topUpPriority = 1

// findTopUps marks the units of the transfers from stock that their sites do not need to reach the minimum.
func (n *Night) findTopUps(aboveMin map[siteItem]plan.Load) {
	n.topUps = map[lineRef]plan.Load{}
	for i, r := range n.Transfer.Requests {
		for j, line := range r.Lines {
			key := siteItem{n.places[r.To].ID, line.Item}
			if units := min(aboveMin[key], line.Quantity); units > 0 && n.origins[i].stock {
				n.topUps[lineRef{i, j}], aboveMin[key] = units, aboveMin[key]-units
			}
		}
	}
}

// withTopUpsApart returns the problem with the top-ups as its last requests, and the line of p that each line is from.
func (n *Night) withTopUpsApart(p *plan.Transfer) (apart *plan.Transfer, sources [][]lineRef) {
	apart, sources = new(*p), make([][]lineRef, len(p.Requests))
	apart.Requests = slices.Clone(p.Requests)
	for i, r := range p.Requests {
		needed, topUp := r, r
		needed.Lines, topUp.Lines, topUp.ID, topUp.Priority = nil, nil, r.ID+" top-up", topUpPriority
		var topUpSources []lineRef
		for j, line := range r.Lines {
			ref, extra := lineRef{i, j}, line
			extra.Quantity, line.Quantity = n.topUps[ref], line.Quantity-n.topUps[ref]
			if line.Quantity > 0 {
				needed.Lines, sources[i] = append(needed.Lines, line), append(sources[i], ref)
			}
			if extra.Quantity > 0 {
				topUp.Lines, topUpSources = append(topUp.Lines, extra), append(topUpSources, ref)
			}
		}
		switch {
		case needed.Lines == nil:
			apart.Requests[i], sources[i] = topUp, topUpSources
		case topUp.Lines != nil:
			apart.Requests[i] = needed
			apart.Requests, sources = append(apart.Requests, topUp), append(sources, topUpSources)
		}
	}
	return apart, sources
}

// solveMinimumsFirst is method.Transfer for a problem that has the night's requests.
func (n *Night) solveMinimumsFirst(
	ctx context.Context, name string, p *plan.Transfer, opts solvers.Options,
) (solvers.Result[plan.Trip], error) {
	if len(n.topUps) == 0 {
		return method.Transfer(ctx, name, p, opts)
	}
	apart, sources := n.withTopUpsApart(p)
	result, err := method.Transfer(ctx, name, apart, opts)
	if err != nil {
		return result, err
	}
	joined := slices.Clone(result.Routes)
	for i, trip := range result.Routes {
		for step, a := range trip.Actions {
			source := sources[a.Request][a.Line]
			trip.Actions[step] = plan.Action{Request: source.request, Line: source.line, Change: a.Change}
		}
		joined[i].Actions = joinWithinStops(p, trip.Actions)
	}
	outcome, err := p.Check(joined)
	if err == nil {
		result.Routes = joined
	}
	if err != nil || n.leavesWork(outcome) { // the two problems then differ in what it is to serve as much
		result.Optimal, result.Bound = false, nil
	}
	return result, nil
}

// joinWithinStops makes one action of those at a stop that move the same line the same way.
// Units are unloaded with the first of them and loaded with the last, so the vehicle is never fuller than it was.
func joinWithinStops(p *plan.Transfer, actions []plan.Action) []plan.Action {
	joined, seen := slices.Clone(actions), map[lineRef]int{}
	for i, a := range actions {
		if i > 0 && p.SiteOf(a) != p.SiteOf(actions[i-1]) {
			clear(seen)
		}
		ref := lineRef{a.Request, a.Line}
		switch before, found := seen[ref]; {
		case !found:
			seen[ref] = i
		case a.Change < 0:
			joined[before].Change, joined[i].Change = joined[before].Change+a.Change, 0
		default:
			joined[before].Change, joined[i].Change, seen[ref] = 0, joined[before].Change+a.Change, i
		}
	}
	return slices.DeleteFunc(joined, func(a plan.Action) bool { return a.Change == 0 })
}

// missed is the Score.Missed that trips have when the top-ups are apart.
func (n *Night) missed(trips []plan.Trip) (missed float64) {
	delivered := map[lineRef]plan.Load{}
	for _, trip := range trips {
		for _, a := range trip.Actions {
			delivered[lineRef{a.Request, a.Line}] -= min(a.Change, 0)
		}
	}
	apart, sources := n.withTopUpsApart(n.Transfer)
	for i, r := range apart.Requests {
		var left plan.Load
		for j, line := range r.Lines {
			units := min(line.Quantity, delivered[sources[i][j]])
			delivered[sources[i][j]] -= units
			left += line.Quantity - units
		}
		missed += float64(r.Priority) * float64(left) / float64(r.Quantity())
	}
	return missed
}

// Package shortfall bounds from below the shortfall that any rebalancing plan leaves.
//
// It is a Lagrangian relaxation. Put a price on the vans' time and on a bike,
// and charge each visit a toll: seconds that stand in for the drive to it. Each
// station then picks its cheapest final level alone. Whatever the prices, the sum
// of those choices, less the worth of the fleet's time, is a bound; the rest of
// the package only looks for good prices and tolls.
package shortfall

import (
	"context"
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
)

// Bound returns a shortfall below which no valid plan for p can be. It is
// deterministic, except that it settles for a weaker bound if the context ends.
func Bound(ctx context.Context, p *plan.Rebalance) int64 {
	if !feature.ShortfallBound.Takes(p) {
		return 0
	}
	n := newNight(p)
	best := n.evaluate(tolls{visit: make([]float64, n.hub+1), bike: make([]float64, n.hub+1)}, prices{}).value
	if n.hub == 0 || len(n.shifts) == 0 || ctx.Err() != nil {
		return branch.Ceil(best)
	}
	at, flat := n.maximise(ctx, n.nearestTolls())
	best = max(best, flat)
	if n.hub <= fieldLimit && at.second > 0 {
		if t, ok := n.fieldTolls(ctx, at); ok {
			_, shaped := n.maximise(ctx, t)
			best = max(best, shaped)
		}
	}
	return branch.Ceil(best)
}

// prices gives the worth, in shortfall, of a second of a van's time and of a bike on board.
type prices struct{ second, bike float64 }

// tolls has an entry, in seconds, for each station and for the hub. Over any
// tour, the visit tolls less the bike tolls of what is loaded add up to no more
// than its driving and stop times. No station's visit toll is negative.
type tolls struct{ visit, bike []float64 }

// dual is the relaxation's value at some prices, and a supergradient there.
type dual struct {
	value float64
	slope prices
}

func (n *night) evaluate(t tolls, at prices) dual {
	d := dual{value: n.fixed}
	for i := range n.choices {
		c, seconds := n.choose(i, t.visit[i], t.bike[i], at)
		d.value += c.shortfall + at.second*seconds - at.bike*c.change
		d.slope.second += seconds
		d.slope.bike -= c.change
	}
	charge := func(seconds, change float64) {
		if cost := at.second*seconds - at.bike*change; cost <= 0 {
			d.value += cost
			d.slope.second += seconds
			d.slope.bike -= change
		}
	}
	// A van that leaves earns its shift, and the depots lend or take all they can or nothing.
	for _, shift := range n.shifts {
		charge(t.visit[n.hub]-shift, 0)
	}
	charge(n.spare*(n.perBike-t.bike[n.hub]), n.spare)
	charge(-n.onBoard*t.bike[n.hub], n.onBoard)
	charge(n.room*(n.perBike+t.bike[n.hub]), -n.room)
	return d
}

// choose returns a station's cheapest choice, and the seconds charged for it.
func (n *night) choose(station int, visitToll, bikeToll float64, at prices) (choice, float64) {
	perVisit, perChange := at.second*visitToll, at.second*bikeToll+at.bike
	choices := n.choices[station]
	best, least := 0, math.Inf(1)
	for k := range choices {
		c := &choices[k]
		if cost := c.shortfall + at.second*c.handling + perVisit*c.visits - perChange*c.change; cost < least {
			best, least = k, cost
		}
	}
	c := choices[best]
	return c, c.handling + visitToll*c.visits - bikeToll*c.change
}

// maximise finds the best prices for the tolls by the ellipsoid method, which
// suits a concave function of two variables with kinks.
func (n *night) maximise(ctx context.Context, t tolls) (prices, float64) {
	const rounds = 90
	seconds := 0.0
	for _, shift := range n.shifts {
		seconds += max(shift-t.visit[n.hub], 0)
	}
	// The search runs in a unit disc scaled by these. At a dearer second the bound is negative.
	unit := prices{second: n.before / max(seconds, 1), bike: 2 * n.dearestBike}
	x, y, xx, xy, yy := 0.5, 0.0, 1.0, 0.0, 1.0
	best, most := prices{}, math.Inf(-1)
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		gx, gy := 1.0, 0.0
		if x >= 0 {
			at := prices{x * unit.second, y * unit.bike}
			d := n.evaluate(t, at)
			if d.value > most {
				best, most = at, d.value
			}
			gx, gy = d.slope.second*unit.second, d.slope.bike*unit.bike
		}
		dx, dy := xx*gx+xy*gy, xy*gx+yy*gy
		gain := math.Sqrt(gx*dx + gy*dy) // the most that is still to be had
		if !(gain > 0) || x >= 0 && gain < 0.01 {
			break
		}
		dx, dy = dx/gain, dy/gain
		x, y = x+dx/3, y+dy/3
		xx, xy, yy = (xx-dx*dx*2/3)*4/3, (xy-dx*dy*2/3)*4/3, (yy-dy*dy*2/3)*4/3
	}
	return best, most
}

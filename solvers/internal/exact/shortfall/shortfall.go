// Package shortfall bounds from below the shortfall that any rebalancing plan leaves.
//
// It is a Lagrangian relaxation, and follows no one paper. Put a price on the vans' time and on a bike, and give
// each visit a charge: seconds that stand in for the drive to it. Each station then picks its cheapest final level
// alone. Whatever the prices, the sum of those choices, less the value of the fleet's time, is a bound. The rest of
// the package only looks for good prices and charges.
package shortfall

import (
	"context"
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
)

// Bound returns a TotalLoss below which no valid plan for p can be. It is
// deterministic, except that it settles for a weaker bound if the context ends.
func Bound(ctx context.Context, p *plan.Rebalance) int64 {
	if !feature.ShortfallBound.Takes(p) {
		return 0
	}
	r := newRelaxation(p)
	best := r.evaluate(charges{visit: make([]float64, r.hub+1), bike: make([]float64, r.hub+1)}, prices{}).value
	if r.hub == 0 || len(r.shifts) == 0 || ctx.Err() != nil {
		return branch.Ceil(best)
	}
	at, flat := r.maximise(ctx, r.nearestCharges())
	best = max(best, flat)
	if r.hub <= params.maxFittedStations && at.second > 0 {
		if t, ok := r.fittedCharges(ctx, at); ok {
			_, fitted := r.maximise(ctx, t)
			best = max(best, fitted)
		}
	}
	return branch.Ceil(best)
}

// prices gives the worth, in shortfall, of a second of a van's time and of a bike on board.
type prices struct{ second, bike float64 }

// charges has an entry, in seconds, for each station and for the hub. Over any
// tour, the visit charges less the bike charges of what is loaded add up to no more
// than its driving and stop times. No station's visit charge is negative.
type charges struct{ visit, bike []float64 }

// dual is the relaxation's value at some prices, and a supergradient there.
type dual struct {
	value    float64
	gradient prices
}

func (r *relaxation) evaluate(t charges, at prices) dual {
	d := dual{value: r.fixed}
	for i := range r.choices {
		c, seconds := r.choose(i, t.visit[i], t.bike[i], at)
		d.value += c.shortfall + at.second*seconds - at.bike*c.change
		d.gradient.second += seconds
		d.gradient.bike -= c.change
	}
	addIfNegative := func(seconds, change float64) {
		if cost := at.second*seconds - at.bike*change; cost <= 0 {
			d.value += cost
			d.gradient.second += seconds
			d.gradient.bike -= change
		}
	}
	// A van that leaves earns its shift, and the depots lend or take all they can or nothing.
	for _, shift := range r.shifts {
		addIfNegative(t.visit[r.hub]-shift, 0)
	}
	addIfNegative(r.spare*(r.perBike-t.bike[r.hub]), r.spare)
	addIfNegative(-r.onBoard*t.bike[r.hub], r.onBoard)
	addIfNegative(r.room*(r.perBike+t.bike[r.hub]), -r.room)
	return d
}

// choose returns a station's cheapest choice, and the seconds charged for it.
func (r *relaxation) choose(station int, visitCharge, bikeCharge float64, at prices) (choice, float64) {
	perVisit, perChange := at.second*visitCharge, at.second*bikeCharge+at.bike
	choices := r.choices[station]
	best, least := 0, math.Inf(1)
	for k := range choices {
		c := &choices[k]
		if cost := c.shortfall + at.second*c.handling + perVisit*c.visits - perChange*c.change; cost < least {
			best, least = k, cost
		}
	}
	c := choices[best]
	return c, c.handling + visitCharge*c.visits - bikeCharge*c.change
}

// maximise finds the best prices for the charges by the ellipsoid method, which
// suits a concave function of two variables with kinks.
func (r *relaxation) maximise(ctx context.Context, t charges) (prices, float64) {
	seconds := 0.0
	for _, shift := range r.shifts {
		seconds += max(shift-t.visit[r.hub], 0)
	}
	// The search runs in a unit disc scaled by these. At a higher price of time the bound is negative.
	unit := prices{second: r.before / max(seconds, 1), bike: 2 * r.maxBikePrice}
	x, y, xx, xy, yy := 0.5, 0.0, 1.0, 0.0, 1.0
	best, most := prices{}, math.Inf(-1)
	for round := 0; round < params.ellipsoidSteps && ctx.Err() == nil; round++ {
		gx, gy := 1.0, 0.0
		if x >= 0 {
			at := prices{x * unit.second, y * unit.bike}
			d := r.evaluate(t, at)
			if d.value > most {
				best, most = at, d.value
			}
			gx, gy = d.gradient.second*unit.second, d.gradient.bike*unit.bike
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

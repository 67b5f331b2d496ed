package rebalance

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// A van that is under way starts with bikes that it cannot put back, and its end depot may lack room for them.
// So that the plan with no visits is a valid start all the same, the depot's site takes those bikes too, but counts
// each one beyond its room as undone work that outweighs all other work together.

// allowOverflow lets each end depot take what the vans under way have on board, at that price.
func (m *model) allowOverflow() {
	weight := m.work + 1
	for i := range m.Stations { // unloading may do harm, too
		at := &m.sites[i]
		weight += max(at.shortfall(0), at.shortfall(at.ceiling))
		if at.curve != nil {
			weight += slices.Max(at.curve)
		}
	}
	for _, v := range m.vans { // and it takes time
		weight += int64(math.Ceil(m.TimeCost * float64(min(max(v.limit, 0), plan.NoRoad))))
	}
	for _, v := range m.vans {
		if v.startLoad > 0 {
			depot := &m.sites[v.sink]
			depot.ceiling = min(depot.ceiling+v.startLoad, maxBikes)
			depot.weight, m.carriesBikes = weight, true
			m.work += weight * int64(v.startLoad)
		}
	}
}

// tryUnloading tries dropping off, at some station, the bikes that a van would bring to a depot with no room for them.
// The station need not want them, so no other move would think of it.
func (m *visitMoves) tryUnloading() bool {
	s := m.state
	route := s.fleet[m.random.below(len(s.fleet))]
	r := &s.routes[route]
	end := &r.stops[r.last()]
	surplus := min(s.sites[end.site].need(), end.arrivalLoad())
	if surplus <= 0 {
		return false
	}
	c := cut{route: route, position: m.random.upTo(r.last())}
	station := int32(m.random.below(len(m.model.Stations)))
	if near := m.model.near[r.stops[c.position-int32(m.random.below(2))].site]; len(near) > 0 && !m.random.oneIn(4) {
		station = near[m.random.skewed(len(near))].site
	}
	at := &s.sites[station]
	bikes := min(max(surplus, at.minMove), at.available(-1))
	if bikes == 0 || !at.mayVisit() || !at.allows(-1) {
		return false
	}
	return m.acceptor.tryStops(between(c, c), []stop{{site: station, change: -bikes}})
}

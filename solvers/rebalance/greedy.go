package rebalance

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
)

// Greedy plans as a simple dispatcher would, as a baseline. One van after another
// drives to the station with the best fall in shortfall per minute, moves bikes up
// to the edge of its band, and keeps time to get home. Bikes that it finds no station for are
// not picked up. The tours keep every rule except Complete, VisitAll, and a depot's room for the bikes of a van
// that is under way.
// It takes time in proportion to stations times visits.
func Greedy(p *plan.Rebalance) []plan.Tour {
	if len(p.Vehicles) == 0 || len(p.Stations) == 0 || !feature.RebalanceAuto.Takes(p) {
		return nil
	}
	m := newModel(p)
	s := newSearch(m, 0, 0)
	s.penalties = m.strictPenalties()
	s.penalties.undone = m.maxUndonePrice
	s.acceptor.threshold = s.penalties.undone / 2 // any route that gains, within its limits
	s.state.set(m.emptyRoutes(), nil)
	for _, route := range s.state.fleet {
		visits := greedyVisits(&s.state, &s.editor, route)
		for n := len(visits); n > 0; n-- {
			c := cut{route: route, position: 1}
			if s.acceptor.tryStops(between(c, c), withoutLeftovers(m.vans[route].startLoad, visits[:n])) &&
				s.state.excess == 0 {
				break
			}
			s.state.restoreBest()
		}
	}
	return m.tours(s.state.best.routes)
}

// withoutLeftovers returns the visits, less the last pickups of bikes that are never dropped off.
func withoutLeftovers(startLoad int32, visits []stop) []stop {
	stops := slices.Clone(visits)
	left := startLoad
	for _, st := range stops {
		left += st.change
	}
	for i := len(stops) - 1; i >= 0 && left > 0; i-- {
		fewer := min(max(stops[i].change, 0), left)
		stops[i].change, left = stops[i].change-fewer, left-fewer
	}
	return stops
}

// greedyVisits lists the visits that the dispatcher would have a van make, by a rough estimate of their times.
// It leaves the state as it was.
func greedyVisits(s *state, e *editor, route int32) (visits []stop) {
	m := s.model
	v := &m.vans[route]
	at, load := v.source, s.routes[route].stops[0].load
	clock := int64(v.Shift.Open)
	deadline := clock + v.limit - v.worked - int64(v.Break.Length)
	e.begin()
	defer e.rollback()
	for {
		var next stop
		var best float64
		var leaves int64
		for _, station := range s.unserved {
			there := &s.sites[station]
			change := min(max(there.need(), -load), v.capacity-load)
			if change == 0 || abs(change) < there.minMove || !there.allows(sign(change)) || !there.mayVisit() {
				continue
			}
			if !m.mayCall(route, station) {
				continue
			}
			open := m.Stations[station].Open
			start := max(clock+m.leg(at, station), int64(open.Open))
			finish := start + m.visitTime(abs(change))
			rate := float64(there.gain(change)) / float64(max(finish-clock, 1))
			if rate > max(best, m.TimeCost) && start <= int64(open.Close) && finish+m.leg(station, v.sink) <= deadline {
				next, best, leaves = stop{site: station, change: change}, rate, finish
			}
		}
		if best == 0 {
			return visits
		}
		visits = append(visits, e.newStop(next.site, next.change, 0))
		at, load, clock = next.site, load+next.change, leaves
	}
}

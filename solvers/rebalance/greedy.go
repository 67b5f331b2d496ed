package rebalance

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Greedy plans as a simple dispatcher would, as a baseline. One van after another
// drives to the station with the best fall in shortfall per minute, moves bikes up
// to the edge of its band, and keeps time to get home. Bikes that it finds no station for are
// not picked up. The tours keep every rule except Complete and VisitAll.
// It takes time in proportion to stations times visits.
func Greedy(p *plan.Rebalance) []plan.Tour {
	if len(p.Vehicles) == 0 || len(p.Stations) == 0 {
		return nil
	}
	s := newSearch(newModel(p), 0, 0)
	s.prices = s.strictPrices()
	s.threshold = s.worth * float64(s.undone+1) / 2 // any route within its limits
	s.adopt(s.emptyRoutes(), nil)
	for _, route := range s.fleet {
		wishes := s.dispatch(route)
		for n := len(wishes); n > 0; n-- {
			c := cut{route: route, position: 1}
			if s.splice(piece{from: c, to: c}, withoutLeftovers(wishes[:n])) && s.excess == 0 {
				break
			}
			s.adopt(s.best.routes, nil)
		}
	}
	return s.tours(s.best.routes)
}

// withoutLeftovers returns the visits, less the last pickups of bikes that are never dropped off.
func withoutLeftovers(wishes []stop) []stop {
	stops := slices.Clone(wishes)
	var left int32
	for _, st := range stops {
		left += st.change
	}
	for i := len(stops) - 1; i >= 0 && left > 0; i-- {
		fewer := min(max(stops[i].change, 0), left)
		stops[i].change, left = stops[i].change-fewer, left-fewer
	}
	return stops
}

// dispatch lists the visits that the greedy dispatcher wishes a van to make.
func (s *search) dispatch(route int32) (wishes []stop) {
	v := &s.vans[route]
	at, load := v.source, s.routes[route].stops[0].load
	clock := int64(v.Shift.Open)
	deadline := clock + v.limit - int64(v.Break.Length)
	s.begin()
	defer s.abandon()
	for {
		var next stop
		var top float64
		var leaves int64
		for _, station := range s.needy {
			there := &s.sites[station]
			change := min(max(there.need(), -load), v.capacity-load)
			if change == 0 || abs(change) < there.least || !there.allows(sign(change)) || !s.mayVisit(station) {
				continue
			}
			open := s.Stations[station].Open
			start := max(clock+s.leg(at, station), int64(open.Open))
			finish := start + int64(s.StopTime) + int64(abs(change))*int64(s.TimePerBike)
			rate := float64(there.shortfall(there.level)-there.shortfall(there.level-change)) / float64(max(finish-clock, 1))
			if rate > top && start <= int64(open.Close) && finish+s.leg(station, v.sink) <= deadline {
				next, top, leaves = stop{site: station, change: change}, rate, finish
			}
		}
		if top == 0 {
			return wishes
		}
		wishes = append(wishes, s.newStop(next.site, next.change, 0))
		at, load, clock = next.site, load+next.change, leaves
	}
}

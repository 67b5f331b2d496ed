package rebalance

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// trimOvertime drops visits from the end of every route that overruns, until it fits or is empty.
func (s *search) trimOvertime() {
	s.penalties, s.acceptor.threshold = s.model.strictPenalties(), math.Inf(1)
	for _, route := range s.state.fleet {
		r := &s.state.routes[route]
		for visits := int32(1); r.timing.excess > 0 && visits < r.last(); visits++ {
			if s.acceptor.tryStops(s.state.tail(cut{route: route, position: r.last() - visits}, route), nil) {
				visits = 0
			}
		}
	}
}

// prune drops every visit, and every route, that the plan is no worse without.
func (s *search) prune() {
	s.penalties, s.acceptor.threshold = s.model.strictPenalties(), 0
	for _, route := range s.state.fleet {
		r := &s.state.routes[route]
		for position := r.last() - 1; position > 0; position = min(position, r.last()) - 1 {
			v := visit{route: route, position: position}
			s.acceptor.tryStops(between(v.cut(-1), v.cut(1)), nil)
		}
		if s.model.TimeCost > 0 && !r.idle() {
			s.acceptor.tryStops(s.state.tail(cut{route: route, position: 1}, route), nil)
		}
	}
}

// tours returns the routes in the problem's terms.
func (m *model) tours(routes [][]stop) []plan.Tour {
	var tours []plan.Tour
	for van, stops := range routes {
		tour, visits := plan.Tour{Vehicle: van, StartLoad: plan.Load(stops[0].load)}, stops[1:len(stops)-1]
		if m.Circuit {
			tour.StartLoad, visits = plan.Load(stops[0].arrivalLoad()), stops[:len(stops)-1]
			if len(visits) == 1 && visits[0].broken == 0 && !m.VisitAll {
				continue
			}
		}
		for _, st := range visits {
			tour.Visits = append(tour.Visits, plan.Visit{
				Station: int(st.site), Change: plan.Load(st.change), Broken: plan.Load(st.broken),
			})
		}
		if len(tour.Visits) > 0 {
			tours = append(tours, tour)
		}
	}
	m.useFirstVans(tours)
	return tours
}

// useFirstVans hands the tours to the first vans of each kind, so that those left at home are the last.
func (m *model) useFirstVans(tours []plan.Tour) {
	free := map[plan.Vehicle][]int{}
	kind := func(van int) plan.Vehicle {
		v := m.Vehicles[van]
		v.Name = ""
		return v
	}
	for van := range m.Vehicles {
		free[kind(van)] = append(free[kind(van)], van)
	}
	for i := range tours {
		k := kind(tours[i].Vehicle)
		tours[i].Vehicle, free[k] = free[k][0], free[k][1:]
	}
	slices.SortFunc(tours, func(a, b plan.Tour) int { return a.Vehicle - b.Vehicle })
}

// openedAtDepot returns the routes with a circuit turned to open at its depot.
func (m *model) openedAtDepot(routes [][]stop) [][]stop {
	if !m.rotates {
		return routes
	}
	opening := slices.IndexFunc(routes[0], func(st stop) bool { return st.site == 0 })
	return [][]stop{rotated(routes[0], opening)}
}

// finish returns the best plan, pruned.
func (s *search) finish(best solution) []plan.Tour {
	routes := s.model.openedAtDepot(best.routes)
	if s.model.Circuit && s.model.StartLoad == nil {
		routes = [][]stop{slices.Clone(routes[0])}
		lowest, _ := loadRange(routes[0])
		raiseLoads(routes[0], -lowest)
	}
	s.state.set(routes, nil)
	s.prune()
	return s.model.tours(s.state.current())
}

package rebalance

import "math"

// start makes a first plan, in a time that does not depend on the budget.
func (s *search) start() {
	s.prices, s.threshold = s.strictPrices(), 0
	s.adopt(s.emptyRoutes(), nil)
	switch {
	case s.Circuit && (s.Complete || s.VisitAll):
		s.threshold = math.Inf(1)
		s.startCircuit()
		s.threshold = 0
	case !s.Complete && !s.Circuit:
		s.scatter()
	}
	if !s.Complete && !s.VisitAll {
		return
	}
	for tries := 200 * (len(s.Stations) + 1); tries > 0 && len(s.needy) > 0; tries-- {
		s.serve()
	}
}

// scatter sends as many vans as the work might fill to random stations, favouring those
// with much to do. Routes grow from there, and would take long to wander so far by themselves.
func (s *search) scatter() {
	var work int64
	for _, station := range s.needy {
		list := s.near[station]
		work += int64(s.StopTime) + int64(abs(s.sites[station].need()))*int64(s.TimePerBike) + list[min(len(list)-1, 3)].leg
	}
	for _, route := range s.fleet {
		for tries := 20; tries > 0 && work > 0 && len(s.needy) > 0 && s.routes[route].idle(); tries-- {
			c := cut{route: route, position: 1}
			if s.serveAt(piece{from: c, to: c}, s.anyNeedy(), true) && !s.routes[route].idle() {
				work -= s.vans[route].limit
			}
		}
	}
}

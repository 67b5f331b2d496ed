package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// never is the duration of a route that cannot be driven.
const never = math.MaxInt64

// shortest returns the route's least working time, or never, and how much of
// it is a break that the route cannot avoid. It groups the visits into stops, each as long as it can be.
func (s *Solution) shortest(r *Route) (duration, rest int64) {
	visits := r.Visits
	s.timer.Begin(eval.Departure(&r.Kind.Vehicle, 0))
	for i := 1; i < len(visits); {
		node := &s.Nodes[visits[i].Node]
		window, drive := node.window, max(visits[i-1].drive, 0)
		for i++; i < len(visits) && visits[i].Site == node.Site; i++ {
			shared := window.Intersect(s.Nodes[visits[i].Node].window)
			if shared.Empty() {
				break
			}
			window = shared
		}
		if !s.timer.Add(plan.Duration(drive), window, plan.Duration(node.service)) {
			return never, 0
		}
	}
	timing, ok := s.timer.Finish(r.Kind.Break, plan.Unlimited)
	if !ok {
		return never, int64(timing.Rest)
	}
	return int64(timing.Duration), int64(timing.Rest)
}

// Package ils is the iterated local search for split loads of Haddad and others,
// "Large neighborhood-based metaheuristic and branch-and-price for the pickup
// and delivery problem with split loads" (2018).
//
// Each iteration shifts a few pickup-delivery pairs of the best plan at random,
// descends through ten neighbourhoods in random order, and then inserts each load
// again in the best way: label setting finds each route's trade-offs between
// detour and quantity, and a knapsack picks among the routes. Moves are sought by
// distance, and kept only if they are feasible and cheaper by the problem's own rules.
package ils

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

const (
	// mostShifted is the most pairs that a perturbation moves.
	mostShifted = 3
	// reach is how far a shifted delivery may be from its pickup, and a pickup from where it was.
	reach = 5
)

// Solve returns the best trips that it finds within the options' budget. A problem
// with a load that has no pickup, or several that must go together, is a *plan.InputError.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	if err := feature.ILS.Check(p); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	return routing.RunEach(ctx, p, opts, func(run *routing.Run) {
		s := &search{Run: run, views: make([]view, len(run.Routes)), settled: map[uint64]bool{}}
		for going := true; going; going = s.Going(1) {
			s.descend()
			s.reinsertAll()
			s.Displace()
			s.Keep()
			s.Load(&s.Best)
			s.perturb()
		}
	})
}

type search struct {
	*routing.Run
	views []view
	// open lists the routes that a move may use.
	open []int32
	// settled holds the neighbourhoods and surroundings in which a pair had no move that pays.
	settled map[uint64]bool
	work    [2][]routing.Visit
	labels  []label
	waiting [][]int32
}

// perturb moves a few random pairs to random places, with the delivery straight after the pickup.
func (s *search) perturb() {
	const attempts = 50
	for range 1 + s.Rand.Below(mostShifted) {
		pairs := s.survey()
		for attempt := 0; attempt < attempts && len(pairs) > 0; attempt++ {
			a, to := pairs[s.Rand.Below(len(pairs))], s.open[s.Rand.Below(len(s.open))]
			if at := 1 + s.Rand.Below(len(s.Routes[to].Visits)-1); s.shiftPair(a, to, at, at, true) {
				break
			}
		}
	}
	s.Commit()
}

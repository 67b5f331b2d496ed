package gvns

import (
	"context"
	"hash/maphash"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
)

// rerouter is a thread's MILP solver. After an error it does nothing, and the search goes on alone.
type rerouter struct {
	lp  *highs.Solver
	err error
	// unimproved holds the hashes of stretches that the MILP could not improve.
	unimproved map[uint64]bool
	seed       maphash.Seed
}

func (r *rerouter) ready(ctx context.Context) bool {
	if r.lp == nil && r.err == nil {
		r.lp, r.err = highs.Open(ctx)
		r.unimproved, r.seed = map[uint64]bool{}, maphash.MakeSeed()
	}
	return r.err == nil
}

func (r *rerouter) close() {
	if r.lp != nil {
		r.lp.Close()
	}
}

func (r *rerouter) hash(visits []plan.Visit, load plan.Load) uint64 {
	var h maphash.Hash
	h.SetSeed(r.seed)
	maphash.WriteComparable(&h, load)
	for _, v := range visits {
		maphash.WriteComparable(&h, v)
	}
	return h.Sum64()
}

// reroute is the thesis's improvement phase: it slides a window along the current
// tour, and has the MILP re-optimise what is in it. It reports whether that helped.
func (s *search) reroute(ctx context.Context) (improved bool) {
	for from := 1; from < len(s.current.visits) && s.tick(0) && s.milp.ready(ctx); from += params.windowStep {
		visits, start := s.current.visits, from
		// Unless the start of the tour has a meaning, a window may pass through it.
		if !s.Preemption && s.StartLoad == nil {
			visits, start = rotate(visits, from-1), 1
		}
		if better := s.milp.improve(ctx, s.Rebalance, visits, start); better != nil {
			depot := slices.IndexFunc(better, func(v plan.Visit) bool { return v.Station == 0 })
			s.trial.set(rotate(better, depot))
			s.accept()
			improved = true
		}
	}
	return improved
}

func rotate(visits []plan.Visit, first int) []plan.Visit {
	return slices.Concat(visits[first:], visits[:first])
}

// improve returns the visits with a shorter way through the window that starts at from, or nil.
func (r *rerouter) improve(
	ctx context.Context, p *plan.Rebalance, visits []plan.Visit, from int,
) (better []plan.Visit) {
	tour, to := circuit.Tour(p, visits), min(from+params.window, len(visits))
	load := tour.StartLoad
	for _, v := range visits[:from] {
		load += v.Change
	}
	if key := r.hash(visits[from-1:min(to+1, len(visits))], load); !r.unimproved[key] {
		better, r.err = circuit.Reroute(ctx, r.lp, p, tour, from, to, circuit.Effort{Solves: params.windowSolves})
		r.unimproved[key] = better == nil
	}
	return better
}

package circuit

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// region is a set of nodes that changes one node at a time.
type region struct {
	inside []bool
	// weightInto is each node's edge value into the set, and frontier lists the nodes that ever had any.
	weightInto []float64
	frontier   []int32
	// tabuUntil is the step until which a node may not change sides: zero until it joins the frontier.
	tabuUntil []int
	entered   float64
	demand    plan.Load
	required  int
}

// region returns the set of one node, which stays in it.
func (s *separator) region(seed int) *region {
	n := len(s.nodes)
	r := &region{inside: make([]bool, n), weightInto: make([]float64, n), tabuUntil: make([]int, n)}
	r.tabuUntil[seed] = math.MaxInt
	s.toggle(r, int32(seed))
	return r
}

// tabuSearch runs a short tabu search from one node for the set whose cut is most
// violated. It is drawn to sets with much demand, of one sign, and few edges out.
func (s *separator) tabuSearch(seed int) {
	n := len(s.nodes)
	r := s.region(seed)
	demandWeight := (0.3 + 0.7*s.rng.Float64()) / float64(s.capacity)
	if s.nodes[seed].demand < 0 {
		demandWeight = -demandWeight
	}
	var best []bool
	most := params.minViolation
	for step := 1; step <= min(n, params.tabuSteps); step++ {
		choice, merit := int32(-1), math.Inf(-1)
		for _, i := range r.frontier {
			if r.tabuUntil[i] > step || !r.inside[i] && r.weightInto[i] < epsilon {
				continue
			}
			entered, demand, required := s.toggled(r, i)
			by := float64(s.entries(demand, required)) - entered
			if by > most+epsilon {
				most, best = by, append(best[:0], r.inside...)
				best[i] = !best[i]
			}
			if m := params.roundedWeight*by + params.smoothWeight*(demandWeight*float64(demand)-entered); m > merit {
				choice, merit = i, m
			}
		}
		if choice < 0 {
			break
		}
		s.toggle(r, choice)
		r.tabuUntil[choice] = step + params.tabuTenure + s.rng.IntN(params.tabuTenure)
	}
	if best != nil {
		s.offer(s.cutAround(best))
	}
}

// toggled gives the region's totals if a node changed sides.
func (s *separator) toggled(r *region, i int32) (entered float64, demand plan.Load, required int) {
	n, change := &s.nodes[i], s.at.visits[i]-r.weightInto[i]
	if r.inside[i] {
		return r.entered - change, r.demand - n.demand, r.required - n.minVisits
	}
	return r.entered + change, r.demand + n.demand, r.required + n.minVisits
}

func (s *separator) toggle(r *region, i int32) {
	r.entered, r.demand, r.required = s.toggled(r, i)
	r.inside[i] = !r.inside[i]
	for _, l := range s.neighbour[i] {
		if r.inside[i] {
			r.weightInto[l.node] += l.value
		} else {
			r.weightInto[l.node] -= l.value
		}
		if r.tabuUntil[l.node] == 0 {
			r.tabuUntil[l.node], r.frontier = 1, append(r.frontier, l.node)
		}
	}
}

// fractionalSets grows a set from each node along the heaviest edges, and keeps those entered about k + 1/2 times.
func (s *separator) fractionalSets(at point) []*cut {
	if at.slack {
		return nil
	}
	s.load(at)
	n := len(s.nodes)
	var sets []*cut
	seen := map[string]bool{}
	for seed := range n {
		r := s.region(seed)
		var best []bool
		least := params.halfTolerance
		for size := 2; size <= min(n/2, params.maxBranchingSet); size++ {
			choice := int32(-1)
			for _, i := range r.frontier {
				if !r.inside[i] &&
					(choice < 0 || r.weightInto[i]-at.visits[i] > r.weightInto[choice]-at.visits[choice]) {
					choice = i
				}
			}
			if choice < 0 {
				break
			}
			s.toggle(r, choice)
			off := math.Abs(r.entered - float64(s.entries(r.demand, r.required)) - 0.5)
			if off < min(least+params.largerSetBonus, params.halfTolerance) {
				least, best = off, append(best[:0], r.inside...)
			}
		}
		if best != nil {
			if c := s.cutAround(best); !seen[c.key()] {
				seen[c.key()], sets = true, append(sets, c)
			}
		}
	}
	return sets
}

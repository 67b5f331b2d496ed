package circuit

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// region is a set of nodes that changes one node at a time.
type region struct {
	inside []bool
	// tie is each node's edge value into the set, and frontier lists the nodes that ever had any.
	tie      []float64
	frontier []int32
	// frozen is the step until which a node may not change sides: zero until it joins the frontier.
	frozen   []int
	entered  float64
	demand   plan.Load
	required int
}

// region returns the set of one node, which stays in it.
func (s *separator) region(seed int) *region {
	n := len(s.nodes)
	r := &region{inside: make([]bool, n), tie: make([]float64, n), frozen: make([]int, n)}
	r.frozen[seed] = math.MaxInt
	s.toggle(r, int32(seed))
	return r
}

// explore runs a short tabu search from one node for the set whose cut is most
// violated. It is drawn to sets with much demand, of one sign, and few edges out.
func (s *separator) explore(seed int) {
	n := len(s.nodes)
	r := s.region(seed)
	pull := (0.3 + 0.7*s.rng.Float64()) / float64(s.capacity)
	if s.nodes[seed].demand < 0 {
		pull = -pull
	}
	var best []bool
	most := worthwhile
	for step := 1; step <= min(n, tabuSteps); step++ {
		choice, merit := int32(-1), math.Inf(-1)
		for _, i := range r.frontier {
			if r.frozen[i] > step || !r.inside[i] && r.tie[i] < whisker {
				continue
			}
			entered, demand, required := s.toggled(r, i)
			by := float64(s.entries(demand, required)) - entered
			if by > most+whisker {
				most, best = by, append(best[:0], r.inside...)
				best[i] = !best[i]
			}
			if m := rounded*by + (1-rounded)*(pull*float64(demand)-entered); m > merit {
				choice, merit = i, m
			}
		}
		if choice < 0 {
			break
		}
		s.toggle(r, choice)
		r.frozen[choice] = step + tabuTenure + s.rng.IntN(tabuTenure)
	}
	if best != nil {
		s.offer(best)
	}
}

// toggled gives the region's totals if a node changed sides.
func (s *separator) toggled(r *region, i int32) (entered float64, demand plan.Load, required int) {
	n, change := &s.nodes[i], s.at.visits[i]-r.tie[i]
	if r.inside[i] {
		return r.entered - change, r.demand - n.demand, r.required - n.least
	}
	return r.entered + change, r.demand + n.demand, r.required + n.least
}

func (s *separator) toggle(r *region, i int32) {
	r.entered, r.demand, r.required = s.toggled(r, i)
	r.inside[i] = !r.inside[i]
	for _, l := range s.neighbour[i] {
		if r.inside[i] {
			r.tie[l.node] += l.value
		} else {
			r.tie[l.node] -= l.value
		}
		if r.frozen[l.node] == 0 {
			r.frozen[l.node], r.frontier = 1, append(r.frontier, l.node)
		}
	}
}

// halfEntered grows a set from each node along the heaviest edges, and keeps those entered about k + 1/2 times.
func (s *separator) halfEntered(at point) []*fence {
	// A set's count may be off the half by loose, and a larger set is preferred unless it is further off by bonus.
	const largest, loose, bonus = 15, 0.3, 0.05
	if at.slack {
		return nil
	}
	s.load(at)
	n := len(s.nodes)
	var sets []*fence
	seen := map[string]bool{}
	for seed := range n {
		r := s.region(seed)
		var best []bool
		least := loose
		for size := 2; size <= min(n/2, largest); size++ {
			choice := int32(-1)
			for _, i := range r.frontier {
				if !r.inside[i] && (choice < 0 || r.tie[i]-at.visits[i] > r.tie[choice]-at.visits[choice]) {
					choice = i
				}
			}
			if choice < 0 {
				break
			}
			s.toggle(r, choice)
			if off := math.Abs(r.entered - float64(s.entries(r.demand, r.required)) - 0.5); off < min(least+bonus, loose) {
				least, best = off, append(best[:0], r.inside...)
			}
		}
		if best != nil {
			if f := s.cut(best); !seen[f.key()] {
				seen[f.key()], sets = true, append(sets, f)
			}
		}
	}
	return sets
}

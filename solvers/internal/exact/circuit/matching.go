package circuit

import (
	"math"
	"slices"
)

// matchingsPay reports whether the van is so large that the problem is nearly a plain travelling salesman's.
// Where it is smaller, the capacity cuts do the work, and these only make the LP larger.
func (g *graph) matchingsPay() bool {
	return !slices.ContainsFunc(g.nodes, func(n node) bool {
		return params.matchingLoads*max(n.demand, -n.demand) > g.capacity
	})
}

// cutMatchings offers generalised 2-matching cuts. As in the thesis, the handles are the
// components of the edges with fractional values, and the teeth are edges that leave one and are in full use.
//
// A tour crosses the border of a handle an even number of times. An edge is in full use when it has as many uses as
// its ends allow with their fewest visits, and each further visit allows one more. If the full uses of the teeth add
// up to an odd number, then another edge crosses, or a tooth is not in full use, or an end of one has a further visit.
func (s *separator) cutMatchings() {
	done := make([]bool, len(s.nodes))
	for seed := range s.nodes {
		if done[seed] {
			continue
		}
		handle := make([]bool, len(s.nodes))
		members := []int32{int32(seed)}
		handle[seed], done[seed] = true, true
		for k := 0; k < len(members); k++ {
			for _, l := range s.neighbour[members[k]] {
				if fractional(l.value) && !done[l.node] {
					handle[l.node], done[l.node], members = true, true, append(members, l.node)
				}
			}
		}
		if len(members) < 3 {
			continue
		}
		if teeth := s.teethOf(handle); teeth != nil {
			slices.Sort(members)
			s.offer(s.matchingCut(members, handle, teeth))
		}
	}
}

// fullUse is the most uses of an edge if its ends have their fewest visits, by the cut round the two.
func (g *graph) fullUse(e edge) int {
	a, b := g.nodes[e.a], g.nodes[e.b]
	return g.fewestVisits(int(e.a)) + g.fewestVisits(int(e.b)) - g.entries(a.demand+b.demand, a.minVisits+b.minVisits)
}

// teethOf returns the teeth that make the handle's cut most violated, or nil if no choice has an odd sum of full uses.
func (s *separator) teethOf(handle []bool) []edge {
	var teeth []edge
	sum, flip, leastLoss := 0, edge{}, math.Inf(1)
	for _, u := range s.at.uses {
		e := s.edges[u.edge]
		if handle[e.a] == handle[e.b] {
			continue
		}
		further := s.at.visits[e.a] + s.at.visits[e.b] - float64(s.fewestVisits(int(e.a))+s.fewestVisits(int(e.b)))
		asTooth := float64(s.fullUse(e)) + 2*further - u.value
		if asTooth < u.value {
			teeth, sum = append(teeth, e), sum+s.fullUse(e)
		}
		if loss := math.Abs(asTooth - u.value); s.fullUse(e)%2 != 0 && loss < leastLoss {
			flip, leastLoss = e, loss
		}
	}
	switch at := slices.Index(teeth, flip); {
	case sum%2 != 0:
		return teeth
	case math.IsInf(leastLoss, 1):
		return nil
	case at >= 0:
		return slices.Delete(teeth, at, at+1)
	}
	return append(teeth, flip)
}

func (g *graph) matchingCut(members []int32, handle []bool, teeth []edge) *cut {
	fewest, full := 0, 0
	for _, e := range teeth {
		fewest, full = fewest+g.fewestVisits(int(e.a))+g.fewestVisits(int(e.b)), full+g.fullUse(e)
	}
	return &cut{members: members, inside: handle, teeth: teeth, entries: fewest - (full-1)/2}
}

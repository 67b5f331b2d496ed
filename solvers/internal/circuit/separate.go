package circuit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// worthwhile is the least violation, in entries, for which a cut is added.
const worthwhile = 0.01

// separator finds the cuts that a point violates.
type separator struct {
	*graph
	rng *rand.Rand
	net network
	// known holds every cut found, so that each has one fence.
	known map[string]*fence

	at        point
	neighbour [][]link
	found     []violation
}

type link struct {
	node  int32
	value float64
}

type violation struct {
	*fence
	by float64
}

// separate returns the most violated cuts. If it returns none, the point meets every
// subtour and unrounded capacity cut; for a whole point that is every rounded one too.
func (s *separator) separate(at point) []*fence {
	s.load(at)
	for seed := range s.nodes {
		s.explore(seed)
	}
	if len(s.found) == 0 {
		s.cutLoads()
		s.cutSubtours()
	}
	slices.SortStableFunc(s.found, func(a, b violation) int { return cmp.Compare(b.by, a.by) })
	var cuts []*fence
	for _, v := range s.found[:min(len(s.found), max(MaxCuts, len(s.nodes)/2))] {
		cuts = append(cuts, v.fence)
	}
	return cuts
}

func (s *separator) load(at point) {
	s.at, s.found = at, s.found[:0]
	for i := range s.neighbour {
		s.neighbour[i] = s.neighbour[i][:0]
	}
	for _, u := range at.uses {
		e := s.edges[u.edge]
		s.neighbour[e.a] = append(s.neighbour[e.a], link{e.b, u.value})
		s.neighbour[e.b] = append(s.neighbour[e.b], link{e.a, u.value})
	}
}

func (s *separator) offer(set []bool) {
	const memory = 100_000
	f := s.cut(set)
	by := float64(f.entries) - s.entered(f, s.at)
	if by < worthwhile {
		return
	}
	if key := f.key(); s.known[key] != nil {
		f = s.known[key]
	} else {
		if len(s.known) >= memory {
			clear(s.known)
		}
		s.known[key] = f
	}
	if !slices.ContainsFunc(s.found, func(v violation) bool { return v.fence == f }) {
		s.found = append(s.found, violation{f, by})
	}
}

// cutLoads offers the set whose demand most exceeds what its edges can carry. These are
// the Benders cuts of the load flow, and offer rounds them up.
func (s *separator) cutLoads() {
	source, sink := s.resetNetwork()
	for i, n := range s.nodes {
		s.net.supply(i, 2*float64(n.demand)/float64(s.capacity))
	}
	s.net.push(source, sink)
	s.offerReached()
}

// cutSubtours offers a minimum cut between node 0 and each node that must be visited.
func (s *separator) cutSubtours() {
	for i := 1; i < len(s.nodes); i++ {
		// A node tied to an earlier one by a whole edge adds nothing: some minimum cut keeps them together.
		tied := func(l link) bool {
			return int(l.node) < i && s.nodes[l.node].least > 0 && l.value >= s.at.visits[i]+s.at.visits[l.node]-1-whisker
		}
		if s.nodes[i].least > 0 && !slices.ContainsFunc(s.neighbour[i], tied) {
			s.resetNetwork()
			if s.net.push(i, 0) < 2-2*worthwhile {
				s.offerReached()
			}
		}
	}
}

func (s *separator) resetNetwork() (source, sink int) {
	source, sink = s.net.reset(len(s.nodes))
	for _, u := range s.at.uses {
		s.net.link(int(s.edges[u.edge].a), int(s.edges[u.edge].b), u.value, u.value)
	}
	return source, sink
}

func (s *separator) offerReached() {
	set := make([]bool, len(s.nodes))
	for i := range set {
		set[i] = s.net.reached(i)
	}
	s.offer(set)
}

// region is a set of nodes that changes one node at a time.
type region struct {
	inside []bool
	// tie is each node's edge value into the set, and frontier lists the nodes that ever had any.
	tie      []float64
	frontier []int32
	// frozen is the step until which a node may not change sides.
	frozen   []int
	entered  float64
	demand   plan.Load
	required int
}

// explore runs a short tabu search from one node for the set whose cut is most
// violated. It is drawn to sets with much demand, of one sign, and few edges out.
func (s *separator) explore(seed int) {
	n := len(s.nodes)
	r := region{inside: make([]bool, n), tie: make([]float64, n), frozen: make([]int, n), frontier: []int32{int32(seed)}}
	s.toggle(&r, int32(seed))
	r.frozen[seed] = math.MaxInt
	pull := (0.3 + 0.7*s.rng.Float64()) / float64(s.capacity)
	if s.nodes[seed].demand < 0 {
		pull = -pull
	}
	var best []bool
	most := worthwhile
	for step := 1; step <= min(n, Steps); step++ {
		choice, merit := int32(-1), math.Inf(-1)
		for _, i := range r.frontier {
			if r.frozen[i] > step || !r.inside[i] && r.tie[i] < whisker {
				continue
			}
			entered, demand, required := s.toggled(&r, i)
			by := float64(s.entries(demand, required)) - entered
			if by > most+whisker {
				most, best = by, append(best[:0], r.inside...)
				best[i] = !best[i]
			}
			if m := Round*by + (1-Round)*(pull*float64(demand)-entered); m > merit {
				choice, merit = i, m
			}
		}
		if choice < 0 {
			break
		}
		s.toggle(&r, choice)
		r.frozen[choice] = step + Tenure + s.rng.IntN(Tenure)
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

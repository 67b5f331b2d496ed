package circuit

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// separator finds the cuts that a point violates.
type separator struct {
	*graph
	rng *rand.Rand
	net network
	// known holds every cut found, so that none is made twice.
	known map[string]*cut
	// matchings turns on the 2-matching cuts.
	matchings bool

	at        point
	neighbour [][]link
	found     []violation
}

func newSeparator(g *graph, matchings bool) *separator {
	return &separator{
		graph: g, rng: rand.New(rand.NewPCG(1, 1)), known: map[string]*cut{}, matchings: matchings,
		neighbour: make([][]link, len(g.nodes)),
	}
}

type link struct {
	node  int32
	value float64
}

type violation struct {
	*cut
	by float64
}

// separate returns the most violated cuts that it finds. Where the tabu search
// finds none, it separates subtour and unrounded capacity cuts exactly.
func (s *separator) separate(at point) []*cut {
	s.load(at)
	for seed := range s.nodes {
		s.tabuSearch(seed)
	}
	if len(s.found) == 0 {
		s.cutLoads()
		s.cutSubtours()
	}
	if s.matchings {
		s.cutMatchings()
	}
	slices.SortStableFunc(s.found, func(a, b violation) int { return cmp.Compare(b.by, a.by) })
	var cuts []*cut
	for _, v := range s.found[:min(len(s.found), max(params.cutsPerRound, len(s.nodes)/2))] {
		cuts = append(cuts, v.cut)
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

func (s *separator) offer(c *cut) {
	const memory = 100_000
	by := float64(c.entries) - s.entered(c, s.at)
	if by < params.minViolation {
		return
	}
	if key := c.key(); s.known[key] != nil {
		c = s.known[key]
	} else {
		if len(s.known) >= memory {
			clear(s.known)
		}
		s.known[key] = c
	}
	if !slices.ContainsFunc(s.found, func(v violation) bool { return v.cut == c }) {
		s.found = append(s.found, violation{c, by})
	}
}

// cutLoads offers the set whose demand most exceeds what its edges can carry,
// which is a minimum cut of the load flow.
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
		if s.nodes[i].minVisits > 0 {
			s.resetNetwork()
			if s.net.push(i, 0) < 2-2*params.minViolation {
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
	s.offer(s.cutAround(set))
}

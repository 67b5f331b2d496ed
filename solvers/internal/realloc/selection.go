package realloc

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// scheme is a way to select the requests to extract (De Franceschi et al., section 4.2).
type scheme int

const (
	// randomAlternate takes every other request of each route, from a random parity.
	randomAlternate scheme = iota
	// scattered takes each request with the probability parameters.params.scatter.
	scattered
	// neighbourhood takes a seed and its four nearest, then fewer and fewer further out.
	neighbourhood
	// stopStrings takes a run of stops from each of the routes nearest a seed. It is not
	// among the papers' schemes: it lets routes exchange their ends.
	stopStrings
	// makeRoom takes a request that is waiting, most often one of the highest priority, and the least urgent
	// requests of one route. The papers have no such scheme, since they serve everything.
	makeRoom
)

// maxExtracted is the most nodes in one reallocation, the width of a mask.
const maxExtracted = 64

// nearestCount is the size of the neighbourhood scheme's seed with its nearest.
const nearestCount = 5

// selector applies the schemes to the region around one seed after another.
type selector struct {
	*network
	random *rand.Rand
	// seeds lists the requests, those with the closest neighbours first.
	seeds []int
	turn  int
}

func newSelector(n *network, random *rand.Rand) *selector {
	s := &selector{network: n, random: random}
	spread := make([]int64, len(n.Requests))
	for request, others := range n.neighbours {
		s.seeds = append(s.seeds, request)
		for _, other := range others[:min(len(others), nearestCount-1)] {
			from, to := n.nodes[n.first[request]].site, n.nodes[n.first[other]].site
			spread[request] += int64(n.Travel.Leg(from, to).Distance)
		}
	}
	slices.SortStableFunc(s.seeds, func(a, b int) int { return cmp.Compare(spread[a], spread[b]) })
	return s
}

// choose returns the requests to extract, nearest the seed first, with a few of those waiting.
func (s *selector) choose(scheme scheme, current solution) []int {
	seed := s.random.IntN(len(s.seeds))
	if scheme == neighbourhood {
		seed = s.seeds[s.turn%len(s.seeds)]
		s.turn++
	}
	region := append([]int32{int32(seed)}, s.neighbours[seed]...)
	var chosen []int
	nodes := 0
	take := func(request int) {
		size := s.first[request+1] - s.first[request]
		if nodes+size <= maxExtracted && !slices.Contains(chosen, request) {
			chosen, nodes = append(chosen, request), nodes+size
		}
	}
	if scheme == makeRoom {
		for _, request := range s.rivals(current) {
			take(request)
		}
	} else {
		takes := s.rule(scheme, current, region)
		for rank, request := range region {
			if takes(rank) {
				take(int(request))
			}
		}
	}
	for range min(2*len(current.waiting), nearestCount) {
		take(current.waiting[s.random.IntN(len(current.waiting))])
	}
	return chosen
}

// rivals returns a request that is waiting, and then some of a route that might serve it instead.
func (s *selector) rivals(current solution) []int {
	byPriority := func(requests []int) []int {
		s.random.Shuffle(len(requests), func(i, k int) { requests[i], requests[k] = requests[k], requests[i] })
		slices.SortStableFunc(requests, func(a, b int) int {
			return cmp.Compare(s.Requests[a].Priority, s.Requests[b].Priority)
		})
		return requests
	}
	waiting := byPriority(slices.Clone(current.waiting))
	last := len(waiting) - 1
	for last > 0 && s.random.IntN(2) == 0 {
		last--
	}
	var served []int
	for _, vehicle := range s.random.Perm(len(s.Vehicles)) {
		if len(served) == 0 && s.allows(&s.Vehicles[vehicle], waiting[last]) {
			for _, id := range current.routes[vehicle] {
				if s.nodes[id].line < 0 {
					served = append(served, s.nodes[id].request)
				}
			}
		}
	}
	return append([]int{waiting[last]}, byPriority(served)[:min(len(served), s.params.region)]...)
}

func (s *selector) rule(scheme scheme, current solution, region []int32) func(rank int) bool {
	switch scheme {
	case randomAlternate:
		taken := make([]bool, len(s.Requests))
		for _, route := range current.routes {
			take := s.random.IntN(2) == 0
			for _, v := range route {
				if request := s.nodes[v].request; v != s.reload && v == s.first[request] {
					taken[request], take = take, !take
				}
			}
		}
		return func(rank int) bool { return taken[region[rank]] }
	case stopStrings:
		taken := s.markStrings(current, region)
		return func(rank int) bool { return taken[region[rank]] }
	case scattered:
		return func(int) bool { return s.random.Float64() < s.params.scatter }
	}
	chances := [...]float64{0.8, 0.6, 0.3, 0.2, 0.1}
	return func(rank int) bool {
		return rank < nearestCount ||
			s.random.Float64() < chances[(rank-nearestCount)*len(chances)/(len(region)-nearestCount)]
	}
}

// markStrings marks the requests on a run of stops around the nearest one of each route,
// until half the region's number are.
func (s *selector) markStrings(current solution, region []int32) []bool {
	taken, cut := make([]bool, len(s.Requests)), make([]bool, len(current.routes))
	left := (len(region) + 1) / 2
	for _, request := range region {
		for vehicle, route := range current.routes {
			at := slices.Index(route, s.first[request])
			if at < 0 || cut[vehicle] || left <= 0 {
				continue
			}
			length := 1 + s.random.IntN(min(len(route), left, s.params.maxString))
			first := min(max(at-s.random.IntN(length), 0), len(route)-length)
			for _, v := range route[first : first+length] {
				if v != s.reload {
					taken[s.nodes[v].request] = true
				}
			}
			cut[vehicle], left = true, left-length
		}
	}
	return taken
}

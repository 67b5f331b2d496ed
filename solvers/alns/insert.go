package alns

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

const (
	// noiseShare of the longest leg's cost is the most noise.
	noiseShare = 0.025
	// mostPending bounds the jobs that an iteration weighs against each other, where the bank holds a whole backlog.
	mostPending = 40
	// everyRoute, as a regret level, compares all routes.
	everyRoute = 1 << 30
)

// insertion picks next the job that would lose most by not getting its best
// route rather than its next regret-1 best. Level 1 is the greedy insertion.
type insertion struct {
	regret int
	noisy  bool
}

// The paper drops regret over every route without noise, as its own tuning found it harmful.
var insertions = []insertion{{regret: 1}, {regret: 3}, {regret: 3, noisy: true}, {regret: everyRoute, noisy: true}}

// offers holds a job's best insertion in each open route, and what each is taken to cost.
type offers struct {
	job    int32
	ways   []routing.Insertion
	prices []float64
}

// insert empties the bank as far as it can. What fits nowhere whole is then tried in parts.
func (s *search) insert(how insertion) {
	pending := slices.Clone(s.Bank)
	s.Rand.Shuffle(pending)
	pending = pending[:min(len(pending), mostPending)]
	for len(s.offers) < len(pending) {
		s.offers = append(
			s.offers,
			offers{ways: make([]routing.Insertion, len(s.Routes)), prices: make([]float64, len(s.Routes))},
		)
	}
	table := s.offers[:len(pending)]
	s.routes = s.AppendOpen(s.routes[:0])
	for i, job := range pending {
		table[i].job = job
		s.quote(&table[i], how, s.routes...)
	}
	for len(table) > 0 {
		next, route := s.choose(table, how)
		if route == routing.None {
			break
		}
		changed, used := []int32{route}, s.Used
		s.Apply(&table[next].ways[route])
		last := len(table) - 1
		table[next], table[last] = table[last], table[next]
		table = table[:last]
		if s.Used > used {
			s.routes, changed = s.AppendOpen(s.routes[:0]), s.AppendSpares(changed)
		}
		for i := range table {
			s.quote(&table[i], how, changed...)
		}
	}
	for _, left := range table {
		if s.Missing[left.job] > 1 {
			s.Place(left.job, routing.Infinite)
		}
	}
}

func (s *search) quote(o *offers, how insertion, routes ...int32) {
	for _, route := range routes {
		way := &o.ways[route]
		way.Reset(o.job, s.Missing[o.job], routing.Infinite)
		s.Try(way, route)
		o.prices[route] = way.Cost
		if how.noisy {
			o.prices[route] += s.noise * (2*s.Rand.Float() - 1)
		}
	}
}

// choose returns the index of the job to insert next, and its route, which is None if no job fits.
// Among a regret's routes, one that cannot take the job outweighs any difference in cost.
func (s *search) choose(table []offers, how insertion) (next int, route int32) {
	route = routing.None
	level := min(how.regret, len(s.routes))
	fewest, most, cheapest := level+1, 0.0, routing.Infinite
	var prices []float64
	for i := range table {
		o, best := &table[i], int32(routing.None)
		prices = prices[:0]
		for _, r := range s.routes {
			if o.ways[r].Route == routing.None {
				continue
			}
			prices = append(prices, o.prices[r])
			if best == routing.None || o.prices[r] < o.prices[best] {
				best = r
			}
		}
		if best == routing.None {
			continue
		}
		slices.Sort(prices)
		choices, regret := min(len(prices), level), 0.0
		for _, price := range prices[:choices] {
			regret += price - prices[0]
		}
		if choices < fewest || choices == fewest && (regret > most || regret == most && prices[0] < cheapest) {
			next, route, fewest, most, cheapest = i, best, choices, regret, prices[0]
		}
	}
	return next, route
}

// longestLeg returns the cost of the longest leg in use.
func (s *search) longestLeg() float64 {
	longest := 0.0
	for route := range int32(len(s.Routes)) {
		for _, v := range s.Work(route) {
			longest = max(longest, float64(v.Onward())*float64(s.Routes[route].Kind.PerDistance))
		}
	}
	return longest
}

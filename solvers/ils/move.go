package ils

import "github.com/nighthaul/nighthaul/solvers/internal/routing"

// piece is the visits of a route from one position up to another.
type piece struct {
	route    int32
	from, to int
}

// pair is the positions of a pickup and of the delivery of the same goods.
type pair struct {
	route        int32
	pickup, drop int
	// block says that whatever is collected between the two is also delivered between them, and nothing else is.
	block bool
}

func (p pair) first() piece { return piece{p.route, p.pickup, p.pickup + 1} }
func (p pair) last() piece  { return piece{p.route, p.drop, p.drop + 1} }
func (p pair) whole() piece { return piece{p.route, p.pickup, p.drop + 1} }

// view is what the moves need to know of a route.
type view struct {
	hash  uint64
	pairs []pair
	// reached holds the distance from the start to each visit.
	reached []int64
}

// survey brings the views up to date, and returns every pair.
func (s *search) survey() []pair {
	var pairs []pair
	s.open = s.AppendOpen(s.open[:0])
	for _, route := range s.open {
		if v := &s.views[route]; v.hash != s.Routes[route].Hash {
			*v = s.view(route)
		}
		pairs = append(pairs, s.views[route].pairs...)
	}
	return pairs
}

// view pairs a pickup with the next visit of its job, if that delivers all that is on board of it.
func (s *search) view(route int32) view {
	visits := s.Routes[route].Visits
	v := view{hash: s.Routes[route].Hash, reached: make([]int64, len(visits))}
	type cargo struct {
		units int64
		// alone is the position of the pickup, while it accounts for all the units.
		alone int
	}
	aboard, mates := map[int32]cargo{}, make([]int, len(visits))
	for i := 1; i < len(visits); i++ {
		v.reached[i] = v.reached[i-1] + visits[i-1].Onward()
		job, units := s.Nodes[visits[i].Node].Job, int64(visits[i].Units)
		switch c := aboard[job]; {
		case job == routing.None:
		case visits[i].Node != s.Jobs[job].Drop && c.units == 0:
			aboard[job] = cargo{units, i}
		case visits[i].Node != s.Jobs[job].Drop:
			aboard[job] = cargo{units: c.units + units}
		default:
			aboard[job] = cargo{units: c.units - units}
			if c.alone > 0 && c.units == units {
				mates[i], mates[c.alone] = c.alone, i
				p := pair{route: route, pickup: c.alone, drop: i, block: true}
				for k := p.pickup + 1; k < i && p.block; k++ {
					p.block = mates[k] > p.pickup
				}
				v.pairs = append(v.pairs, p)
			}
		}
	}
	return v
}

// edit says that a route's visits from one position up to another give way to a piece. Either may be empty.
type edit struct {
	from, to int
	with     piece
}

// rewrite appends the pieces of the route as the edits, which are in order, leave it.
func (s *search) rewrite(pieces []piece, route int32, edits []edit) []piece {
	at := 0
	for _, e := range edits {
		pieces, at = append(pieces, piece{route, at, e.from}, e.with), e.to
	}
	return append(pieces, piece{route, at, len(s.Routes[route].Visits)})
}

// gain returns how much shorter the pieces are than the route that the first of them begins.
func (s *search) gain(pieces []piece) int64 {
	old := s.views[pieces[0].route].reached
	gain, site := old[len(old)-1], int32(routing.None)
	for _, p := range pieces {
		if p.from >= p.to {
			continue
		}
		visits, reached := s.Routes[p.route].Visits, s.views[p.route].reached
		if site != routing.None {
			gain -= s.Distance(site, visits[p.from].Site)
		}
		gain -= reached[p.to-1] - reached[p.from]
		site = visits[p.to-1].Site
	}
	return gain
}

// overloads is a quick test of room alone. A piece that now starts with no more on board than before cannot fail it.
func (s *search) overloads(pieces []piece) bool {
	room, load := s.Routes[pieces[0].route].Kind.Capacity.Room, int64(0)
	for _, p := range pieces {
		if p.from >= p.to {
			continue
		}
		visits := s.Routes[p.route].Visits
		extra := load - visits[max(p.from-1, 0)].Load().Room
		for i := p.from; i < p.to && extra > 0; i++ {
			if visits[i].Load().Room+extra > room {
				return true
			}
		}
		load = visits[p.to-1].Load().Room + extra
	}
	return false
}

// try makes one or two routes the given pieces, from depot to depot, if that is feasible and, unless forced, cheaper.
func (s *search) try(forced bool, routes ...[]piece) bool {
	gain := int64(0)
	for _, pieces := range routes {
		gain += s.gain(pieces)
	}
	if gain <= 0 && !forced {
		return false
	}
	for _, pieces := range routes {
		if s.overloads(pieces) {
			return false
		}
	}
	rise := 0.0
	for i, pieces := range routes {
		work := s.work[i][:0]
		for _, p := range pieces {
			work = append(work, s.Routes[p.route].Visits[p.from:max(p.to, p.from)]...)
		}
		s.work[i] = append(work[:0], work[1:len(work)-1]...)
		rise += s.Price(pieces[0].route, s.work[i]) - s.Routes[pieces[0].route].Cost
	}
	if rise == routing.Infinite || rise >= 0 && !forced {
		return false
	}
	for _, pieces := range routes {
		s.Assign(pieces[0].route, nil)
	}
	for i, pieces := range routes {
		s.Assign(pieces[0].route, s.work[i])
	}
	return true
}

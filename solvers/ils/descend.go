package ils

import (
	"cmp"
	"slices"
)

// neighbourhood makes the first move of the pair that pays, within its route or else to another.
type neighbourhood struct {
	move   func(s *search, a pair, to int32) bool
	across bool
}

var neighbourhoods = []neighbourhood{
	{move: (*search).pairSwap}, {move: (*search).pairSwap, across: true},
	{move: (*search).pairShift}, {move: (*search).pairShift, across: true},
	{move: (*search).blockSwap}, {move: (*search).blockSwap, across: true},
	{move: (*search).blockShift}, {move: (*search).blockShift, across: true},
	{move: (*search).pickupShift}, {move: (*search).deliveryShift},
}

// descend goes through the neighbourhoods in a random order, and starts again after each move.
func (s *search) descend() {
	const mostSettled = 1 << 16
	if len(s.settled) > mostSettled {
		clear(s.settled)
	}
	order := make([]int32, len(neighbourhoods))
	for i := range order {
		order[i] = int32(i)
	}
	s.Rand.Shuffle(order)
	pairs := s.survey()
	for i := 0; i < len(order); i++ {
		if s.explore(order[i], pairs) {
			s.Commit()
			i, pairs = -1, s.survey()
		}
	}
}

// explore makes one move of the neighbourhood, if any pays. It passes over a pair
// that had none when its surroundings were the same, which the paper does not.
func (s *search) explore(index int32, pairs []pair) bool {
	n, offset := neighbourhoods[index], s.Rand.Below(len(pairs))
	for i := range pairs {
		a := pairs[(offset+i)%len(pairs)]
		key := s.surroundings(a) + uint64(index)
		if s.settled[key] {
			continue
		}
		if !s.Going(0) {
			return false
		}
		for _, to := range s.open {
			if (to != a.route) == n.across && n.move(s, a, to) {
				return true
			}
		}
		s.settled[key] = true
	}
	return false
}

func (s *search) surroundings(a pair) uint64 {
	visits, hash := s.Routes[a.route].Visits, uint64(0)
	for _, at := range [...]int{a.pickup - 1, a.pickup, a.pickup + 1, a.drop - 1, a.drop, a.drop + 1} {
		hash = (hash ^ hash>>31 + uint64(visits[at].Node) + uint64(visits[at].Load().Room)<<20) * 0x9e3779b97f4a7c15
	}
	return hash
}

// put is the edit that lays a piece in place of another.
func put(p, instead piece) edit { return edit{from: instead.from, to: instead.to, with: p} }

// insert is the edit that lays a piece before a position.
func insert(p piece, before int) edit { return edit{from: before, to: before, with: p} }

func remove(p piece) edit { return put(piece{}, p) }

// within tries edits, which must not overlap, on one route.
func (s *search) within(route int32, forced bool, edits ...edit) bool {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(a.from+a.to, b.from+b.to) })
	var space [9]piece
	return s.try(forced, s.rewrite(space[:0], route, edits))
}

// between tries edits, which must be in order, on two routes.
func (s *search) between(a, b int32, forced bool, ofA, ofB []edit) bool {
	var spaceA, spaceB [5]piece
	return s.try(forced, s.rewrite(spaceA[:0], a, ofA), s.rewrite(spaceB[:0], b, ofB))
}

func (s *search) pairSwap(a pair, to int32) bool {
	return slices.ContainsFunc(s.views[to].pairs, func(b pair) bool {
		edits := [...]edit{
			put(b.first(), a.first()),
			put(b.last(), a.last()),
			put(a.first(), b.first()),
			put(a.last(), b.last()),
		}
		if to == a.route {
			return a != b && s.within(to, false, edits[:]...)
		}
		return s.between(a.route, to, false, edits[:2], edits[2:])
	})
}

func (s *search) pairShift(a pair, to int32) bool {
	first, last := 1, len(s.Routes[to].Visits)-1
	end := last
	if to == a.route {
		first, end = max(a.pickup-reach, first), min(a.pickup+reach, last)
	}
	for pickup := first; pickup <= end; pickup++ {
		for drop := pickup; drop <= min(pickup+reach-1, last); drop++ {
			if s.shiftPair(a, to, pickup, drop, false) {
				return true
			}
		}
	}
	return false
}

// shiftPair tries the pair before the given positions of a route.
func (s *search) shiftPair(a pair, to int32, pickup, drop int, forced bool) bool {
	edits := [...]edit{remove(a.first()), remove(a.last()), insert(a.first(), pickup), insert(a.last(), drop)}
	if to == a.route {
		return s.within(to, forced, edits[:]...)
	}
	return s.between(a.route, to, forced, edits[:2], edits[2:])
}

func (s *search) blockSwap(a pair, to int32) bool {
	return a.block && slices.ContainsFunc(s.views[to].pairs, func(b pair) bool {
		edits := [...]edit{put(b.whole(), a.whole()), put(a.whole(), b.whole())}
		if to == a.route {
			return b.block && (a.drop < b.pickup || b.drop < a.pickup) && s.within(to, false, edits[:]...)
		}
		return b.block && s.between(a.route, to, false, edits[:1], edits[1:])
	})
}

func (s *search) blockShift(a pair, to int32) bool {
	for at := 1; a.block && at < len(s.Routes[to].Visits); at++ {
		edits := [...]edit{remove(a.whole()), insert(a.whole(), at)}
		if to != a.route && s.between(a.route, to, false, edits[:1], edits[1:]) ||
			to == a.route && (at < a.pickup || at > a.drop+1) && s.within(to, false, edits[:]...) {
			return true
		}
	}
	return false
}

func (s *search) pickupShift(a pair, _ int32) bool { return s.shiftVisit(a.first(), 1, a.drop) }

func (s *search) deliveryShift(a pair, _ int32) bool {
	return s.shiftVisit(a.last(), a.pickup+1, len(s.Routes[a.route].Visits)-1)
}

// shiftVisit tries the visit before each position from first to last.
func (s *search) shiftVisit(visit piece, first, last int) bool {
	for at := first; at <= last; at++ {
		if s.within(visit.route, false, remove(visit), insert(visit, at)) {
			return true
		}
	}
	return false
}

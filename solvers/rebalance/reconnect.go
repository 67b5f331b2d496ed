package rebalance

import "slices"

// maxCuts is the most cuts that one move makes.
const maxCuts = 8

// end is one side of a chain's cut: twice the cut's index for the side before it, plus one for the side after.
type end int8

func (e end) other() end  { return e ^ 1 }
func (e end) cut() int    { return int(e / 2) }
func (e end) after() bool { return e&1 == 1 }

// chain is a k-opt move being put together: its cuts, and which of their ends it joins.
type chain struct {
	cuts  [maxCuts]cut
	mates [2 * maxCuts]end
	cycle
	reach

	pieces []piece
	// placed has a bit for each cut whose following piece the last trace gave to a van.
	placed uint8
}

// reach bounds the search for a chain.
type reach struct {
	// shortest is the fewest cuts, probes the neighbours still to look at, and tries the moves still to draft.
	shortest, probes, tries int
	// anyLoad lets cuts fit whatever their loads, turns lets pieces be reversed,
	// and patches lets a second chain join up a loop that the first leaves.
	anyLoad, turns, patches bool
}

// cycle is the state of the cycle of cuts and joins that a chain is closing.
type cycle struct {
	// made counts the chain's cuts, and depth limits them.
	made, depth int
	// origin is the end that the last link will join, at the site home.
	origin end
	home   int32
	// carried and mirrored are the loads at which cuts fit, forwards and backwards.
	carried, mirrored int32
}

// addCut adds a cut and returns the given side of it, unless the chain has that cut already.
func (c *chain) addCut(k cut, side int32) (e end, ok bool) {
	for _, old := range c.cuts[:c.made] {
		if old.position == k.position && old.route == k.route && old.inside == k.inside {
			return 0, false
		}
	}
	c.cuts[c.made] = k
	c.made++
	return end(2*c.made - 2 + int(side+1)/2), true
}

func (c *chain) join(a, b end) { c.mates[a], c.mates[b] = b, a }

// link is the drive between a loose end at one site and another site.
func (s *search) link(loose end, at, other int32) int64 {
	if loose.after() {
		return s.leg(other, at)
	}
	return s.leg(at, other)
}

// layout orders a chain's cuts along their routes.
type layout struct {
	// previous and next are the neighbouring cuts on the same route, or none.
	previous, next [maxCuts]int8
	// reached marks the outer ends, of a route's first and last cuts, whose pieces are placed.
	reached [2 * maxCuts]bool
}

func (c *chain) layout() (l layout) {
	for i := range c.made {
		l.previous[i], l.next[i] = none, none
	}
	for i, a := range c.cuts[:c.made] {
		for j, b := range c.cuts[:c.made] {
			if a.route == b.route && a.order() < b.order() && (l.next[i] == none || b.order() < c.cuts[l.next[i]].order()) {
				l.next[i] = int8(j)
			}
		}
		if l.next[i] != none {
			l.previous[l.next[i]] = int8(i)
		}
	}
	return l
}

// stopAt returns the position of the stop that an end belongs to.
func (c *chain) stopAt(e end) int32 {
	if k := &c.cuts[e.cut()]; e.after() || k.inside {
		return k.position
	}
	return c.cuts[e.cut()].position - 1
}

// restores reports whether the chain puts back a leg that it cuts. It then does nothing, or what a shorter chain does.
func (c *chain) restores() bool {
	for e := range end(2 * c.made) {
		route, position := c.cuts[e.cut()].route, c.stopAt(e)
		if mate := c.mates[e]; c.cuts[mate.cut()].route == route && c.stopAt(mate) == position-1 &&
			slices.Contains(c.cuts[:c.made], cut{route: route, position: position}) {
			return true
		}
	}
	return false
}

// trace lists the pieces of the routes that the chain makes. It reports false if some would form a loop with no van.
func (s *search) trace() bool {
	if s.placed = 0xff; s.restores() {
		return false
	}
	l := s.layout()
	s.pieces = s.pieces[:0]
	vans := 0
	for i := range s.made {
		if l.next[i] != none {
			s.placed &^= 1 << i
		}
	}
	for i, c := range s.cuts[:s.made] {
		if l.previous[i] != none {
			continue
		}
		vans++
		from, first := end(2*i), s.head(c, c.route)
		if l.reached[from] { // another van drives this head backwards, so this one does that to a tail
			if !s.stocked {
				return false
			}
			for from = 1; l.next[from.cut()] != none || l.reached[from]; {
				from += 2
			}
			first = s.tail(s.cuts[from.cut()], c.route)
			first.reversed = true
		}
		s.pieces, l.reached[from] = append(s.pieces, first), true
		s.follow(&l, from, c.route)
	}
	return len(s.pieces) == s.made+vans
}

// follow adds pieces to a van's route from a loose end until it comes to a depot.
func (s *search) follow(l *layout, loose end, van int32) {
	for {
		e := s.mates[loose]
		c := s.cuts[e.cut()]
		switch next, previous := l.next[e.cut()], l.previous[e.cut()]; {
		case e.after() && next != none:
			s.pieces, loose = append(s.pieces, piece{from: c, to: s.cuts[next], van: van}), end(2*next)
			s.placed |= 1 << e.cut()
		case e.after():
			s.pieces, l.reached[e] = append(s.pieces, s.tail(c, van)), true
			return
		case previous != none:
			s.pieces, loose = append(s.pieces, piece{from: s.cuts[previous], to: c, reversed: true, van: van}), end(2*previous+1)
			s.placed |= 1 << previous
		default:
			last := s.head(c, van)
			last.reversed = true
			s.pieces, l.reached[e] = append(s.pieces, last), true
			return
		}
	}
}

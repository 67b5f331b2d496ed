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
	count int
	// joined gives the end that each end is joined to.
	joined [2 * maxCuts]end

	// listSegments sets these. unplaced has a bit for each cut whose following segment is in a subtour with no van.
	segments []segment
	unplaced uint8
}

// addCut adds a cut and returns the given side of it, unless the chain has that cut already.
func (c *chain) addCut(k cut, side int32) (e end, ok bool) {
	for _, old := range c.cuts[:c.count] {
		if old.position == k.position && old.route == k.route && old.inside == k.inside {
			return 0, false
		}
	}
	c.cuts[c.count] = k
	c.count++
	return end(2*c.count - 2 + int(side+1)/2), true
}

func (c *chain) join(a, b end) { c.joined[a], c.joined[b] = b, a }

// layout orders a chain's cuts along their routes.
type layout struct {
	// previous and next are the neighbouring cuts on the same route, or none.
	previous, next [maxCuts]int8
	// reached marks the outer ends, of a route's first and last cuts, whose segments are placed.
	reached [2 * maxCuts]bool
}

func (c *chain) layout() (l layout) {
	for i := range c.count {
		l.previous[i], l.next[i] = none, none
	}
	for i, a := range c.cuts[:c.count] {
		for j, b := range c.cuts[:c.count] {
			later := a.route == b.route && a.order() < b.order()
			if later && (l.next[i] == none || b.order() < c.cuts[l.next[i]].order()) {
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

// restoresLeg reports whether the chain puts back a leg that it cuts.
// It then does nothing, or what a shorter chain does.
func (c *chain) restoresLeg() bool {
	for e := range end(2 * c.count) {
		route, position := c.cuts[e.cut()].route, c.stopAt(e)
		if other := c.joined[e]; c.cuts[other.cut()].route == route && c.stopAt(other) == position-1 &&
			slices.Contains(c.cuts[:c.count], cut{route: route, position: position}) {
			return true
		}
	}
	return false
}

// listSegments lists the segments of the routes that the chain makes.
// It reports false if the chain is of no use, or leaves a subtour.
func (c *chain) listSegments(s *state) bool {
	c.unplaced = 0
	if c.restoresLeg() {
		return false
	}
	l := c.layout()
	c.segments = c.segments[:0]
	vans := 0
	for i := range c.count {
		if l.next[i] != none {
			c.unplaced |= 1 << i
		}
	}
	for i, k := range c.cuts[:c.count] {
		if l.previous[i] != none {
			continue
		}
		vans++
		from, first := end(2*i), head(k, k.route)
		if l.reached[from] { // another van drives this head backwards, so this one does that to a tail
			if !s.model.stocked {
				return false
			}
			for from = 1; l.next[from.cut()] != none || l.reached[from]; {
				from += 2
			}
			first = s.tail(c.cuts[from.cut()], k.route)
			first.reversed = true
		}
		c.segments, l.reached[from] = append(c.segments, first), true
		c.follow(s, &l, from, k.route)
	}
	return len(c.segments) == c.count+vans
}

// follow adds segments to a van's route from a loose end until it comes to a depot.
func (c *chain) follow(s *state, l *layout, loose end, van int32) {
	for {
		e := c.joined[loose]
		k := c.cuts[e.cut()]
		switch next, previous := l.next[e.cut()], l.previous[e.cut()]; {
		case e.after() && next != none:
			c.segments = append(c.segments, segment{from: k, to: c.cuts[next], van: van})
			c.unplaced &^= 1 << e.cut()
			loose = end(2 * next)
		case e.after():
			c.segments, l.reached[e] = append(c.segments, s.tail(k, van)), true
			return
		case previous != none:
			c.segments = append(c.segments, segment{from: c.cuts[previous], to: k, reversed: true, van: van})
			c.unplaced &^= 1 << previous
			loose = end(2*previous + 1)
		default:
			last := head(k, van)
			last.reversed = true
			c.segments, l.reached[e] = append(c.segments, last), true
			return
		}
	}
}

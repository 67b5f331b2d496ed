package hierarchy

import "math"

const (
	// maxSettled ends a search for witnesses. One that is missed costs a needless shortcut, and no wrong answer.
	maxSettled = 500
	// levelWeight is the priority of one level, beside the ratios of arcs and of hops added to those removed.
	levelWeight = 0.25
	unreached   = math.MaxUint32
)

// witnessSearch looks for paths that make a shortcut needless. Between searches, every vertex is unreached.
type witnessSearch struct {
	weight  []uint32
	reached []int32
	queue   queue
	// open holds the arcs out of the removed vertex whose ends have no witness yet.
	open      []link
	shortcuts []shortcut
}

func newWitnessSearch(vertices int) *witnessSearch {
	s := &witnessSearch{weight: make([]uint32, vertices), queue: newQueue(vertices)}
	for v := range s.weight {
		s.weight[v] = unreached
	}
	return s
}

// simulate leaves in s the shortcuts that removing v needs, and returns v's priority.
func (c *contraction) simulate(s *witnessSearch, v int32) float32 {
	s.shortcuts = s.shortcuts[:0]
	removed, removedHops, addedHops := 1, uint32(1), uint32(0)
	for side := range c.links {
		for _, l := range c.links[side][v] {
			removed, removedHops = removed+1, removedHops+l.hops
		}
	}
	for _, in := range c.links[incoming][v] {
		s.run(c, v, in)
		for _, out := range s.open {
			if weight := in.weight + out.weight; weight <= MaxWeight {
				s.shortcuts = append(s.shortcuts, shortcut{in.other, link{out.other, v, weight, in.hops + out.hops}})
				addedHops += in.hops + out.hops
			}
		}
	}
	return levelWeight*float32(c.level[v]) + float32(len(s.shortcuts))/float32(removed) +
		float32(addedHops)/float32(removedHops)
}

// run searches from the start of in, around v, until every arc out of v has a witness or none can be found.
func (s *witnessSearch) run(c *contraction, v int32, in link) {
	s.open = append(s.open[:0], c.links[outgoing][v]...)
	s.weight[in.other], s.weight[v] = 0, 0 // no path improves on zero, so none passes v
	s.reached = append(s.reached[:0], in.other, v)
	s.queue.clear()
	s.queue.put(in.other, 0, true)
	limit := s.closeWitnessed(in.weight)
	for settled := 0; s.queue.size > 0 && len(s.open) > 0 && settled < maxSettled; {
		weight, u := s.queue.pop()
		if weight > limit {
			break
		}
		if c.chosen[u] {
			weight++ // two vertices that go in one round must not be each other's witness
		}
		for _, l := range c.links[outgoing][u] {
			if next := weight + l.weight; next <= limit && next < s.weight[l.other] {
				isNew := s.weight[l.other] == unreached
				if isNew {
					s.reached = append(s.reached, l.other)
				}
				s.weight[l.other] = next
				s.queue.put(l.other, next, isNew)
			}
		}
		settled++
		if settled < 4 || settled%4 == 0 {
			limit = s.closeWitnessed(in.weight)
		}
	}
	s.closeWitnessed(in.weight)
	for _, u := range s.reached {
		s.weight[u] = unreached
	}
}

// closeWitnessed drops the open arcs that have a witness, and returns the greatest weight that another may have.
func (s *witnessSearch) closeWitnessed(inWeight uint32) (limit uint32) {
	open := s.open[:0]
	for _, out := range s.open {
		if s.weight[out.other] > inWeight+out.weight {
			open, limit = append(open, out), max(limit, inWeight+out.weight)
		}
	}
	s.open = open
	return limit
}

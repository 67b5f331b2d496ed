package rebalance

import "math"

// A circuit whose van is often full or empty has barriers that annealing crosses slowly. After a short
// anneal it is therefore kicked and descended instead, and the local optima are accepted as annealing would.
const (
	// hopHot and hopCold are its temperatures and kickSize the most that one kick adds, all in strides.
	hopHot, hopCold, kickSize = 1.1, 0.3, 5
	// hopsPerBatch take about as long as a batch of moves.
	hopsPerBatch = 2
)

// hopper is the state of one kick and descent.
type hopper struct {
	hopping bool
	// queue lists the stations whose legs have changed, and queued marks them.
	queue  []int32
	queued []bool
	saved  []stop
}

func (h *hopper) enqueue(station int32) {
	if !h.queued[station] {
		h.queued[station], h.queue = true, append(h.queue, station)
	}
}

// hop makes a batch of hops at a phase, from 0 to 1, of their cooling.
func (s *search) hop(phase float64) {
	if s.queued == nil {
		s.queued = make([]bool, len(s.sites))
	}
	if s.undone > 0 || s.excess > 0 {
		s.adopt(s.best.routes, nil)
	}
	if s.oneIn(8) {
		s.rotate()
	}
	stride := s.stride()
	s.prices = s.strictPrices()
	s.temperature = stride * hopHot * math.Pow(hopCold/hopHot, phase)
	s.hopping = true
	for range hopsPerBatch {
		s.saved = append(s.saved[:0], s.routes[0].stops...)
		before := s.time
		s.kick(kickSize * stride)
		s.descend(before)
		if s.undone > 0 || float64(s.time-before) > s.temperature*s.exponential() {
			s.adopt([][]stop{s.saved}, nil)
		}
	}
	s.hopping = false
}

// kick makes up to three random exchanges, each close to those before it.
func (s *search) kick(threshold float64) {
	s.threshold = threshold
	for kicks, tries := s.upTo(3), 300; kicks > 0 && tries > 0; tries-- {
		before := s.time
		if s.MaxVisits != 1 && s.oneIn(24) {
			s.share()
		} else if s.exchange() && s.time != before {
			kicks--
		}
	}
}

// descend improves the circuit around the queued stations. It gives up on getting back to the
// time that the circuit had before the kick, since the kick is then almost surely undone.
func (s *search) descend(before int64) {
	s.threshold = -1
	for len(s.queue) > 0 {
		i, last := s.below(len(s.queue)), len(s.queue)-1
		station := s.queue[i]
		s.queue[i] = s.queue[last]
		s.queue, s.queued[station] = s.queue[:last], false
		if s.time != before {
			s.improve(station)
		}
	}
}

// improve makes the first shortening move that it finds at a station's visits.
func (s *search) improve(station int32) {
	for id := s.sites[station].first; id != none; id = s.visits[id].next {
		v := s.visits[id]
		for way := int32(-1); way <= 1; way += 2 {
			s.made, s.depth = 0, 4
			s.reach = reach{shortest: 2, probes: 150, tries: 2, turns: true, patches: true}
			if s.chainFrom(v.cut(way), way, -1) || s.attractAny(v, way) {
				return
			}
		}
	}
}

// judgeAndQueue is judge for a hop: if the move is kept, the ends of its pieces are queued.
func (s *search) judgeAndQueue(pieces []piece) bool {
	mark := len(s.queue)
	for i := range pieces {
		if stops := s.stopsOf(&pieces[i]); len(stops) > 0 {
			if i > 0 {
				s.enqueue(stops[0].site)
			}
			if i+1 < len(pieces) {
				s.enqueue(stops[len(stops)-1].site)
			}
		}
	}
	if s.judge() {
		return true
	}
	for _, station := range s.queue[mark:] {
		s.queued[station] = false
	}
	s.queue = s.queue[:mark]
	return false
}

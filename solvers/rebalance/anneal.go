package rebalance

import "math"

// batch is the number of moves tried between readings of the clock.
const batch = 128

// prices turn a plan into one number, in units of working time.
type prices struct {
	// worth is the price of a unit of work left undone.
	worth float64
	// overtime is the surcharge on the first moment by which a route overruns. It doubles over each grace.
	overtime, grace float64
	temperature     float64
}

// strictPrices rank plans as the problem does: limits, then work undone, then time.
func (m *model) strictPrices() prices {
	return prices{worth: m.topWorth, overtime: m.topWorth * float64(m.work+1), grace: math.Inf(1)}
}

func (p *prices) cost(t timing) float64 {
	excess := float64(t.excess)
	return float64(t.time) + p.overtime*excess*(1+excess/p.grace)
}

// slope is the cost of one more unit of time on a route.
func (p *prices) slope(t timing) float64 {
	if t.excess == 0 {
		return 1
	}
	return 1 + p.overtime*(1+2*float64(t.excess)/p.grace)
}

// hope guesses what a new order of visits might gain by moving more bikes. It widens the test on driving alone.
func (s *search) hope() float64 {
	if s.undone == 0 {
		return 0
	}
	return s.worth * float64(min(int64(s.few()), s.undone))
}

// stride is the typical time from one visit to the next, which sets the scale of the temperature.
func (s *search) stride() float64 {
	return max(float64(s.driving)/float64(len(s.live)+1), float64(s.StopTime)/2, s.spacing)
}

// course is how far a search has come in its cooling.
type course struct {
	// zeal is the worth of work, in strides. Each steering changes it by the share rate.
	zeal, rate float64
	// moves counts those tried, and due is the count at which to steer again.
	moves, due int64
	// recent averages the plan's time, overtime surcharge and undone work since the last selection.
	recent struct{ cost, undone, samples float64 }
}

// anneal tries a batch of moves at a phase of cooling.
func (s *search) anneal(phase float64) {
	if s.moves >= s.due {
		s.due = s.moves + s.period()
		s.steer(phase)
		if s.rotates && s.oneIn(4) {
			s.rotate()
		}
	}
	for range batch {
		s.threshold = s.temperature * s.exponential()
		s.move()
	}
	s.moves += batch
	s.recent.cost += float64(s.time) + s.overtime*float64(s.excess)
	s.recent.undone += float64(s.undone)
	s.recent.samples++
}

// period is the number of moves between steerings.
func (s *search) period() int64 { return int64(max(4*len(s.live), batch)) }

// steer sets the prices for a phase of cooling, from 0 to 1; beyond that they are strict.
//
// The worth of work rises while some is undone and the vans have time, and falls
// otherwise. It so hovers about the value at which the plan is just complete, or the
// shifts just full, and the search crosses that edge freely in both directions.
func (s *search) steer(phase float64) {
	stride := s.stride()
	hot, cold := s.knob[2], s.knob[3]
	if phase >= 1 {
		s.prices = s.strictPrices()
		s.temperature = stride * cold / 4
		return
	}
	hot *= 1 + 40/float64(1+len(s.Stations)*len(s.Stations))*4
	s.temperature = stride * hot * math.Pow(cold/hot, min(phase/0.92, 1)) * math.Pow(0.25, max(phase-0.92, 0)/0.08)
	s.grace = stride * s.knob[4]
	s.overtime = s.knob[5] * math.Pow(s.knob[6], max(phase-0.8, 0)/0.2)
	allowed := s.knob[7] * s.temperature / s.overtime * float64(len(s.fleet))
	tolerated := max(s.knob[39]*float64(len(s.live))*(1-phase/0.85), 0)
	if float64(s.undone) > tolerated && float64(s.excess) <= allowed {
		s.zeal *= 1 + s.rate
	} else if s.Complete && tolerated < 1 {
		s.zeal /= 1 + s.rate*s.knob[9]
	} else {
		s.zeal /= 1 + s.rate
	}
	s.zeal = min(max(s.zeal, 1e-4/float64(s.topWeight), s.knob[21]), s.topWorth/stride)
	s.worth = s.zeal * stride
}

// move tries one random move.
func (s *search) move() {
	if len(s.live) == 0 {
		if s.Circuit && s.oneIn(4) {
			s.reopen()
			s.reload()
		}
		s.serve()
		return
	}
	k := s.below(int(s.knob[59]))
	kind := 0
	for k >= int(s.knob[40+kind]) {
		k -= int(s.knob[40+kind])
		kind++
	}
	ok := false
	switch kind {
	case 0:
		ok = s.levelChain()
	case 1:
		ok = s.freeChain()
	case 2:
		ok = s.exchange()
	case 3:
		ok = s.share()
	case 4:
		ok = s.serve()
	case 5:
		ok = s.vary()
	case 6:
		ok = s.omit()
	case 7:
		ok = s.adjust()
	case 9:
		ok = s.attract()
	case 10:
		ok = s.looseChain()
	case 8:
		ok = s.pair()
	case 11:
		if s.oneIn(2) {
			ok = s.reopen()
		} else {
			ok = s.reload()
		}
	}
	s.stats[kind][0]++
	if ok {
		s.stats[kind][1]++
	}
}

package rebalance

import "math"

// batch is the number of moves tried between readings of the clock.
const batch = 128

// hopeless is the zeal at which a search that has let work slip goes back to its best plan:
// a surplus and a shortage that have drifted far apart may never meet again.
const hopeless = 20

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

// cost is what a route would cost with that timing.
func (p *prices) cost(r *route, t timing) float64 {
	excess := float64(t.excess)
	return float64(t.time) + p.overtime*(1+r.pressure)*excess*(1+excess/p.grace)
}

// slope is the cost of one more unit of time on a route.
func (p *prices) slope(r *route) float64 {
	if r.excess == 0 {
		return 1
	}
	return 1 + p.overtime*(1+r.pressure)*(1+2*float64(r.excess)/p.grace)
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

// advance does a batch of work at a phase of cooling.
func (s *search) advance(phase float64) {
	switch {
	case !s.hops || phase >= 1 || s.best.undone > 0:
		s.anneal(phase)
	case phase < s.hopsFrom:
		s.anneal(phase / s.hopsFrom)
	default:
		s.hop((phase - s.hopsFrom) / (1 - s.hopsFrom))
		s.due = 0
	}
	s.moves += batch
	s.recent.cost += float64(s.time)
	if s.excess > 0 {
		s.recent.cost += s.overtime * float64(s.excess)
	}
	s.recent.undone += float64(s.undone)
	s.recent.samples++
}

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
}

// period is the number of moves between steerings.
func (s *search) period() int64 { return int64(max(4*len(s.live), batch)) }

// steer sets the prices for a phase of cooling, from 0 to 1; beyond that they are strict.
//
// The worth of work rises while some is undone and the vans have time, and falls
// otherwise. It so hovers about the value at which the plan is just complete, or the
// shifts just full, and the search crosses that edge freely in both directions.
func (s *search) steer(phase float64) {
	const (
		quenchFrom, quench = 0.92, 0.25 // the last of the cooling is quick
		// Overtime is cheap, so that routes can trade pieces, until it is made to vanish.
		overtime, grace, tightenFrom, tighten = 0.15, 15, 0.8, 600
		leeway                                = 0.025 // the share of a shift by which routes typically overrun, at most
	)
	stride := s.stride()
	if phase >= 1 {
		s.prices = s.strictPrices()
		s.temperature = stride * s.cold * quench
		return
	}
	hot := s.hot * (1 + 160/float64(1+len(s.Stations)*len(s.Stations))) // a handful of stations has only long moves
	s.temperature = stride * hot * math.Pow(s.cold/hot, min(phase/quenchFrom, 1)) * math.Pow(quench, max(phase-quenchFrom, 0)/(1-quenchFrom))
	s.grace = stride * grace
	s.overtime = max(overtime, s.temperature/(leeway*s.meanLimit)) * math.Pow(tighten, max(phase-tightenFrom, 0)/(1-tightenFrom))
	switch hasTime := s.press(s.temperature / s.overtime); {
	case s.undone > 0 && hasTime:
		s.zeal *= 1 + s.rate
	case s.Complete:
		s.zeal /= 1 + s.laxity*s.rate
	case phase < tightenFrom || s.undone == 0: // after that, the price of overtime does the trimming
		s.zeal /= 1 + s.rate
	}
	s.zeal = min(max(s.zeal, 1e-4/float64(s.topWeight)), s.topWorth/stride)
	s.worth = s.zeal * stride
	if s.Complete && s.undone > s.best.undone && s.zeal > hopeless {
		s.adopt(s.best.routes, nil)
	}
}

// press raises the price of overtime on routes that overrun by far more than is usual, and lets it
// fall back on others. It reports whether the fleet, those routes aside, overruns by no more than usual.
func (s *search) press(usual float64) bool {
	const far, most = 3, 1e6
	sum := 0.0
	for _, route := range s.fleet {
		r := &s.routes[route]
		sum += min(float64(r.excess), far*usual)
		if float64(r.excess) > far*usual {
			r.pressure = min((1+r.pressure)*(1+2*s.rate)-1, most)
		} else {
			r.pressure /= 1 + s.rate
		}
	}
	return sum <= usual*float64(len(s.fleet))
}

// move tries one random move.
func (s *search) move() {
	switch {
	case len(s.live) > 0:
		s.repertoire[s.below(len(s.repertoire))](s)
	case !s.Circuit || s.oneIn(2):
		s.serve()
	case s.oneIn(2):
		s.reopen()
	default:
		s.reload()
	}
}

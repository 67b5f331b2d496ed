package rebalance

import "math"

// penalties turn a plan into one number, in units of working time.
type penalties struct {
	// undone is the price of a unit of work left undone.
	undone float64
	// overtime is the surcharge on the first moment by which a route overruns. It has doubled at overtimeDoubling.
	overtime, overtimeDoubling float64
	// freeBreaks leaves the breaks out of the time. No one visit is worth a whole break, so while there
	// is a least worth of work, a route would otherwise never grow past the length at which it needs one.
	freeBreaks bool
}

// strictPenalties rank plans as the problem does: limits, then the objective, then time.
func (m *model) strictPenalties() penalties {
	return penalties{
		undone: m.topPrice(1), overtime: m.maxUndonePrice * float64(m.work+1), overtimeDoubling: math.Inf(1),
	}
}

// topPrice is the most time that a unit of work is worth, if the least worth of work is eased by that factor.
func (m *model) topPrice(eased float64) float64 {
	if m.TimeCost > 0 {
		return min(eased/m.TimeCost, m.maxUndonePrice)
	}
	return m.maxUndonePrice
}

// routeCost is what a route would cost with that timing.
func (p *penalties) routeCost(r *route, t timing) float64 {
	if p.freeBreaks {
		t.time -= t.rest
	}
	excess := float64(t.excess)
	return float64(t.time) + p.overtime*(1+r.surcharge)*excess*(1+excess/p.overtimeDoubling)
}

// marginalCost is the cost of one more unit of time on a route.
func (p *penalties) marginalCost(r *route) float64 {
	if r.timing.excess == 0 {
		return 1
	}
	return 1 + p.overtime*(1+r.surcharge)*(1+2*float64(r.timing.excess)/p.overtimeDoubling)
}

// annealer sets a search's temperature and penalties as it cools.
type annealer struct {
	model     *model
	state     *state
	penalties *penalties

	temperature float64
	// undonePrice is the price of undone work, in mean legs. Each update changes it by the share priceStep.
	undonePrice, priceStep float64
	// moves counts those tried, and nextUpdate is the count at which to update again.
	moves, nextUpdate int64
}

// period is the number of moves between updates.
func (a *annealer) period() int64 {
	return int64(max(a.model.params.movesPerUpdate*a.state.visits.count(), batch))
}

// update sets the temperature and the penalties for a phase of cooling, from 0 to 1. From 1 on they are strict.
//
// The price of undone work rises while there is some and the vans have time, and falls
// otherwise. It so hovers about the value at which the plan is just complete, or the
// shifts just full, and the search crosses that edge freely in both directions.
func (a *annealer) update(phase float64) {
	m, p, s := a.model, &a.model.params, a.state
	meanLeg := s.meanLeg()
	if phase >= 1 {
		*a.penalties = m.strictPenalties()
		a.temperature = meanLeg * p.lastTemperature * p.quenchFactor
		return
	}
	first := p.firstTemperature * (1 + p.smallProblemHeat/float64(1+len(m.Stations)*len(m.Stations)))
	cooling := math.Pow(p.lastTemperature/first, min(phase/(1-p.quenchShare), 1))
	a.temperature = meanLeg * first * cooling * finalRamp(phase, p.quenchShare, p.quenchFactor)

	overtime := max(p.overtimePrice, a.temperature/(p.usualOverrun*m.meanLimit))
	a.penalties.overtime = overtime * finalRamp(phase, p.tighteningShare, p.tighteningFactor)
	a.penalties.overtimeDoubling = meanLeg * p.overtimeDoubling
	hasTime := a.updateSurcharges(a.temperature / a.penalties.overtime)

	switch {
	case s.score.undone > 0 && hasTime:
		a.undonePrice *= 1 + a.priceStep
	case m.Complete:
		a.undonePrice /= 1 + p.incompleteOdds*a.priceStep
	case phase < 1-p.tighteningShare || s.score.undone == 0: // after that, the price of overtime trims the routes
		a.undonePrice /= 1 + a.priceStep
	}
	const negligiblePrice = 1e-4
	top := m.topPrice(math.Pow(p.firstWorthEasing, max(1-phase/p.worthEasingEnd, 0)))
	a.undonePrice = min(max(a.undonePrice, negligiblePrice/float64(m.maxWeight)), top/meanLeg)
	a.penalties.undone = a.undonePrice * meanLeg
	a.penalties.freeBreaks = m.TimeCost > 0 && phase < p.worthEasingEnd && s.best.score.undone > 0
	if m.Complete && s.score.undone > s.best.score.undone && a.undonePrice > p.restartPrice {
		s.restoreBest()
	}
}

// finalRamp is 1 until the last share of the cooling, and goes from there geometrically to factor.
func finalRamp(phase, share, factor float64) float64 {
	return math.Pow(factor, max(phase-(1-share), 0)/share)
}

// updateSurcharges raises the price of overtime on routes that overrun by far more than is usual, and lets it
// fall back on others. It reports whether the fleet, those routes aside, overruns by no more than usual.
func (a *annealer) updateSurcharges(usual float64) bool {
	const maxSurcharge = 1e6
	long, sum := a.model.params.longOverrun*usual, 0.0
	for _, route := range a.state.fleet {
		r := &a.state.routes[route]
		excess := float64(r.timing.excess)
		sum += min(excess, long)
		if excess > long {
			r.surcharge = min((1+r.surcharge)*(1+2*a.priceStep)-1, maxSurcharge)
		} else {
			r.surcharge /= 1 + a.priceStep
		}
	}
	return sum <= usual*float64(len(a.state.fleet))
}

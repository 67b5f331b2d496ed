package rebalance

import "math"

// iteratedSearch is iterated local search, for a circuit whose van is often full or empty. Annealing crosses the
// barriers of such a circuit slowly. Each step perturbs the circuit and descends to a local optimum, which is
// accepted as annealing would accept a move.
type iteratedSearch struct {
	moveContext
	kOpt       *kOptMoves
	swaps      *swapMoves
	quantities *quantityMoves

	queue stationQueue
	// saved is the circuit before the step.
	saved []stop
}

// stationQueue holds the stations whose legs have changed, at which the descent has yet to look.
type stationQueue struct {
	// active is set during the iterated local search. Otherwise the queue is empty.
	active   bool
	stations []int32
	queued   []bool // by site
}

func (q *stationQueue) add(station int32) {
	if !q.queued[station] {
		q.queued[station], q.stations = true, append(q.stations, station)
	}
}

func (q *stationQueue) take(index int) int32 {
	station, last := q.stations[index], len(q.stations)-1
	q.stations[index] = q.stations[last]
	q.stations, q.queued[station] = q.stations[:last], false
	return station
}

func (q *stationQueue) truncate(length int) {
	for _, station := range q.stations[length:] {
		q.queued[station] = false
	}
	q.stations = q.stations[:length]
}

// advance makes a batch of steps at a phase, from 0 to 1, of their cooling.
func (x *iteratedSearch) advance(phase float64) {
	s, p := x.state, &x.model.params
	if x.queue.queued == nil {
		x.queue.queued = make([]bool, len(s.sites))
	}
	if s.score.undone > 0 || s.excess > 0 {
		s.restoreBest()
	}
	if x.random.oneIn(8) {
		rotateCircuit(s, x.random)
	}
	meanLeg := s.meanLeg()
	*x.penalties = x.model.strictPenalties()
	temperature := meanLeg * p.ilsFirstTemperature * math.Pow(p.ilsLastTemperature/p.ilsFirstTemperature, phase)
	x.queue.active = true
	for range p.ilsSteps {
		x.saved = append(x.saved[:0], s.routes[0].stops...)
		before := s.score.time
		x.perturb(p.ilsPerturbation * meanLeg)
		x.descend(before)
		if s.score.undone > 0 || float64(s.score.time-before) > temperature*x.random.exponential() {
			s.set([][]stop{x.saved}, nil)
		}
	}
	x.queue.active = false
}

// perturb makes up to three random swaps, each close to those before it.
func (x *iteratedSearch) perturb(threshold float64) {
	x.acceptor.threshold = threshold
	for swaps, tries := x.random.upTo(3), 300; swaps > 0 && tries > 0; tries-- {
		before := x.state.score.time
		if x.model.MaxVisits != 1 && x.random.oneIn(24) {
			x.quantities.trySplit()
		} else if x.swaps.tryRandom() && x.state.score.time != before {
			swaps--
		}
	}
}

// descend improves the circuit around the queued stations. It gives up on getting back to the
// time that the circuit had before, since the perturbation is then almost surely undone.
func (x *iteratedSearch) descend(before int64) {
	x.acceptor.threshold = -1
	for len(x.queue.stations) > 0 {
		station := x.queue.take(x.random.below(len(x.queue.stations)))
		if x.state.score.time != before {
			x.improve(station)
		}
	}
}

// improve makes the first shortening move that it finds at a station's visits.
func (x *iteratedSearch) improve(station int32) {
	visits := x.state.visits.byID
	for id := x.state.sites[station].firstVisit; id != none; id = visits[id].next {
		for dir := int32(-1); dir <= 1; dir += 2 {
			if x.kOpt.tryImproving(visits[id], dir) || x.swaps.tryEachNeighbour(visits[id], dir) {
				return
			}
		}
	}
}

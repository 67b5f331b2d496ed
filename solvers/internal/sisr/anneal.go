package sisr

import "math"

// cooling is one run of annealing, between two readings.
type cooling struct {
	start, end float64
	// hot and cold are the first and last temperatures, in steps of the scale.
	hot, cold float64
	scale     scale
	// fresh starts from a new first plan instead of the best. shared has the threads work on one plan together.
	fresh, shared bool
	// overload lets routes be overloaded, where the model allows it.
	overload bool
	// selective says that not all work fits, so that the search must choose what to leave.
	selective bool
}

// batch is how many iterations go between two readings of the budget.
const batch = 4

// anneal follows the cooling up to a reading.
func (w *worker) anneal(c cooling, until float64) {
	w.scale, w.bankChance, w.fleetChance = c.scale, params.Ruin.BankChance, params.Ruin.FleetChance
	w.setPenalties(params.Penalties.Base * w.scale.jobCost)
	if w.Overloadable && c.overload && !c.selective && !w.large() {
		w.Overload = params.Penalties.FirstOverload * w.scale.jobCost / w.scale.jobRoom
	}
	const revalueEvery = 0.02
	// served is when the plan last served as much as the best.
	served, revalue := 0.0, 0.0
	reading, progress, temperature := -1.0, 0.0, 0.0
	for ; w.done < until; w.tick(batch) {
		if w.done != reading {
			reading, progress = w.done, max(w.done-c.start, 0)/(c.end-c.start)
			temperature = w.scale.step * c.hot * math.Pow(c.cold/c.hot, progress)
		}
		if c.selective && progress >= revalue {
			w.penaliseByWorth(progress)
			revalue = progress + revalueEvery
		}
		for range batch {
			w.iterate(temperature)
		}
		if !c.selective {
			w.adjustPenalties(progress)
			w.adjustOverload()
		}
		switch {
		case w.Missed <= w.best.Missed || c.selective || w.partial:
			served = progress
		case progress-served > params.Schedule.RestartAfter:
			w.load(&w.best)
			served = progress
		}
	}
	w.unload()
	if !c.selective || until == c.end {
		w.fill(until + (1-params.Schedule.End)/3)
	}
}

// iterate ruins and recreates once, and keeps the result if annealing at the temperature accepts it.
// The threshold is drawn first, so that a recreate that cannot meet it stops early.
func (w *worker) iterate(temperature float64) {
	// slack is how much the jobs that are still queued may cost, on a route or in the bank.
	slack := w.value() - temperature*math.Log(1-w.Rand.Float())
	openRoute := w.perturb()
	w.enqueueRemoved()
	slack -= w.value()
	for _, q := range w.queue {
		slack += w.penaltyOf(q.job, q.banked)
	}
	slack = w.recreate(slack, openRoute)
	w.clearQueue()
	if slack < 0 {
		w.Undo()
		return
	}
	pooling := w.team.pooling != poolNothing && w.Cost < w.team.best.Cost*(1+w.scale.poolMargin)
	for _, route := range w.Touched {
		if w.Changed(route) && (w.Several || w.scale.busyStops) {
			w.Polish(route)
		}
		if w.Changed(route) && pooling {
			w.collect(route)
		}
	}
	w.accept()
}

// perturb is the first half of an iteration. It reports whether the recreate should open a route.
func (w *worker) perturb() (openRoute bool) {
	tune := &params.Ruin
	if w.Rand.Chance(w.fleetChance) {
		return w.changeFleet()
	}
	if w.HasWarehouses() && w.Used > 0 && w.Rand.Chance(tune.TripChance) && w.moveTrips() {
		return false
	}
	w.ruin()
	if w.Supplied && len(w.Touched) > 1 && w.Rand.Chance(tune.CrossChance) {
		w.Cross(w.Touched[0], w.Touched[1])
	}
	if len(w.Kinds) > 1 && len(w.Touched) > 0 && w.Rand.Chance(tune.KindChance) {
		w.changeKind(w.Touched[w.Rand.Below(len(w.Touched))])
	}
	return false
}

// value is the cost of the routes with the penalty for their overloading.
func (w *worker) value() float64 { return w.Cost + w.Overload*float64(w.Excess) }

// accept commits, and keeps the plan if it is the best so far.
func (w *worker) accept() {
	w.routes = append(w.routes[:0], w.Touched...)
	w.Commit()
	if w.Better(w.Score, w.best.Score) {
		w.best.Take(w.Score, w.Routes)
	}
}

// unload moves jobs from overloaded routes to the bank until all fit, and forbids overloading.
func (w *worker) unload() {
	for route := int32(0); w.Excess > 0; route++ {
		for w.Routes[route].Overloaded() {
			w.Remove(route, w.jobAt(route, w.randomPosition(route)))
		}
	}
	w.Overload = 0
	w.Commit()
}

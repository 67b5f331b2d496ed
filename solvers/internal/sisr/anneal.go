package sisr

import (
	"math"
)

// cooling is one run of annealing, between two readings.
type cooling struct {
	start, end float64
	// hot and cold are the first and last temperatures, in steps of the scale.
	hot, cold float64
	scale
	// afresh starts from a new first plan instead of the best. shared has the threads work on one plan together.
	afresh, shared bool
	// strict keeps routes from being overloaded.
	strict bool
	// selective says that not all work fits, so that the search must choose what to leave.
	selective bool
}

const (
	// batch is how many iterations go between two readings of the lane.
	batch = 4
	// annealFocus and fleetChance are a worker's focus and fleetChance while it anneals.
	annealFocus, fleetChance = 0.2, 0.03
)

// anneal follows the cooling up to a reading.
func (w *worker) anneal(c cooling, until float64) {
	w.scale, w.focus, w.fleetChance = c.scale, annealFocus, fleetChance
	w.setPrices(basePrice * w.jobCost)
	if w.Overloadable && !c.strict && !c.selective && !w.crowded() {
		w.Overload = firstOverload * w.jobCost / w.jobRoom
	}
	const repriceEvery = 0.02
	// whole is when the plan last served as much as the best. After astray of the cooling without, it goes back there.
	const astray = 0.25
	whole := 0.0
	for reprice := 0.0; w.done < until; w.tick(batch) {
		progress := max(w.done-c.start, 0) / (c.end - c.start)
		if c.selective && progress >= reprice {
			w.priceByWorth(progress)
			reprice = progress + repriceEvery
		}
		temperature := w.step * c.hot * math.Pow(c.cold/c.hot, progress)
		for range batch {
			w.iterate(temperature)
		}
		if !c.selective {
			w.adjustPrices(progress)
			w.adjustOverload()
		}
		switch {
		case w.Missed <= w.best.Missed || c.selective || w.partial:
			whole = progress
		case progress-whole > astray:
			w.load(&w.best)
			whole = progress
		}
	}
	w.unload()
	if !c.selective || until == c.end {
		w.fill(until + (1-searchEnd)/3)
	}
}

// iterate ruins and recreates once, and keeps the result if annealing at the temperature accepts it.
// The threshold is drawn first, so that a recreate that cannot meet it stops early.
func (w *worker) iterate(temperature float64) {
	const crossChance = 0.1
	// slack is how much the jobs that are still queued may cost, on a route or in the bank.
	slack := w.value() - temperature*math.Log(1-w.Rand.Float())
	fresh := false
	if w.Rand.Chance(w.fleetChance) {
		fresh = w.changeFleet()
	} else if w.ruin(); w.OnBoard && len(w.Touched) > 1 && w.Rand.Chance(crossChance) {
		w.Cross(w.Touched[0], w.Touched[1])
	}
	w.enqueueRemoved()
	slack -= w.value()
	for _, q := range w.queue {
		slack += w.priceOf(q.job, q.banked)
	}
	slack = w.recreate(slack, fresh)
	w.clearQueue()
	if slack < 0 {
		w.Undo()
		return
	}
	pooling := w.team.pooling && w.Cost < w.team.best.Cost*(1+w.poolMargin)
	for _, route := range w.Touched {
		if w.Changed(route) && (w.Several || w.busyStops) {
			w.Polish(route)
		}
		if w.Changed(route) && pooling {
			w.collect(route)
		}
	}
	w.accept()
}

// value is the cost of the routes with the price of their overloading.
func (w *worker) value() float64 { return w.Cost + w.Overload*float64(w.Excess) }

// accept commits, and keeps the plan if it is the best so far.
func (w *worker) accept() {
	w.routes = append(w.routes[:0], w.Touched...)
	w.Commit()
	for i := 0; i < len(w.routes) && w.team.meet != nil; i++ {
		w.team.show(w.routes[i], &w.Routes[w.routes[i]])
	}
	if w.Better(w.Score, w.best.Score) {
		w.best.Take(w.Score, w.Routes)
	}
}

// unload moves jobs from overloaded routes to the bank until all fit, and forbids overloading.
func (w *worker) unload() {
	for route := int32(0); w.Excess > 0; route++ {
		for w.Routes[route].Overloaded() {
			work := w.Work(route)
			w.Remove(route, w.Nodes[work[w.Rand.Below(len(work))].Node].Job)
		}
	}
	w.Overload = 0
	w.Commit()
}

package sisr

import (
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// recreate inserts the queued jobs, or leaves them in the bank where that is cheaper,
// and returns what is left of the slack. It gives up once that is negative.
func (w *worker) recreate(slack float64, openRoute bool) float64 {
	tune := &params.Recreate
	w.sortQueue()
	heavyChance := tune.HeavyChance
	if w.team.pooling == poolTrips {
		heavyChance = tune.TripsHeavyChance
	}
	w.Blink = tune.Blink
	if w.Rand.Chance(heavyChance) {
		w.Blink = tune.HeavyBlink
	}
	for i := 0; i < len(w.queue) && slack >= 0; i++ {
		job, before := w.queue[i].job, w.value()
		if openRoute && i == 0 && w.Used < w.MostRoutes {
			w.openRoute(job)
		}
		w.place(job, min(slack, w.penaltyOf(job, w.Missing[job])))
		slack -= w.value() - before + w.penaltyOf(job, w.Missing[job])
	}
	return slack
}

// openRoute puts the job on an idle vehicle of any kind, whatever that costs.
// Cheapest insertion alone would never start a route that pays only once it has several jobs.
func (w *worker) openRoute(job int32) {
	if route := w.Spare(w.Rand.Below(len(w.Kinds))); route != routing.None {
		w.PlaceOn(job, route)
	}
}

// large reports whether the plan is so large that a job is tried only on the routes that pass near it.
func (w *worker) large() bool {
	return w.Used > params.Recreate.ManyRoutes || len(w.Jobs) > params.Recreate.ManyJobs
}

// place inserts as much of the job as it can for no more than the budget.
func (w *worker) place(job int32, budget float64) {
	if w.large() {
		w.PlaceAmong(job, budget, w.routesNear)
	} else {
		w.Place(job, budget)
	}
}

// routesNear lists the routes that this iteration changed, and some that call near the job's nodes.
func (w *worker) routesNear(job int32) []int32 {
	tune := &params.Recreate
	w.routes = w.routes[:0]
	list := func(route int32) {
		if route != routing.None && !w.listed[route] && !w.Routes[route].Idle() {
			w.listed[route], w.routes = true, append(w.routes, route)
		}
	}
	listAt := func(site int32) {
		nodes := w.NodesAt[site]
		offset := w.Rand.Below(len(nodes))
		for i := range min(len(nodes), tune.NearNodes) {
			list(w.Home(w.Nodes[nodes[(offset+i)%len(nodes)]].Job))
		}
	}
	for _, route := range w.Touched {
		list(route)
	}
	// A job with a source has only one end of its own.
	for range min(w.Jobs[job].Drop-w.Jobs[job].First+1, 2) {
		site, enough := w.Nodes[w.nodeOf(job)].Site, len(w.routes)+tune.NearRoutes
		listAt(site)
		for i, other := range w.Neighbours[site] {
			if len(w.routes) >= enough || i == tune.NearSites {
				break
			}
			listAt(other)
		}
	}
	for _, route := range w.routes {
		w.listed[route] = false
	}
	return w.routes
}

package sisr

import (
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// recreate inserts the queued jobs, or leaves them in the bank where that is cheaper, and
// returns what is left of the slack. It gives up once that is negative. If fresh, the first job opens a route.
func (w *worker) recreate(slack float64, fresh bool) float64 {
	// Now and then a recreate overlooks much more than usual, which small problems need to reach every plan.
	const blink, heavyBlink, heavyChance = 0.01, 0.25, 0.03
	w.sortQueue()
	if w.Blink = blink; w.Rand.Chance(heavyChance) {
		w.Blink = heavyBlink
	}
	for i, q := range w.queue {
		before := w.value()
		if fresh && i == 0 && w.Used < w.MostRoutes {
			w.openRoute(q.job)
		}
		w.place(q.job, min(slack, w.priceOf(q.job, w.Missing[q.job])))
		if slack -= w.value() - before + w.priceOf(q.job, w.Missing[q.job]); slack < 0 {
			break
		}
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

// crowded reports whether the plan is so large that a job is tried only on the routes that pass near it.
func (w *worker) crowded() bool {
	const manyRoutes, manyJobs = 110, 2000
	return w.Used > manyRoutes || len(w.Jobs) > manyJobs
}

// place inserts as much of the job as it can for no more than the budget.
func (w *worker) place(job int32, budget float64) {
	if w.crowded() {
		w.PlaceAmong(job, budget, w.routesNear)
	} else {
		w.Place(job, budget)
	}
}

// routesNear lists the routes that this iteration changed, some that call near the job's nodes, and the spares.
func (w *worker) routesNear(job int32) []int32 {
	const routesPerNode, nodesPerSite, mostSites = 5, 5, 24
	w.routes = w.routes[:0]
	list := func(route int32) {
		if route != routing.None && !w.listed[route] && !w.Routes[route].Idle() {
			w.listed[route], w.routes = true, append(w.routes, route)
		}
	}
	listAt := func(site int32) {
		nodes := w.NodesAt[site]
		offset := w.Rand.Below(len(nodes))
		for i := range min(len(nodes), nodesPerSite) {
			list(w.Home(w.Nodes[nodes[(offset+i)%len(nodes)]].Job))
		}
	}
	for _, route := range w.Touched {
		list(route)
	}
	for range 2 {
		site, enough := w.Nodes[w.nodeOf(job)].Site, len(w.routes)+routesPerNode
		listAt(site)
		for i, other := range w.Neighbours[site] {
			if len(w.routes) >= enough || i == mostSites {
				break
			}
			listAt(other)
		}
	}
	for _, route := range w.routes {
		w.listed[route] = false
	}
	w.routes = w.AppendSpares(w.routes)
	return w.routes
}

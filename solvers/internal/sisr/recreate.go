package sisr

import (
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// recreate inserts the queued jobs, or leaves them in the bank where that is cheaper, and
// returns what is left of the slack. It gives up once that is negative. If fresh, the first job opens a route.
func (w *worker) recreate(slack float64, fresh bool) float64 {
	w.sortQueue()
	w.Blink = K[6]
	if w.Rand.Chance(K[7]) {
		w.Blink = 0.25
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
	if !w.crowded() {
		w.Place(job, budget)
	} else {
		w.PlaceAmong(job, budget, w.routesNear)
	}
}

// routesNear lists the routes that this iteration changed, some that call near the job's nodes, and the spares.
func (w *worker) routesNear(job int32) []int32 {
	const routesPerNode, nodesPerSite = 5, 6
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
		for _, other := range w.team.neighbours[site] {
			if len(w.routes) >= enough {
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

// sortQueue puts the queue in one of several orders, chosen at random.
func (w *worker) sortQueue() {
	const orders = 11
	order := w.Rand.Below(orders)
	if w.Windows && w.Rand.Chance(K[8]) {
		order = orders + w.Rand.Below(3)
	}
	byPrice := w.Rand.Chance(K[9])
	depot := int32(w.Stops)
	for i := range w.queue {
		q := &w.queue[i]
		job := &w.Jobs[q.job]
		first, drop := &w.Nodes[job.First], &w.Nodes[job.Drop]
		switch {
		case byPrice:
			q.key = -w.price[q.job] * (1 + w.Rand.Float())
		case order < 4:
			q.key = w.Rand.Float()
		case order < 8 && w.OnBoard:
			q.key = -float64(job.Size.Room+job.Size.Weight+job.Size.Volume) * float64(w.Missing[q.job])
		case order < 6:
			q.key = -float64(job.Size.Room+job.Size.Weight+job.Size.Volume) * float64(w.Missing[q.job]) * (1 + w.Rand.Float()/4)
		case order < 8:
			q.key = -float64(w.Distance(first.Site, drop.Site)) * float64(job.Drop-job.First)
		case order < 10:
			q.key = -float64(w.Distance(depot, first.Site) + w.Distance(depot, drop.Site))
		case order < orders:
			q.key = float64(w.Distance(depot, first.Site) + w.Distance(depot, drop.Site))
		case order == orders:
			q.key = float64(first.Close - first.Open + drop.Close - drop.Open)
		case order == orders+1:
			q.key = float64(first.Open)
		default:
			q.key = -float64(drop.Close)
		}
	}
	// The queue is so short that insertion sort is much the quickest.
	for i, q := range w.queue {
		for ; i > 0 && w.queue[i-1].key > q.key; i-- {
			w.queue[i] = w.queue[i-1]
		}
		w.queue[i] = q
	}
}

package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// recreate inserts the queued jobs, or leaves them in the bank where that is cheaper, and
// returns what is left of the slack. It gives up once that is negative.
func (w *worker) recreate(slack float64) float64 {
	w.sortQueue()
	w.Blink = K[6]
	if w.Rand.Chance(K[7]) {
		w.Blink = 0.25
	}
	for _, q := range w.queue {
		before := w.Cost
		w.place(q.job, min(slack, w.priceOf(q.job, w.Missing[q.job])), false)
		if slack -= w.Cost - before + w.priceOf(q.job, w.Missing[q.job]); slack < 0 {
			break
		}
	}
	return slack
}

// manyRoutes is the number of routes above which a job is tried only on those that pass near it.
const manyRoutes = 110

// place inserts as much of the job as it can for no more than the budget. If thorough, it tries every route before it gives up.
func (w *worker) place(job int32, budget float64, thorough bool) {
	// Ties go to serving the job, even if the budget is nothing.
	budget += 0.5
	in := &w.in
	for w.Missing[job] > 0 {
		in.Reset(job, w.Missing[job], budget)
		everywhere := w.Used <= manyRoutes && len(w.Jobs) <= 2000
		if !everywhere {
			for _, route := range w.routesNear(job) {
				w.Try(in, route)
			}
			everywhere = thorough && (in.Route == routing.None || w.Routes[in.Route].Idle())
		}
		if everywhere {
			w.TryAll(in)
		}
		if in.Units > 1 {
			if everywhere {
				w.allRoutes()
			}
			w.Divide(in, w.routes)
		}
		if in.Route == routing.None {
			return
		}
		budget -= in.Cost
		w.Apply(in)
	}
}

// allRoutes lists every route that is open to insertions.
func (w *worker) allRoutes() {
	w.routes = w.routes[:0]
	for kind := range w.Kinds {
		w.routes = append(w.routes, w.InUse(kind)...)
	}
	w.listSpares()
}

func (w *worker) listSpares() {
	for kind := 0; kind < len(w.Kinds) && w.Used < w.MostRoutes; kind++ {
		if route := w.Spare(kind); route != routing.None {
			w.routes = append(w.routes, route)
		}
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
	w.listSpares()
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
	slices.SortFunc(w.queue, func(a, b waiting) int { return cmp.Compare(a.key, b.key) })
}

// construct inserts what is in the bank, the worthiest first, and marks the jobs that are hopeless.
func (w *worker) construct() {
	// So few jobs are always inserted, however short the time.
	const atLeast = 200
	jobs := slices.Clone(w.Bank)
	w.Rand.Shuffle(jobs)
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(w.Jobs[b].Worth, w.Jobs[a].Worth) })
	probe, start := routing.NewProbe(w.Model), w.lane.Done()
	w.Blink = 0
	for i, job := range jobs {
		done := w.lane.Tick(0)
		if done >= 1 && i >= atLeast {
			break
		}
		w.place(job, routing.Infinite, done-start < (1-start)/2 || i < atLeast)
		w.Commit()
		w.team.hopeless[job] = w.Missing[job] == w.Jobs[job].Units && !probe.Possible(job)
	}
}

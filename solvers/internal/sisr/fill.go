package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// construct builds the first plan, and marks the jobs that are hopeless.
func (w *worker) construct() {
	var start, compact routing.Snapshot
	start.Take(w.Score, w.Routes)
	asked := len(w.Bank)
	w.insertAll(w.bySite(slices.Clone(w.Bank)), 1)
	// Going from site to site gives compact routes, but if the fleet runs out it leaves
	// a whole district. Then the jobs that pay best, in all districts, should go first. That
	// plan is the better start even if it serves a little less, but not if time ran out on it.
	if left := len(w.Bank); left > asked/50 && w.done < 0.2 {
		compact.Take(w.Score, w.Routes)
		w.Load(&start)
		jobs := w.byYield(slices.Clone(w.Bank))
		w.bySite(jobs[:(asked-left)*9/10])
		if w.insertAll(jobs, 0.6); w.Missed > compact.Missed+compact.Missed/4 {
			w.Load(&compact)
		}
	}
	probe := routing.NewProbe(w.Model)
	for i, job := range w.Bank {
		if w.tick(0); w.done >= 1 && i >= routing.Always {
			return
		}
		w.team.hopeless[job] = w.Missing[job] == w.Jobs[job].Units && !probe.Possible(job)
	}
}

// bySite sorts jobs by the sites that they belong to.
func (w *worker) bySite(jobs []int32) []int32 {
	sites := make([]int32, len(w.Jobs))
	for _, job := range jobs {
		first, drop := w.Nodes[w.Jobs[job].First].Site, w.Nodes[w.Jobs[job].Drop].Site
		if sites[job] = drop; len(w.NodesAt[first]) < len(w.NodesAt[drop]) {
			sites[job] = first
		}
	}
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(sites[a], sites[b]) })
	return jobs
}

// byYield sorts jobs by falling worth for their effort, which counts their stops and their bulk. Equals come at random.
func (w *worker) byYield(jobs []int32) []int32 {
	const stopsPerLoad = 6
	yields, room := make([]float64, len(w.Jobs)), float64(max(w.Kinds[0].Capacity.Room, 1))
	for _, job := range jobs {
		j := &w.Jobs[job]
		yields[job] = float64(j.Worth) / (float64(j.Drop-j.First+1) + stopsPerLoad*float64(j.Size.Room)*float64(j.Units)/room)
	}
	w.Rand.Shuffle(jobs)
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(yields[b], yields[a]) })
	return jobs
}

// fill inserts whatever in the bank fits: by yield if some must be left, else at random.
func (w *worker) fill(until float64) {
	jobs := slices.Clone(w.Bank)
	if w.team.best.Missed > 0 {
		w.byYield(jobs)
	} else {
		w.Rand.Shuffle(jobs)
	}
	w.insertAll(jobs, until)
	w.accept()
}

// insertAll inserts the jobs at any cost. Once half the time until the given reading is gone it looks only at nearby routes.
func (w *worker) insertAll(jobs []int32, until float64) {
	hurry := (w.done + until) / 2
	w.Blink = 0
	for i, job := range jobs {
		if w.tick(0); w.done >= until && i >= routing.Always {
			break
		}
		var choose func(int32) []int32
		if w.done >= hurry && i >= routing.Always {
			choose = w.routesNear
		}
		for w.PlaceAmong(job, routing.Infinite, choose) && w.done < until {
			w.tick(0)
		}
		w.Commit()
	}
}

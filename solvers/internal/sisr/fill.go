package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// construct builds the first plan, and marks the jobs that are impossible.
func (w *worker) construct() {
	var start, compact routing.Snapshot
	start.Take(w.Score, w.Routes)
	asked := len(w.Bank)
	order := w.onBoardFirst(w.bySite(slices.Clone(w.Bank)))
	if w.Supplied && w.HasWarehouses() && w.Used == 0 {
		w.buildTrips(order)
	}
	w.insertAll(order, 1)
	// Going from site to site gives compact routes, but if the fleet runs out it leaves
	// a whole district. Then the jobs that pay best, in all districts, should go first. That
	// plan is the better start even if it serves a little less, but not if time ran out on it.
	if left := len(w.Bank); left > asked/50 && w.done < 0.2 {
		compact.Take(w.Score, w.Routes)
		w.Load(&start)
		jobs := w.byYield(slices.Clone(w.Bank))
		w.bySite(jobs[:(asked-left)*9/10])
		w.insertAll(w.onBoardFirst(jobs), 0.6)
		if w.Missed > compact.Missed+compact.Missed/4 {
			w.Load(&compact)
		}
	}
	probe := routing.NewProbe(w.Model)
	for i, job := range w.Bank {
		w.tick(0)
		if w.done >= 1 && i >= routing.Always {
			return
		}
		w.team.impossible[job] = w.Missing[job] == w.Jobs[job].Units && !probe.Possible(job)
	}
}

// onBoardFirst moves to the front the jobs whose goods are on board already. They may be on a vehicle under way.
func (w *worker) onBoardFirst(jobs []int32) []int32 {
	rank := func(job int32) int {
		if w.Jobs[job].Source == routing.AtStart {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	return jobs
}

// bySite sorts jobs by the sites that they belong to.
func (w *worker) bySite(jobs []int32) []int32 {
	sites := make([]int32, len(w.Jobs))
	for _, job := range jobs {
		first, drop := w.Nodes[w.Jobs[job].First].Site, w.Nodes[w.Jobs[job].Drop].Site
		sites[job] = drop
		if len(w.NodesAt[first]) < len(w.NodesAt[drop]) {
			sites[job] = first
		}
	}
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(sites[a], sites[b]) })
	return jobs
}

// byYield sorts jobs by falling worth for their effort, which counts stops and bulk. Equals come at random.
func (w *worker) byYield(jobs []int32) []int32 {
	const stopsPerLoad = 6
	yields, room := make([]float64, len(w.Jobs)), float64(max(w.Kinds[0].Capacity.Room, 1))
	for _, job := range jobs {
		j := &w.Jobs[job]
		bulk := float64(j.Size.Room) * float64(j.Units) / room
		yields[job] = float64(j.Worth) / (float64(j.Drop-j.First+1) + stopsPerLoad*bulk)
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

// insertAll inserts the jobs at any cost. After half the time until the given reading, it tries only nearby routes.
func (w *worker) insertAll(jobs []int32, until float64) {
	hurry := (w.done + until) / 2
	w.Blink = 0
	for i, job := range jobs {
		w.tick(0)
		if w.done >= until && i >= routing.Always {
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

package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// buildTrips begins a first plan trip by trip. The farthest job that is left opens
// a trip, which then takes the jobs around it. Jobs that have no source stay in the bank.
func (w *worker) buildTrips(jobs []int32) {
	distances := make([]int64, len(w.Jobs))
	jobs = slices.DeleteFunc(slices.Clone(jobs), func(job int32) bool { return w.Jobs[job].Source == routing.None })
	for _, job := range jobs {
		distances[job] = w.Distance(w.Jobs[job].Origin, w.Nodes[w.Jobs[job].Drop].Site)
	}
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(distances[b], distances[a]) })
	for _, job := range w.onBoardFirst(jobs) {
		w.tick(0)
		if w.done >= params.Recreate.BuildEnd {
			return
		}
		if w.Missing[job] == 0 {
			continue
		}
		before := w.Cost
		w.Place(job, routing.Infinite)
		if route := w.Home(job); route != routing.None && w.Jobs[job].Source != routing.AtStart {
			w.growTrip(route, job, (w.Cost-before)*params.Recreate.BuildShare)
		}
		w.Commit()
	}
}

// growTrip adds to the route the jobs of the same source that are near the first, then
// those that are near them, and so on. Each must cost less than the budget.
func (w *worker) growTrip(route, first int32, budget float64) {
	var in routing.Insertion
	w.jobs = append(w.jobs[:0], first)
	for i, looks := 0, 0; i < len(w.jobs) && looks < params.Recreate.BuildLooks; i++ {
		for _, site := range w.Neighbours[w.Nodes[w.Jobs[w.jobs[i]].Drop].Site] {
			for _, node := range w.NodesAt[site] {
				job := w.Nodes[node].Job
				looks++
				if w.Missing[job] == 0 || w.Jobs[job].Source != w.Jobs[first].Source {
					continue
				}
				in.Reset(job, w.Missing[job], budget)
				w.Try(&in, route)
				if in.Route != routing.None {
					w.Apply(&in)
					w.jobs, looks = append(w.jobs, job), 0
				}
			}
		}
	}
}

package sisr

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// rejoin undoes every split that saves nothing. It puts a request that travels in parts
// on one vehicle, or failing that each of its lines, wherever that costs no more.
func (w *worker) rejoin() {
	// carriers lists the route of each delivery of each request.
	carriers := make([][]int32, len(w.Problem.Requests))
	for route := range int32(len(w.Routes)) {
		for _, v := range w.Work(route) {
			if job := w.Nodes[v.Node].Job; job != routing.None && v.Node == w.Jobs[job].Drop {
				request := w.Jobs[job].Lines[0].Request
				carriers[request] = append(carriers[request], route)
			}
		}
	}
	jobsOf := make([][]int32, len(carriers))
	for job := range w.Jobs {
		request := w.Jobs[job].Lines[0].Request
		jobsOf[request] = append(jobsOf[request], int32(job))
	}
	w.Blink = 0
	tried := 0
	for request, jobs := range jobsOf {
		routes := slices.Compact(slices.Clone(carriers[request]))
		if len(routes) < 2 && len(carriers[request]) < 2 {
			continue
		}
		w.tick(0)
		if w.done >= 1 && tried >= routing.Always {
			return
		}
		tried++
		if !w.rejoinOnAny(routes, jobs) && len(jobs) > 1 {
			for i := range jobs {
				w.rejoinOnAny(routes, jobs[i:i+1])
			}
		}
	}
}

// rejoinOnAny moves the jobs from the routes to the first of them that takes them
// whole with no loss, and reports whether one did.
func (w *worker) rejoinOnAny(routes, jobs []int32) bool {
	const mostTargets = 4
	before := w.Score
	for _, target := range routes[:min(len(routes), mostTargets)] {
		for _, route := range routes {
			w.Remove(route, jobs...)
		}
		for _, job := range jobs {
			w.PlaceOn(job, target)
		}
		if !w.Better(before, w.Score) {
			w.Commit()
			return true
		}
		w.Undo()
	}
	return false
}

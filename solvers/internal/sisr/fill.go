package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// construct builds the first plan, and marks the jobs that are hopeless.
func (w *worker) construct() {
	w.fill(1)
	probe := routing.NewProbe(w.Model)
	for i, job := range w.Bank {
		if w.tick(0); w.done >= 1 && i >= routing.Always {
			return
		}
		w.team.hopeless[job] = w.Missing[job] == w.Jobs[job].Units && !probe.Possible(job)
	}
}

// fill inserts whatever in the bank fits, at any cost, the worthiest first. Once half
// the time until the given reading is gone it looks only at nearby routes.
func (w *worker) fill(until float64) {
	jobs := slices.Clone(w.Bank)
	w.Rand.Shuffle(jobs)
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(w.Jobs[b].Worth, w.Jobs[a].Worth) })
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
	w.accept()
}

// rejoin puts each request that travels in parts on one vehicle, with one pickup for each line, wherever that costs no more.
func (w *worker) rejoin() {
	carriers := make([][]int32, len(w.Problem.Requests))
	for route := range int32(len(w.Routes)) {
		for _, v := range w.Work(route) {
			if job := &w.Jobs[w.Nodes[v.Node].Job]; v.Node == job.Drop {
				carriers[job.Request] = append(carriers[job.Request], route)
			}
		}
	}
	w.Blink = 0
	tried := 0
	for first, end := 0, 0; first < len(w.Jobs); first = end {
		request := w.Jobs[first].Request
		var jobs []int32
		for ; end < len(w.Jobs) && w.Jobs[end].Request == request; end++ {
			jobs = append(jobs, int32(end))
		}
		routes := slices.Compact(slices.Clone(carriers[request]))
		if len(routes) < 2 && len(carriers[request]) <= len(jobs) {
			continue
		}
		if w.tick(0); w.done >= 1 && tried >= routing.Always {
			return
		}
		tried++
		if !slices.ContainsFunc(routes, func(route int32) bool { return w.rejoinOn(route, jobs, routes) }) {
			// The lines must travel apart, but each may still go whole.
			for i := 0; i < len(jobs) && len(jobs) > 1; i++ {
				_ = slices.ContainsFunc(routes, func(route int32) bool { return w.rejoinOn(route, jobs[i:i+1], routes) })
			}
		}
	}
}

// rejoinOn moves the jobs from the routes to one of them, whole, unless that makes the plan worse.
func (w *worker) rejoinOn(target int32, jobs, routes []int32) bool {
	before := w.Score
	for _, route := range routes {
		w.Remove(route, jobs...)
	}
	for _, job := range jobs {
		w.PlaceOn(job, target)
	}
	if w.Better(before, w.Score) {
		w.Undo()
		return false
	}
	w.Commit()
	return true
}

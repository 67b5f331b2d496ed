package realloc

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
)

// A regrouping comes after so many steps, and may price so many routes. The last comes once this share of the budget is spent.
const (
	regroupSteps = 250
	regroupWork  = 20_000_000
	lastRegroup  = 0.95
)

// remember pools the routes that are new in next, if they keep within their room.
func (w *worker) remember(next solution) {
	for vehicle, route := range next.routes {
		if len(route) == 0 || slices.Equal(route, w.current.routes[vehicle]) {
			continue
		}
		var requests, nodes []int32
		var load int64
		for _, id := range route {
			if nodes, load = append(nodes, int32(id)), load+w.nodes[id].change.Room; w.nodes[id].line < 0 {
				requests = append(requests, int32(w.nodes[id].request))
			}
		}
		if v := &w.Vehicles[vehicle]; load <= v.Capacity.Room {
			w.met.Add(int32(v.Group), w.measure(v, route).cost, requests, nodes)
		}
	}
}

// regroupDue reports whether the next step is a regrouping, which needs a best plan that serves everything.
func (w *worker) regroupDue(done float64) bool {
	last := done >= lastRegroup && w.regroupedAt < lastRegroup
	if w.sinceRegroup++; len(w.Vehicles) == 1 || len(w.best.waiting) > 0 || w.sinceRegroup < regroupSteps && !last {
		return false
	}
	w.sinceRegroup, w.regroupedAt = 0, done
	return true
}

// regroup is the model's extreme case, as De Franceschi et al. describe it: every
// node is extracted and the sequences are whole routes, here those of earlier steps.
// It returns a solution that beats the best, or else the current one.
func (w *worker) regroup(ctx context.Context) solution {
	spent := 0
	problem := recombine.Problem{
		Rows: len(w.Requests), Skip: make([]bool, len(w.Requests)), Guess: make([]float64, len(w.Requests)), Cutoff: w.best.cost - 0.5,
		Proceed: func(work int) bool {
			spent += work
			return spent < regroupWork && ctx.Err() == nil
		},
	}
	idle := map[int32][]int{}
	for vehicle, route := range w.best.routes {
		v := &w.Vehicles[vehicle]
		for len(problem.Limits) <= v.Group {
			problem.Limits = append(problem.Limits, 0)
		}
		problem.Limits[v.Group]++
		idle[int32(v.Group)] = append(idle[int32(v.Group)], vehicle)
		cost := w.measure(v, route).cost
		for _, id := range route {
			problem.Guess[w.nodes[id].request] += cost / float64(len(route))
		}
	}
	columns := w.met.Solve(problem)
	if columns == nil {
		return w.current
	}
	routes := make([][]int, len(w.Vehicles))
	for _, c := range columns {
		vehicle := idle[c.Kind][0]
		idle[c.Kind] = idle[c.Kind][1:]
		for _, id := range c.Nodes {
			routes[vehicle] = append(routes[vehicle], int(id))
		}
	}
	return w.solution(routes)
}

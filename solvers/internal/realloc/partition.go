package realloc

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
)

// poolRoutes pools the routes that are new in next, if they keep within their room.
func (w *worker) poolRoutes(next solution) {
	for vehicle, route := range next.routes {
		if len(route) == 0 || slices.Equal(route, w.current.routes[vehicle]) {
			continue
		}
		var requests, nodes []int32
		for _, id := range route {
			nodes = append(nodes, int32(id))
			if w.nodes[id].line < 0 {
				requests = append(requests, int32(w.nodes[id].request))
			}
		}
		if v := &w.Vehicles[vehicle]; w.peakLoad(route).Fits(v.Capacity) {
			w.routePool.Add(int32(v.Group), w.measure(v, route).cost, requests, nodes)
		}
	}
}

// partitionDue reports whether the next step is partitionRoutes,
// which needs a best plan that serves everything.
func (w *worker) partitionDue(done float64) bool {
	last := done >= w.params.lastPartition && w.partitionedAt < w.params.lastPartition
	w.sincePartition++
	if len(w.Vehicles) == 1 || len(w.best.waiting) > 0 || w.sincePartition < w.params.partitionSteps && !last {
		return false
	}
	w.sincePartition, w.partitionedAt = 0, done
	return true
}

// partitionRoutes is the model's extreme case, as De Franceschi et al. describe it: every
// node is extracted and the sequences are whole routes, here those of earlier steps.
// It returns a solution that beats the best, or else the current one.
func (w *worker) partitionRoutes(ctx context.Context) solution {
	spent := 0
	problem := recombine.Problem{
		Rows: len(w.Requests), Skip: make([]bool, len(w.Requests)), Guess: make([]float64, len(w.Requests)),
		Cutoff: w.best.cost - 0.5,
		Proceed: func(work int) bool {
			spent += work
			return spent < w.params.partitionWork && ctx.Err() == nil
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
			if id != w.reload {
				problem.Guess[w.nodes[id].request] += cost / float64(len(route))
			}
		}
	}
	columns := w.routePool.Solve(problem)
	if columns == nil || w.EveryVehicle && len(columns) < len(w.Vehicles) {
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

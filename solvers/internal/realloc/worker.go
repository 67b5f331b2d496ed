package realloc

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
)

// worker is one thread's search.
type worker struct {
	*selector
	current, best solution
	// sinceBest counts the steps since the last new best plan.
	sinceBest int
	// noiseFrom is the share of the budget at which the noise last began, or negative during the first descent.
	noiseFrom float64
	// noisySteps counts the steps since then, and coolings the times that the noise has fallen.
	noisySteps, coolings int
	// excessPenalty is the cost, in mean arcs, of an excess of one mean request's room.
	excessPenalty float64
	// prices holds each node's dual when it was last extracted.
	prices []float64

	// routePool holds the routes of all steps.
	// They were last partitioned so many steps ago, at this share of the budget.
	routePool      recombine.Pool
	sincePartition int
	partitionedAt  float64

	progress func(solvers.Progress)
	reported time.Time
}

func newWorker(n *network, start solution, seed uint64, stream int) *worker {
	random := rand.New(rand.NewPCG(seed, uint64(stream)))
	w := &worker{
		selector: newSelector(n, random), best: start, noiseFrom: -1, excessPenalty: n.params.firstPenalty,
		prices: make([]float64, len(n.nodes)),
	}
	w.current = n.solution(make([][]int, len(n.Vehicles)))
	w.poolRoutes(start)
	w.current = start
	return w
}

// run steps until the budget is spent. If HiGHS is not wanted or fails, the beam search goes on alone.
// The error is that failure.
func (w *worker) run(ctx context.Context, budget *pace.Budget, withHiGHS bool) (failure error) {
	var solver *highs.Solver
	if withHiGHS {
		solver, failure = highs.Open(ctx)
	}
	if solver != nil {
		defer solver.Close()
	}
	for done := budget.Tick(0); done < 1; {
		next, err := w.step(ctx, solver, done)
		if err != nil && ctx.Err() == nil {
			solver, failure = nil, err
		}
		// A step that ends the budget may have been cut short, so that a replay could not repeat it.
		done = budget.Tick(0)
		if done < 1 {
			w.accept(next, done)
			done = budget.Tick(1)
		}
	}
	return failure
}

// step selects, extracts, recombines and reallocates. The solver may be nil.
// With an error, it returns the current plan.
func (w *worker) step(ctx context.Context, solver *highs.Solver, done float64) (solution, error) {
	if w.partitionDue(done) {
		return w.partitionRoutes(ctx), nil
	}
	scheme := w.params.schemes[min(w.sinceBest, len(w.params.schemes)-1)]
	if w.noiseFrom >= 0 && w.random.IntN(2) == 0 {
		scheme = stopStrings
	}
	if w.current.missed > 0 && w.random.IntN(2) == 0 {
		scheme = makeRoom
	}
	requests := w.choose(scheme, w.current)
	if len(requests) == 0 {
		return w.current, nil
	}
	m := model{extraction: w.extract(w.current, requests), noiseSeed: w.random.Uint64(), prices: w.prices}
	m.unit = max(w.best.cost/float64(len(w.nodes)+1), 1)
	if w.soft {
		m.excessPenalty = w.excessPenalty / w.meanRoom
	}
	if w.noiseFrom >= 0 {
		m.noise = w.params.firstNoise * math.Pow(w.params.lastNoise/w.params.firstNoise, w.noiseDecay(done))
	}
	var pool [][]uint8
	if scheme == neighbourhood && w.onBoard {
		pool = arrangements(min(nearestCount, len(m.out)))
	}
	m.begin(w.current.waiting)
	var relaxed relaxation = newSubgradient(&m)
	if solver != nil {
		relaxed = newLP(&m, solver)
	}
	duals, err := m.recombine(ctx, relaxed, pool)
	if duals == nil {
		return w.current, err
	}
	chosen := m.searchBeam(duals)
	if solver != nil && (w.noiseFrom < 0 || w.noiseDecay(done) >= w.params.integerFrom) {
		chosen, err = m.solveInteger(ctx, solver, duals, chosen)
	}
	if err != nil || chosen.cost == m.present.cost {
		return w.current, err
	}
	if next, ok := m.rebuild(w.current, chosen.columns); ok {
		return w.polish(next), nil
	}
	return w.current, nil
}

// noiseDecay returns how far the noise has fallen, from 0 to 1, by the budget or by the steps of one start.
func (w *worker) noiseDecay(done float64) float64 {
	return max((done-w.noiseFrom)/(1-w.noiseFrom), float64(w.noisySteps)/float64(w.params.restartSteps*len(w.Requests)))
}

// polish applies 3-opt to the routes that have changed.
func (w *worker) polish(next solution) solution {
	for vehicle, route := range next.routes {
		if w.onBoard && !slices.Equal(route, w.current.routes[vehicle]) {
			next.routes[vehicle] = w.threeOpt(&w.Vehicles[vehicle], route)
		}
	}
	return w.solution(next.routes)
}

func (w *worker) accept(next solution, done float64) {
	w.poolRoutes(next)
	w.current = next
	w.sinceBest++
	if next.excess == 0 && compare(next, w.best) < 0 {
		w.best, w.sinceBest = next, 0
	}
	if next.excess > 0 {
		w.excessPenalty = min(w.excessPenalty*w.params.penaltyRise, 1e3)
	} else {
		w.excessPenalty = max(w.excessPenalty*w.params.penaltyFall, 1e-2)
	}
	w.noisySteps++
	switch {
	case w.noiseFrom < 0 && w.sinceBest > len(w.params.schemes)+nearestCount:
		w.noiseFrom, w.noisySteps = done, 0
	case w.noiseFrom >= 0 && w.noiseDecay(done) >= 1:
		w.noiseFrom, w.noisySteps, w.current = done, 0, w.best
		w.coolings++
		if w.coolings%(w.params.reheats+1) == 0 {
			// With every request waiting, the next steps build a new start in random order.
			w.current = w.solution(make([][]int, len(w.Vehicles)))
		}
	}
	if w.progress != nil && time.Since(w.reported) > 200*time.Millisecond {
		report := solvers.Progress{Done: done, Cost: int64(w.best.cost)}
		for _, request := range w.best.waiting {
			report.Undone += float64(w.Requests[request].Priority)
		}
		w.progress(report)
		w.reported = time.Now()
	}
}

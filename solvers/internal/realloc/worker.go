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

// lastBlur is where the blur ends, as a share of the mean arc.
const lastBlur = 0.04

// worker is one thread's search.
type worker struct {
	*selector
	method        *Method
	current, best solution
	// stale counts the steps since the last new best plan.
	stale int
	// blurFrom is the share of the budget at which the blur last began, or negative during the first descent.
	blurFrom float64
	// blurred counts the steps since then.
	blurred int
	// fine is the cost, in mean arcs, of an excess of one mean request's room.
	fine float64
	// prices holds each node's dual when it was last extracted.
	prices []float64

	// met holds the routes of all steps. The last regrouping was so many steps ago, at this share of the budget.
	met          recombine.Pool
	sinceRegroup int
	regroupedAt  float64

	progress func(solvers.Progress)
	reported time.Time
}

func newWorker(m *Method, n *network, start solution, seed uint64, stream int) *worker {
	random := rand.New(rand.NewPCG(seed, uint64(stream)))
	w := &worker{selector: newSelector(n, random, m.Scatter), method: m, best: start, blurFrom: -1, fine: 2, prices: make([]float64, len(n.nodes))}
	w.current = n.solution(make([][]int, len(n.Vehicles)))
	w.remember(start)
	w.current = start
	return w
}

// run steps until the budget is spent.
func (w *worker) run(ctx context.Context, budget *pace.Budget) error {
	lp, err := highs.Open(ctx)
	if err != nil {
		return err
	}
	defer lp.Close()
	for done := budget.Tick(0); done < 1; {
		next, err := w.step(ctx, lp, done)
		if err != nil {
			return err
		}
		// A step that ends the budget may have been cut short, so that a replay could not repeat it.
		if done = budget.Tick(0); done < 1 {
			w.accept(next, done)
			done = budget.Tick(1)
		}
	}
	return nil
}

// step selects, extracts, recombines and reallocates.
func (w *worker) step(ctx context.Context, lp *highs.Solver, done float64) (solution, error) {
	if w.regroupDue(done) {
		return w.regroup(ctx), nil
	}
	scheme := w.method.Schemes[min(w.stale, len(w.method.Schemes)-1)]
	if w.blurFrom >= 0 && w.random.IntN(2) == 0 {
		scheme = Strings
	}
	requests := w.choose(scheme, w.current)
	if len(requests) == 0 {
		return w.current, nil
	}
	m := model{extraction: w.extract(w.current, requests), Method: w.method, lp: lp, salt: w.random.Uint64(), prices: w.prices}
	m.unit = max(w.best.cost/float64(len(w.nodes)+1), 1)
	if w.soft {
		m.fine = w.fine / w.meanRoom
	}
	if w.blurFrom >= 0 {
		m.noise = w.method.Blur * math.Pow(lastBlur/w.method.Blur, w.faded(done))
	}
	var pool [][]uint8
	if scheme == Neighbourhood && w.onBoard {
		pool = arrangements(min(core, len(m.out)))
	}
	m.begin(w.current.waiting)
	duals, err := m.recombine(ctx, pool)
	if duals == nil {
		return w.current, err
	}
	chosen := m.reallocate(duals)
	if chosen == nil {
		return w.current, nil
	}
	return w.polish(m.rebuild(w.current, chosen)), nil
}

// faded returns how far the blur has faded, from 0 to 1, by the budget or by the steps of one start.
func (w *worker) faded(done float64) float64 {
	return max((done-w.blurFrom)/(1-w.blurFrom), float64(w.blurred)/float64(w.method.Restart*len(w.Requests)))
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
	w.remember(next)
	w.current = next
	if w.stale++; next.excess == 0 && next.value < w.best.value {
		w.best, w.stale = next, 0
	}
	// The fine drifts so that about a third of the plans keep within their room.
	if next.excess > 0 {
		w.fine = min(w.fine*1.03, 1e3)
	} else {
		w.fine = max(w.fine*0.94, 1e-2)
	}
	switch w.blurred++; {
	case w.blurFrom < 0 && w.stale > len(w.method.Schemes)+core:
		w.blurFrom, w.blurred = done, 0
	case w.blurFrom >= 0 && w.faded(done) >= 1:
		// With every request waiting, the next steps build a new start in random order.
		w.blurFrom, w.blurred, w.current = done, 0, w.solution(make([][]int, len(w.Vehicles)))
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

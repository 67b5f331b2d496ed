package rebalance

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"sync"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
)

// The budget is spent on cooling, then on polishing the best plan. The rest is kept for handing it back.
const (
	cooled   = 0.97
	polished = 0.992
)

// schedule divides the cooling into cycles. A small problem gains more from many than from one slow one.
type schedule struct{ cycles float64 }

// phase tells how far the current cycle has come, or 1 once the cooling is over.
func (c schedule) phase(done float64) float64 {
	if done >= cooled {
		return 1
	}
	_, phase := math.Modf(done / cooled * c.cycles)
	return phase
}

// team is a search for each thread. They meet at readings of their lanes, never at
// moments, so the seed and the readings fix the answer.
type team struct {
	lanes   pace.Lanes
	workers []*search
	// referee holds the whole plan between rounds, and the best one.
	referee *search
	schedule
	// parts is the number of shares into which the workers' fleet is divided.
	parts int
}

func newTeam(m *model, lanes pace.Lanes, seed uint64) *team {
	t := &team{lanes: lanes, referee: newSearch(m, seed, 0), schedule: schedule{cycles: 1}, parts: 1}
	t.referee.start()
	for i := range lanes {
		w := newSearch(m, seed, uint64(i+1))
		w.adopt(t.referee.current(), nil)
		w.worth = w.stride() / float64(m.topWeight)
		if m.Complete {
			w.worth *= 10
		}
		t.workers = append(t.workers, w)
	}
	return t
}

// run spends the budget, and returns the best plan.
func (t *team) run(progress func(solvers.Progress)) solution {
	round := 0.01
	for done, first := 0.0, true; done < polished; first = false {
		until := min(done+round, polished)
		if done < cooled {
			until = min(until, cooled)
		}
		moves := t.round(until)
		if first {
			t.plan(float64(moves) / round)
		}
		routes := t.gather()
		before := done
		for _, lane := range t.lanes {
			done = max(done, lane.Done())
		}
		if before < cooled && done >= cooled {
			routes = t.referee.best.routes
		}
		if routes != nil && done < polished {
			t.deal(routes)
		}
		if best := t.referee.best; progress != nil {
			progress(solvers.Progress{Done: done, Undone: float64(best.undone), Cost: best.time})
		}
		watch(t, done)
	}
	return t.referee.best
}

// round runs every worker up to a reading, and returns the moves that the first one tried.
func (t *team) round(until float64) int64 {
	moves := make([]int64, len(t.workers))
	t.each(func(i int, w *search) { moves[i] = w.anneal(t.lanes[i], until, t.schedule) })
	return moves[0]
}

// each calls work for all workers at once. A panic in any of them surfaces on the calling goroutine.
func (t *team) each(work func(i int, w *search)) {
	if len(t.workers) == 1 {
		work(0, t.workers[0])
		return
	}
	var group sync.WaitGroup
	panics := make([]error, len(t.workers))
	for i, w := range t.workers {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panics[i] = fmt.Errorf("%v\n%s", cause, debug.Stack())
				}
			}()
			work(i, w)
		})
	}
	group.Wait()
	if err := errors.Join(panics...); err != nil {
		panic(err)
	}
}

// plan fits the schedule to the moves that each thread can expect to try.
func (t *team) plan(moves float64) {
	visits := float64(len(t.workers[0].live) + 1)
	t.cycles = min(max(math.Floor(moves/(t.referee.knob[20]*visits*visits)), 1), 40)
}

// gather has the referee note the workers' best plans. It returns the plan that
// they should all go on from, or nil if each is to go on from its own.
func (t *team) gather() [][]stop {
	prices := t.workers[0].prices
	leaders := make([]*search, t.parts)
	for i, w := range t.workers {
		if w.best.beats(t.referee.best.score) {
			t.referee.adopt(w.best.routes, nil)
		}
		if leader := &leaders[i%t.parts]; *leader == nil || w.energy(&prices) < (*leader).energy(&prices) {
			*leader = w
		}
	}
	routes := make([][]stop, len(t.referee.routes))
	worth := 1.0
	for _, w := range leaders {
		for _, route := range w.fleet {
			routes[route] = append([]stop{}, w.routes[route].stops...)
		}
		worth *= math.Pow(w.worth, 1/float64(t.parts))
	}
	t.referee.adopt(routes, nil)
	t.referee.trim()
	if len(t.workers) == 1 || t.cycles > 1 && t.parts == 1 {
		return nil
	}
	for _, w := range t.workers {
		w.worth = worth
	}
	return routes
}

// deal hands the workers a plan: a share of it each, if it is large enough to divide.
func (t *team) deal(routes [][]stop) {
	shares := t.referee.divide(routes, len(t.workers))
	t.parts = max(len(shares.fleets), 1)
	t.each(func(i int, w *search) {
		if t.parts == 1 {
			w.adopt(routes, nil)
		} else {
			w.adoptShare(routes, shares, i%t.parts)
		}
	})
}

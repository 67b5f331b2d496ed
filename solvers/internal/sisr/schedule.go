package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// The readings at which the stages of a search end.
const (
	warmUpShare = 0.02
	searchEnd   = 0.99
)

// run spends the budget: a short descent, a squeeze if there is a bank to empty or a fleet to shrink, and annealing.
func (t *team) run() {
	first := t.workers[0]
	if t.best.Used == 0 {
		return
	}
	start := t.done()
	t.anneal(min(start+warmUpShare, searchEnd), 0.15, 0.05, false)
	// pace is the iterations that one thread can do with the whole budget.
	pace := float64(first.iterations) / max(t.done()-start, warmUpShare)

	first.load(&t.best)
	if few := 3 + len(first.Jobs)/20; len(first.Bank) <= few {
		t.squeeze(K[21])
	} else if t.model.Problem.Complete {
		t.squeeze(searchEnd)
	}
	t.cycle(pace)

	first.load(&t.best)
	first.fill(1)
	first.rejoin()
	t.best.Take(first.Score, first.Routes)
}

// cycle anneals once if the problem is large for its budget, else several times, and recombines the routes met on the way.
func (t *team) cycle(pace float64) {
	jobs, start := float64(len(t.model.Jobs)), t.done()
	t.workers[0].load(&t.best)
	// wanted is about the length of an annealing beyond which several shorter ones do better.
	wanted := K[17] * jobs * jobs * t.workers[0].measure().jobsPerRoute * max(1, jobs*jobs/(130*130))
	cycles := min(max(math.Floor(pace*(searchEnd-start)/wanted), 1), K[35])
	hot, cold := K[12], K[13]
	if cycles < 3 {
		cold = K[23]
	}
	shared := len(t.workers) > 1 && pace < wanted && jobs >= 300 && t.best.Used >= 6*len(t.workers)
	t.pooling = K[29] > 0 && !shared && t.best.Used > 2 && pace > K[37]*jobs
	end := searchEnd
	if t.pooling {
		end -= K[38]
	}
	recombined := start
	for cycle := 1.0; cycle <= cycles && t.done() < end; cycle++ {
		until := t.done() + (end-t.done())/(cycles-cycle+1)
		t.afresh = K[46] > 0 && cycle > 1 && cycle <= cycles*K[46] && !t.model.Problem.FewestVehicles
		if !t.pooling || t.best.Missed > 0 || until-recombined < K[36] && cycle < cycles {
			t.anneal(until, hot, cold, shared)
			continue
		}
		t.anneal(until-min((until-recombined)*K[29], (until-t.done())/2), hot, cold, shared)
		t.recombine(t.done() + (until-recombined)*K[29])
		recombined = t.done()
	}
	t.pooling, t.afresh = false, false
	t.anneal(searchEnd, cold*2, cold/2, shared)
}

// anneal cools from the best plan, up to a reading.
func (t *team) anneal(until, hot, cold float64, shared bool) {
	if t.done() >= until {
		return
	}
	first := t.workers[0]
	first.load(&t.best)
	c := cooling{start: t.done(), end: until, hot: hot, cold: cold, scale: first.measure(), selective: t.best.Missed > 0}
	if shared {
		t.annealShared(c)
		return
	}
	t.each(func(w *worker) {
		if t.afresh {
			w.load(&routing.Snapshot{})
			w.fill(until)
		} else {
			w.load(&t.best)
		}
		w.anneal(c, until)
	})
	t.gather()
}

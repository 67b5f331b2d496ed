package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// Shares of the budget.
const (
	warmUpShare = 0.02
	// A squeeze ends by fleetSqueezeEnd where it saves vehicles or a plan must be complete, else by bankSqueezeEnd.
	fleetSqueezeEnd, bankSqueezeEnd = 0.5, 0.15
	// The routes met are recombined about once in recombineEvery, for recombineShare of the time since.
	recombineEvery, recombineShare = 0.2, 0.1
	// quenchShare is a last, cold annealing of a recombined plan.
	quenchShare = 0.02
	// searchEnd leaves time to offer the whole bank to every route.
	searchEnd = 0.985
)

// Temperatures, in steps of the scale. One long annealing ends colder than each of many short ones.
const (
	hot, cool, cold = 0.6, 0.08, 0.015
	onBoardHot      = 0.27
	// settling over the number of jobs is a temperature at which a whole plan comes to rest.
	settling              = 5
	warmUpHot, warmUpCold = 0.15, 0.05
)

// run spends the budget: a short descent, a squeeze if there is a bank to empty or a fleet to shrink, and annealing.
func (t *team) run() {
	if t.best.Used == 0 {
		return
	}
	first, start := t.workers[0], t.done()
	t.anneal(cooling{end: min(start+warmUpShare, searchEnd), hot: warmUpHot, cold: warmUpCold})
	budget := float64(first.iterations) / max(t.done()-start, warmUpShare)

	first.load(&t.best)
	switch few, p := 3+len(first.Jobs)/20, t.model.Problem; {
	case p.Complete && len(first.Bank) > few:
		t.squeeze(searchEnd)
	case p.Complete || p.FewestVehicles:
		t.squeeze(fleetSqueezeEnd)
	case len(first.Bank) <= few:
		t.squeeze(bankSqueezeEnd)
	}
	t.cycle(budget * (searchEnd - t.done()))

	first.load(&t.best)
	first.fill(1)
	first.rejoin()
	t.best.Take(first.Score, first.Routes)
}

// cycle anneals once if the problem is large for each thread's iterations, else
// several times, and recombines the routes that it meets on the way.
func (t *team) cycle(iterations float64) {
	const (
		mostCycles = 20
		// Up to this share of the cycles start from a new first plan, the rest from the best.
		afreshShare = 0.8
		// Routes with more jobs than this seldom fit together with those of another plan.
		mostPooled = 20
	)
	t.workers[0].load(&t.best)
	s := t.workers[0].measure()
	jobs, jobsPerRoute := float64(len(t.model.Jobs)), s.jobsPerRoute
	wanted := ampleIterations(jobs, jobsPerRoute)
	cycles := min(max(math.Floor(iterations/wanted), 1), mostCycles)
	c := cooling{hot: hot, cold: cool, shared: iterations < wanted && t.shareable()}
	if cycles < 3 {
		c.cold = cold
	}
	if t.model.OnBoard {
		// The last gains lie between neighbouring stops, however far the depot, and many stops must settle at once.
		c.hot, c.cold = onBoardHot, min(c.cold, max(settling/jobs, cold))*s.inner
	}
	t.pooling = !c.shared && t.best.Used > 2 && iterations > wanted/4 && jobsPerRoute <= mostPooled
	end := searchEnd
	if t.pooling {
		end -= quenchShare
	}
	recombined := t.done()
	for cycle := 1.0; cycle <= cycles && t.done() < end; cycle++ {
		c.end = t.done() + (end-t.done())/(cycles-cycle+1)
		c.afresh = cycle > 1 && cycle <= cycles*afreshShare && !t.model.Problem.FewestVehicles
		// Overloading helps where vehicles are nearly full, and misleads where it saves a long trip. Every other cycle tries it.
		c.strict = int(cycle)%2 == 1
		if !t.pooling || t.best.Missed > 0 || c.end-recombined < recombineEvery && cycle < cycles {
			t.anneal(c)
			continue
		}
		share := (c.end - recombined) * recombineShare
		c.end -= min(share, (c.end-t.done())/2)
		t.anneal(c)
		t.recombine(min(t.done()+share, searchEnd))
		recombined = t.done()
	}
	t.pooling = false
	t.anneal(cooling{end: searchEnd, hot: 2 * c.cold, cold: c.cold / 2, shared: c.shared, strict: true})
}

// ampleIterations is about the length of an annealing beyond which several shorter ones do better.
func ampleIterations(jobs, jobsPerRoute float64) float64 {
	const large = 130
	return jobs * jobs * jobsPerRoute / 2 * max(1, jobs*jobs/(large*large))
}

// shareable reports whether the best plan is large enough to give each of several threads its own routes.
func (t *team) shareable() bool {
	const leastJobs, leastRoutesEach = 300, 6
	return len(t.workers) > 1 && len(t.model.Jobs) >= leastJobs && t.best.Used >= leastRoutesEach*len(t.workers)
}

// anneal runs a cooling, from now on, on every thread.
func (t *team) anneal(c cooling) {
	if t.done() >= c.end {
		return
	}
	first := t.workers[0]
	first.load(&t.best)
	c.start, c.scale, c.selective = t.done(), first.measure(), t.best.Missed > 0
	if c.shared {
		t.annealShared(c)
		return
	}
	t.each(func(w *worker) {
		if c.afresh {
			w.load(&routing.Snapshot{})
			w.fill(c.end)
		} else {
			w.load(&t.best)
		}
		w.anneal(c, c.end)
	})
	t.gather()
}

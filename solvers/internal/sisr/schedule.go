package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// run spends the stage's budget: a short descent, a phase to empty the bank or shrink the
// fleet if there is need, and annealing. Heat below 1 refines the first plan instead of replacing it.
func (t *team) run(heat float64) {
	if t.best.Used == 0 {
		return
	}
	tune, first := &params.Schedule, t.workers[0]
	first.tick(0)
	start := t.done()
	t.anneal(cooling{end: min(start+tune.WarmUp, tune.End), hot: heat * tune.WarmUpHot, cold: heat * tune.WarmUpCold})
	iterations := float64(first.iterations) / max(t.done()-start, tune.WarmUp)

	first.load(&t.best)
	switch few, p := 3+len(first.Jobs)/20, t.model.Problem; {
	case p.Complete && len(first.Bank) > few:
		t.reduce(tune.End)
	case p.Complete || p.FewestVehicles:
		t.reduce(params.Reduce.FleetEnd)
	case len(first.Bank) <= few:
		t.reduce(params.Reduce.BankEnd)
	}
	t.cool(iterations*(tune.End-t.done()), heat)

	first.load(&t.best)
	first.fill(1)
	first.rejoin()
	first.chainRoutes()
	first.shareOutRoutes()
	t.best.Take(first.Score, first.Routes)
}

// cool anneals once if the problem is large for each thread's iterations, else
// several times, and recombines the routes that it meets on the way.
func (t *team) cool(iterations, heat float64) {
	tune := &params.Schedule
	t.workers[0].load(&t.best)
	s := t.workers[0].measure()
	jobs := float64(len(t.model.Jobs))
	pool, jobsPerPiece := poolRoutes, s.jobsPerRoute
	if s.jobsPerRoute > tune.ManyTrips*s.jobsPerTrip {
		pool, jobsPerPiece = poolTrips, s.jobsPerTrip
	}
	wanted := ampleIterations(jobs, jobsPerPiece)
	if pool == poolTrips {
		wanted *= tune.TripsLength
	}
	count := min(max(math.Floor(iterations/wanted), 1), tune.MostCoolings)
	c := cooling{hot: tune.Hot, cold: tune.Cool, shared: iterations < wanted && t.shareable()}
	if count < 3 {
		c.cold = tune.Cold
	}
	if t.model.Supplied {
		// The last gains lie between neighbouring stops, however far the depot, and many stops must settle at once.
		c.hot, c.cold = tune.SuppliedHot, min(c.cold, max(tune.Settling/jobs, tune.Cold))*s.inner
		if len(t.model.Jobs) > params.Recreate.ManyJobs {
			c.hot = tune.LargeHot
		}
	}
	c.hot = max(heat*c.hot, c.cold)
	end := tune.End
	if !c.shared && jobs > 2.5*jobsPerPiece && iterations > wanted/4 && jobsPerPiece <= tune.MostPooledJobs {
		t.pooling, end = pool, end-tune.FinalCooling
	}
	recombined := t.done()
	for n := 1.0; n <= count && t.done() < end; n++ {
		c.end = t.done() + (end-t.done())/(count-n+1)
		c.fresh = n > 1 && n <= count*tune.FreshShare && heat == 1 && !t.model.Problem.FewestVehicles
		// Overloading helps where vehicles are nearly full, and misleads where it saves a long trip.
		c.overload = int(n)%2 == 0
		if t.pooling == poolNothing || t.best.Missed > 0 || c.end-recombined < tune.RecombineEvery && n < count {
			t.anneal(c)
			continue
		}
		share := (c.end - recombined) * tune.RecombineShare
		c.end -= min(share, (c.end-t.done())/2)
		t.anneal(c)
		t.recombine(min(t.done()+share, tune.End))
		recombined = t.done()
	}
	t.pooling = poolNothing
	t.anneal(cooling{end: tune.End, hot: 2 * c.cold, cold: c.cold / 2, shared: c.shared})
}

// ampleIterations is about the length of an annealing beyond which several shorter ones do better.
func ampleIterations(jobs, jobsPerRoute float64) float64 {
	large := params.Schedule.LargeJobs
	return jobs * jobs * jobsPerRoute / 2 * max(1, jobs*jobs/(large*large))
}

// shareable reports whether the best plan is large enough to give each of several threads its own routes.
func (t *team) shareable() bool {
	tune := &params.Schedule
	return len(t.workers) > 1 && len(t.model.Jobs) >= tune.SharedJobs && t.best.Used >= tune.SharedRoutes*len(t.workers)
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
		if c.fresh {
			w.load(&routing.Snapshot{})
			w.fill(c.end)
		} else {
			w.load(&t.best)
		}
		w.anneal(c, c.end)
	})
	t.gather()
}

package sisr

import "github.com/nighthaul/nighthaul/solvers/internal/routing"

// scale holds the sizes that temperatures, penalties and ruins are measured in.
type scale struct {
	// step is the cost of a typical delivery or, if that is more, of a typical stop. jobCost is that
	// of a typical job. Neither counts fixed costs; fullJobCost does.
	step, jobCost, fullJobCost         float64
	jobsPerRoute, jobsPerTrip, jobRoom float64
	// inner is the mean leg between two stops, as a share of the mean of all legs.
	inner float64
	// leftWorth is the mean worth of the jobs in the bank.
	leftWorth float64
	// A ruin removes about ruinSize stops, in strings of up to longestString.
	ruinSize, longestString float64
	// poolMargin is how much dearer than the best a plan may be for its routes to be pooled.
	poolMargin float64
	// busyStops says that many stops serve more than one job.
	busyStops bool
}

// totals sums up a plan's routes. Loadings count as neither stops nor visits.
type totals struct {
	cost, trips, stops, visits, deliveries, jobs, room float64
	// length is the distance of all legs, and outer that of those to or from a depot or a loading.
	length, outer float64
}

func (t *totals) add(m *routing.Model, r *routing.Route) {
	t.cost += r.Cost - float64(r.Kind.FixedCost)
	for i := 1; i < len(r.Visits); i++ {
		before, v := &r.Visits[i-1], &r.Visits[i]
		index, beginsTrip := m.Nodes[v.Node].Job, m.Nodes[before.Node].Job == routing.None
		t.length += float64(before.Onward())
		if index == routing.None || beginsTrip {
			t.outer += float64(before.Onward())
		}
		if index == routing.None {
			continue
		}
		t.visits++
		if beginsTrip {
			t.trips++
		}
		if beginsTrip || v.Site != before.Site {
			t.stops++
		}
		if job := &m.Jobs[index]; v.Node == job.Drop {
			t.deliveries++
			t.jobs += float64(v.Units) / float64(job.Units)
			t.room += float64(job.Size.Room)
		}
	}
}

// measure returns the scale of the plan as it is.
func (w *worker) measure() scale {
	var t totals
	for kind := range w.Kinds {
		for _, route := range w.InUse(kind) {
			t.add(w.Model, &w.Routes[route])
		}
	}
	worth := 0.0
	for _, job := range w.Bank {
		worth += float64(w.Jobs[job].Worth) / float64(len(w.Bank))
	}
	// Where only vehicles cost anything, a little of that stands in for the rest.
	cost, jobs, trips := max(t.cost, w.Cost/1000, 1), max(t.jobs, 1e-9), max(t.trips, 1)
	s := scale{
		step: cost / max(min(t.stops, t.deliveries), 1), jobCost: cost / jobs, fullJobCost: max(w.Cost, 1) / jobs,
		jobsPerRoute: max(t.deliveries, 1) / float64(max(w.Used, 1)), jobRoom: max(t.room/jobs, 1),
		jobsPerTrip: max(t.deliveries, 1) / trips,
		leftWorth:   max(worth, 1), poolMargin: params.Schedule.PoolMargin,
		inner:     min(max((t.length-t.outer)/max(t.length, 1)*(t.stops+trips)/max(t.stops-trips, 1), 0.1), 1),
		busyStops: t.stops < 0.9*t.visits,
	}
	// Jobs that are slow to insert go fewer at a time.
	tune := &params.Ruin
	switch {
	case w.Supplied:
		s.ruinSize, s.poolMargin = tune.Supplied, params.Schedule.SuppliedPoolMargin
		if len(w.Jobs) >= tune.LargeJobs {
			s.ruinSize = tune.Most
		}
	case s.busyStops:
		s.ruinSize = tune.BusyStops
	case w.Several || w.Divisible:
		s.ruinSize = tune.Slow
	default:
		s.ruinSize = min(max(s.jobsPerTrip, tune.Least), tune.Most)
	}
	s.longestString = min(1.4*s.ruinSize-2, s.jobsPerTrip)
	return s
}

package sisr

// scale holds the sizes that temperatures, prices and ruins are measured in.
type scale struct {
	// step is the cost of a typical delivery or, if that is more, of a typical stop. jobCost is that
	// of a typical job. Neither counts fixed costs; fullJobCost does.
	step, jobCost, fullJobCost float64
	jobsPerRoute, jobRoom      float64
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

// measure returns the scale of the plan as it is.
func (w *worker) measure() scale {
	var cost, stops, deliveries, visits, jobs, room, worth, outer, length float64
	for _, route := range w.AppendOpen(nil) {
		if w.Routes[route].Idle() {
			continue
		}
		cost += w.Routes[route].Cost - float64(w.Routes[route].Kind.FixedCost)
		stops += float64(w.findStops(route))
		all := w.Routes[route].Visits
		outer += float64(all[0].Onward() + all[len(all)-2].Onward())
		length += float64(all[0].Onward())
		for _, v := range w.Work(route) {
			visits++
			length += float64(v.Onward())
			if job := &w.Jobs[w.Nodes[v.Node].Job]; v.Node == job.Drop {
				deliveries++
				jobs += float64(v.Units) / float64(job.Units)
				room += float64(job.Size.Room)
			}
		}
	}
	for _, job := range w.Bank {
		worth += float64(w.Jobs[job].Worth) / float64(len(w.Bank))
	}
	// Where only vehicles cost anything, a little of that stands in for the rest.
	cost, jobs = max(cost, w.Cost/1000, 1), max(jobs, 1e-9)
	used := float64(max(w.Used, 1))
	s := scale{
		step: cost / max(min(stops, deliveries), 1), jobCost: cost / jobs, fullJobCost: max(w.Cost, 1) / jobs,
		jobsPerRoute: max(deliveries, 1) / used, jobRoom: max(room/jobs, 1), leftWorth: max(worth, 1),
		poolMargin: 0.25,
		inner:      min(max((length-outer)/max(length, 1)*(stops+used)/max(stops-used, 1), 0.1), 1),
		busyStops:  stops < 0.9*visits,
	}
	// Jobs that are slow to insert go fewer at a time. Those that are quickest would flood the pool.
	switch {
	case w.OnBoard:
		s.ruinSize, s.poolMargin = 10, 0.025
	case s.busyStops:
		s.ruinSize = 3.5
	case w.Several || w.Divisible:
		s.ruinSize = 4.5
	default:
		s.ruinSize = min(max(s.jobsPerRoute, 8), 14)
	}
	s.longestString = min(1.4*s.ruinSize-2, s.jobsPerRoute)
	return s
}

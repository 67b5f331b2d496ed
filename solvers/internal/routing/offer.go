package routing

import "github.com/nighthaul/nighthaul/plan"

// scan is the state of the search for an insertion in one route.
type scan struct {
	best  *Insertion
	job   *Job
	route int32
	r     *Route
	// base is what to add to the weight of a detour for a lower bound on its cost.
	base float64
	// A detour is of use only if within mostDist and mostBusy and below mostWeight.
	mostDist, mostBusy int64
	mostWeight         float64
	// overlooked is the least cost of a position that a blink skipped.
	overlooked float64
	// timings is how many more positions may be timed in full.
	timings int
	// partial is set while the scan collects places for a part of the units.
	partial bool
}

// mostTimings bounds the work on a route where the quick check lets through much that is no good.
const mostTimings = 24

// tighten sets the limits on a detour from the cost to beat.
func (c *scan) tighten() {
	r, kind := c.r, c.r.Kind
	c.mostWeight = c.best.Cost - c.base
	c.mostDist, c.mostBusy = kind.maxDistance-r.dist, kind.maxBusy-r.busy
	if afford := c.best.Cost - max(c.base, 0); afford*kind.distancePerCost < float64(c.mostDist) {
		c.mostDist = int64(max(afford*kind.distancePerCost+0.5, -plan.Unlimited))
	}
	if afford := c.mostWeight*kind.timePerCost + 0.5; kind.perTime > 0 && afford < float64(c.mostBusy) {
		c.mostBusy = int64(max(afford, -plan.Unlimited))
	}
}

// hasTime reports whether the route can afford the service at those of the job's sites where it does not call yet.
func (s *Solution) hasTime() bool {
	c := &s.scan
	var busy int64
	seen := c.r.sites
	for n := c.job.First; n <= c.job.Drop; n++ {
		if node := &s.Nodes[n]; !seen.has(node.Site) {
			seen.add(node.Site)
			busy += node.service
		}
	}
	return busy <= c.mostBusy
}

func (s *Solution) begin(in *Insertion, route int32) {
	c, r := &s.scan, &s.Routes[route]
	c.best, c.job, c.route, c.r = in, &s.Jobs[in.Job], route, r
	c.base, c.overlooked, c.timings, c.partial = r.bound()-r.Cost, Infinite, mostTimings, false
	c.tighten()
}

// offer considers steps that have passed the quick check of windows and capacity, with the detour that they make.
func (s *Solution) offer(dist, busy int64, steps ...Step) {
	c := &s.scan
	weight := c.r.Kind.weigh(dist, busy)
	if dist > c.mostDist || busy > c.mostBusy || weight >= c.mostWeight {
		return
	}
	cost := c.base + weight
	if c.partial {
		s.offerPart(cost, steps)
		return
	}
	if c.r.Kind.intricate {
		if c.timings--; c.timings == 0 {
			c.mostDist = -plan.Unlimited
		}
		if cost = s.costOf(c.r, steps, c.best.Units); cost >= c.best.Cost {
			return
		}
	}
	if s.blinks() {
		c.overlooked = min(c.overlooked, cost)
		return
	}
	c.best.Route, c.best.Cost, c.best.Steps = c.route, cost, append(c.best.Steps[:0], steps...)
	if c.timings > 0 {
		c.tighten()
	}
}

func (s *Solution) blinks() bool { return s.Blink > 0 && s.Rand.Chance(s.Blink) }

// costOf returns exactly what the steps add to the route's cost.
func (s *Solution) costOf(r *Route, steps []Step, units plan.Load) float64 {
	s.trial.copyFrom(r)
	for _, step := range steps {
		s.splice(&s.trial, step, units)
	}
	if !s.refresh(&s.trial) {
		return Infinite
	}
	return s.trial.Cost - r.Cost
}

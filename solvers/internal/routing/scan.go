package routing

import "github.com/nighthaul/nighthaul/plan"

// scan is the state of the search for an insertion in one route.
type scan struct {
	best  *Insertion
	job   *Job
	route int32
	r     *Route
	// units is how many each position must have room and time for.
	units plan.Load
	// penalty is the least that overloading costs on this route. The costs of a scan leave it out.
	penalty float64
	// base is what to add to the weight of a detour for a lower bound on its cost.
	base float64
	// A detour is of use only if within mostDist and mostBusy and below mostWeight.
	mostDist, mostBusy int64
	mostWeight         float64
	// loading is the position of the loading that the scan is adding to, or None.
	loading int32
	// overlooked is the least cost of a position that a blink skipped.
	overlooked float64
	// inexact says that a position must be priced in full, and timings how many more may be.
	inexact bool
	timings int
	// partial is set while the scan collects places for a part of the units.
	partial bool
}

// slot is the detour of putting one node after a position.
type slot struct {
	after      int32
	dist, busy int64
	// arrive, for a pickup, is when the vehicle then reaches the next visit.
	arrive int64
	// weight prices the detour, and least is the lowest weight of this slot and all later ones.
	weight, least float64
}

func (s *Solution) begin(in *Insertion, route int32, penalty float64) {
	c, r := &s.scan, &s.Routes[route]
	c.best, c.job, c.route, c.r, c.units = in, &s.Jobs[in.Job], route, r, in.Units
	c.penalty, c.base, c.loading, c.overlooked = penalty, r.bound()-r.Cost, None, Infinite
	c.inexact, c.timings, c.partial = r.Kind.inexact, params.MostTimings, false
	c.tighten()
}

// tighten sets the limits on a detour from the cost to beat.
func (c *scan) tighten() {
	r, kind := c.r, c.r.Kind
	c.mostWeight = c.best.Cost - c.base
	c.mostDist, c.mostBusy = kind.maxDistance-r.dist, kind.maxBusy-r.busy-r.rest
	if afford := c.best.Cost - max(c.base, 0); afford*kind.distancePerCost < float64(c.mostDist) {
		c.mostDist = int64(max(afford*kind.distancePerCost+0.5, -plan.Unlimited))
	}
	if afford := c.mostWeight*kind.timePerCost + 0.5; kind.perTime > 0 && afford < float64(c.mostBusy) {
		c.mostBusy = int64(max(afford, -plan.Unlimited))
	}
	if c.timings <= 0 {
		c.mostDist = -plan.Unlimited
	}
}

// hasTime reports whether the route can afford the service at those of the job's sites where it does not call yet.
func (s *Solution) hasTime() bool {
	c := &s.scan
	var busy int64
	for n := c.job.First; n <= c.job.Drop; n++ {
		node := &s.Nodes[n]
		counted := c.r.sites.has(node.Site)
		for earlier := c.job.First; earlier < n && s.shared; earlier++ {
			counted = counted || s.Nodes[earlier].Site == node.Site
		}
		if !counted {
			busy += node.service
		}
	}
	return busy <= c.mostBusy
}

// slots appends the positions, from last down to first, after which the node is on time and within the limits.
func (s *Solution) slots(list []slot, visits []Visit, index int32, first, last int, mostDist, mostBusy int64) []slot {
	node, kind := &s.Nodes[index], s.scan.r.Kind
	row := s.rowOf(node.Site, visits[first:last+2], &s.dropRow)
	service, opens, closes := node.serviceFor(s.scan.units), node.Open, node.Close
	for i := last; i >= first; i-- {
		a, b := &visits[i], &visits[i+1]
		if b.latest < opens {
			break
		}
		dist := row.DistTo[a.Site] + row.DistFrom[b.Site] - a.dist
		if dist > mostDist {
			continue
		}
		in, out := row.DriveTo[a.Site], service+row.DriveFrom[b.Site]
		busy, start := in+out-a.drive, max(a.leave+in, opens)
		// One branch on the least of the margins is much quicker than one on each, which are hard to predict.
		if min(mostBusy-busy, closes-start, b.latest-start-out) >= 0 {
			list = append(list, slot{after: int32(i), dist: dist, busy: busy, weight: kind.weigh(dist, busy)})
		}
	}
	return list
}

func takeCheapest(slots *[]slot) slot {
	list, best := *slots, 0
	for i := range list {
		if list[i].weight < list[best].weight {
			best = i
		}
	}
	taken := list[best]
	list[best], *slots = list[len(list)-1], list[:len(list)-1]
	return taken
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
	if c.inexact {
		c.timings--
		cost = s.costOf(c.r, steps, c.units) - c.penalty
	}
	switch {
	case cost >= c.best.Cost:
	case s.blinks():
		c.overlooked = min(c.overlooked, cost)
	default:
		c.best.Route, c.best.Cost, c.best.Steps = c.route, cost, append(c.best.Steps[:0], steps...)
	}
	c.tighten()
}

func (s *Solution) blinks() bool { return s.Blink > 0 && s.Rand.Chance(s.Blink) }

// costOf returns exactly what the steps add to the route's cost and penalty.
func (s *Solution) costOf(r *Route, steps []Step, units plan.Load) float64 {
	s.trial.copyFrom(r)
	if !s.take(&s.trial, steps, units) {
		return Infinite
	}
	return s.trial.Cost - r.Cost + s.Overload*float64(s.trial.excess-r.excess)
}

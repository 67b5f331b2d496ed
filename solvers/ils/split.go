package ils

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// label is a way to carry some of a load on a route, in parts that follow each other.
type label struct {
	detour int64
	units  plan.Load
	// The last part, of so many units, is collected after position pickup and
	// delivered after position drop. The label of the parts before it is parent.
	part         plan.Load
	pickup, drop int
	parent       int32
}

// option is a route's work with some of the load, and what that adds to its cost.
type option struct {
	route int32
	work  []routing.Visit
	units plan.Load
	cost  float64
	// with is the options of other routes that it is combined with. Units and cost then include theirs.
	with *option
}

// reinsertAll takes each load out in turn and puts it back in the best way, unless that is worse.
func (s *search) reinsertAll() {
	jobs := make([]int32, len(s.Jobs))
	for i := range jobs {
		jobs[i] = int32(i)
	}
	s.Rand.Shuffle(jobs)
	for _, job := range jobs {
		if !s.Going(0) {
			return
		}
		before := s.Score
		for route := range int32(len(s.Routes)) {
			if s.Find(route, s.Jobs[job].Drop) != routing.None {
				s.Remove(route, job)
			}
		}
		budget := before.Cost - s.Cost
		if before.Missed > 0 {
			budget = routing.Infinite
		}
		// The labels know nothing of windows, nor of shuttling to and fro. Where
		// they fail, the engine's own insertion may not.
		if !s.reinsert(job, budget) {
			s.Place(job, budget)
		}
		if s.Better(before, s.Score) {
			s.Undo()
		}
		s.Commit()
	}
}

// reinsert solves the knapsack exactly: at most one option for each route, all units, least cost within the budget.
func (s *search) reinsert(job int32, budget float64) bool {
	all := s.Missing[job]
	front := []*option{{}}
	s.open = s.AppendOpen(s.open[:0])
	for _, route := range s.open {
		earlier := front
		for _, o := range s.options(job, route, budget) {
			for _, with := range earlier {
				if with.units < all && with.cost+o.cost <= budget {
					front = append(
						front,
						&option{
							route: route,
							work:  o.work,
							units: min(with.units+o.units, all),
							cost:  with.cost + o.cost,
							with:  with,
						},
					)
				}
			}
		}
		front = undominated(front)
		if front[0].units == all {
			budget = front[0].cost
		}
	}
	if front[0].units < all {
		return false
	}
	for o := front[0]; o.with != nil; o = o.with {
		s.Assign(o.route, s.trim(o.work, job))
	}
	return true
}

// undominated sorts the options by falling units, and keeps those that are cheaper than all before them.
func undominated(options []*option) []*option {
	slices.SortStableFunc(
		options,
		func(a, b *option) int { return cmp.Or(cmp.Compare(b.units, a.units), cmp.Compare(a.cost, b.cost)) },
	)
	least := routing.Infinite
	return slices.DeleteFunc(options, func(o *option) bool {
		dominated := o.cost >= least
		least = min(least, o.cost)
		return dominated
	})
}

// trim cuts the job's parts in the work down to what the bank still has, but to no less than one unit.
// A part keeps its visits, so that the work costs what it did.
func (s *search) trim(work []routing.Visit, job int32) []routing.Visit {
	j, surplus := &s.Jobs[job], -s.Missing[job]
	for _, v := range work {
		if v.Node == j.Drop {
			surplus += v.Units
		}
	}
	cut := plan.Load(0)
	for i := range work {
		switch v := &work[i]; v.Node {
		case j.First:
			cut = max(min(surplus, v.Units-1), 0)
			v.Units -= cut
			surplus -= cut
		case j.Drop:
			v.Units -= cut
		}
	}
	if surplus > 0 {
		return slices.DeleteFunc(work, func(v routing.Visit) bool { return v.Node == j.First || v.Node == j.Drop })
	}
	return work
}

// options returns the route's feasible ways to carry some of the job within the budget.
func (s *search) options(job, route int32, budget float64) []option {
	r, j := &s.Routes[route], &s.Jobs[job]
	var options []option
	for _, index := range s.setLabels(job, route, budget/max(float64(r.Kind.PerDistance), 1e-9)) {
		end := s.labels[index]
		if end.units == 0 {
			continue
		}
		work := slices.Clone(s.Work(route))
		for l := end; l.units > 0; l = s.labels[l.parent] {
			work = slices.Insert(work, l.drop, s.Visit(j.Drop, l.part))
			work = slices.Insert(work, l.pickup, s.Visit(j.First, l.part))
		}
		if cost := s.Price(route, work) - r.Cost; cost <= budget && cost < routing.Infinite {
			options = append(options, option{work: work, units: end.units, cost: cost})
		}
	}
	return options
}

// setLabels drives along the route and returns the labels that are not dominated at its end.
// A label's detour always includes the way back from its last delivery to the route.
func (s *search) setLabels(job, route int32, longest float64) []int32 {
	visits, j := s.Routes[route].Visits, &s.Jobs[job]
	from, to, all := s.Nodes[j.First].Site, s.Nodes[j.Drop].Site, s.Missing[job]
	s.labels = append(s.labels[:0], label{})
	for len(s.waiting) < len(visits) {
		s.waiting = append(s.waiting, nil)
	}
	// waiting holds for each position the labels whose last delivery follows
	// it, and passed those that are back on the route.
	waiting, passed := s.waiting[:len(visits)], []int32{0}
	for i := range waiting {
		waiting[i] = waiting[i][:0]
	}
	// collect starts a part after position i from a label, whose detour up to the pickup is given.
	collect := func(parent int32, i int, detour int64, firstDrop int) {
		before := s.labels[parent].units
		part, site := all-before, from
		for k := i; k < len(visits)-1; k++ {
			part = min(part, s.RoomFor(job, route, k))
			if part == 0 {
				return
			}
			total := detour + s.Distance(site, to) + s.Distance(to, visits[k+1].Site)
			if k > i {
				total -= visits[k].Onward()
			}
			if k >= firstDrop && float64(total) <= longest {
				waiting[k] = s.admit(waiting[k], label{total, before + part, part, i, k, parent})
			}
			site = visits[k+1].Site
			if k == i {
				detour += s.Distance(from, site)
			}
			if float64(detour) > longest {
				return
			}
		}
	}
	for i := range len(visits) - 1 {
		for _, l := range passed {
			collect(l, i, s.labels[l].detour+s.Distance(visits[i].Site, from)-visits[i].Onward(), i)
		}
		for _, l := range waiting[i] {
			collect(l, i, s.labels[l].detour-s.Distance(to, visits[i+1].Site)+s.Distance(to, from), i+1)
		}
		for _, l := range waiting[i] {
			passed = s.admit(passed, s.labels[l])
		}
	}
	return passed
}

// admit adds a label to a list unless one there is as short and carries as much, and drops those that it beats.
func (s *search) admit(list []int32, l label) []int32 {
	if slices.ContainsFunc(
		list,
		func(o int32) bool { return s.labels[o].detour <= l.detour && s.labels[o].units >= l.units },
	) {
		return list
	}
	list = slices.DeleteFunc(
		list,
		func(o int32) bool { return l.detour <= s.labels[o].detour && l.units >= s.labels[o].units },
	)
	s.labels = append(s.labels, l)
	return append(list, int32(len(s.labels)-1))
}

package routing

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Apply makes an insertion that was found for the route as it now is.
func (s *Solution) Apply(in *Insertion) {
	s.take(s.edit(in.Route), in.Steps, in.Units)
	s.settle(in.Route)
	s.home[in.Job] = in.Route
	s.bank(in.Job, -in.Units)
}

// take makes steps that have passed the quick check, and reports whether the route is then feasible.
func (s *Solution) take(r *Route, steps []Step, units plan.Load) bool {
	job := &s.Jobs[s.Nodes[steps[0].Node].Job]
	if len(steps) == 1 && job.Units == 1 {
		return s.addDelivery(r, job, steps[0])
	}
	for _, step := range steps {
		s.splice(r, step, units)
	}
	if job.Units > 1 {
		s.coalesce(r)
	}
	return s.refresh(r)
}

// addDelivery is the commonest change: a whole job joins a trip. It updates only what that affects.
func (s *Solution) addDelivery(r *Route, job *Job, step Step) bool {
	// The goods are loaded at position first, and delivered on the trip that begins at position last.
	first, last := 0, 0
	for i := 0; i <= int(step.After); i += r.Visits[i].trip {
		last = i
		if s.Nodes[r.Visits[i].Node].Source == job.Source {
			first = i
		}
	}
	at, old := int(step.After)+1, &r.Visits[step.After]
	r.dist, r.busy = r.dist-old.dist, r.busy-old.drive
	s.splice(r, step, 1)
	loading, before, added := &r.Visits[first], &r.Visits[at-1], &r.Visits[at]
	r.dist += before.dist + added.dist
	r.busy += job.loading + before.drive + added.service + added.drive
	added.load = before.load
	for i := first; i < at; i++ {
		r.Visits[i].load = r.Visits[i].load.Plus(job.Size)
	}
	r.Visits[last].trip++
	delayed := job.loading > 0 || job.ready > loading.leave-loading.service
	loading.open, loading.service = max(loading.open, job.ready), loading.service+job.loading
	r.sources |= only(job.Source)
	r.weighTrips()
	if s.shared {
		r.sites.add(added.Site)
	}
	if s.Windows {
		if !delayed {
			first = at
		}
		s.pushForward(r.Visits, first)
		s.pullBack(r.Visits, at)
	}
	return s.price(r)
}

// coalesce makes one visit of those to the same node that follow each other.
func (m *Model) coalesce(r *Route) {
	kept := 0
	for _, v := range r.Visits[1:] {
		if last := &r.Visits[kept]; v.Node == last.Node {
			v.Units += last.Units
		} else {
			kept++
		}
		r.Visits[kept] = v
	}
	r.Visits = r.Visits[:kept+1]
}

// Remove moves all that the route has of the jobs to the bank. Where legs break
// the triangle inequality the rest may no longer be feasible; then it goes too.
func (s *Solution) Remove(route int32, jobs ...int32) {
	r := s.edit(route)
	s.strip(r, jobs, true)
	if !s.refresh(r) {
		s.bankAll(r, 1)
		s.lay(r, nil)
		s.refresh(r)
	}
	s.settle(route)
}

// Saving returns how much cheaper the route is without the job, or minus infinity if it is infeasible so.
func (s *Solution) Saving(route, job int32) float64 {
	s.trial.copyFrom(&s.Routes[route])
	s.strip(&s.trial, []int32{job}, false)
	if !s.refresh(&s.trial) {
		return math.Inf(-1)
	}
	return s.Routes[route].Cost - s.trial.Cost
}

// strip takes the jobs' visits out of the route, which then needs a refresh.
func (s *Solution) strip(r *Route, jobs []int32, toBank bool) {
	for _, job := range jobs {
		s.marked[job] = true
	}
	visits, kept, gap := r.Visits, 0, false
	for i := 1; i < len(visits); i++ {
		v := &visits[i]
		if job := s.Nodes[v.Node].Job; job != None && s.marked[job] {
			if toBank && v.Node == s.Jobs[job].Drop {
				s.bank(job, v.Units)
			}
			gap = true
			continue
		}
		if gap && v.Node == visits[kept].Node {
			v.Units += visits[kept].Units
			kept--
		}
		kept++
		if kept != i {
			visits[kept] = *v
		}
		if gap {
			s.link(visits, kept-1)
			gap = false
		}
	}
	r.Visits = visits[:kept+1]
	for _, job := range jobs {
		s.marked[job] = false
	}
}

// bankAll moves the route's work into the bank, or with a sign of -1 out of it.
func (s *Solution) bankAll(r *Route, sign plan.Load) {
	s.eachDelivery(r, func(job int32, units plan.Load) { s.bank(job, sign*units) })
}

// Work returns the route's visits without its depots. They are valid until the route changes.
func (s *Solution) Work(route int32) []Visit {
	visits := s.Routes[route].Visits
	return visits[1 : len(visits)-1]
}

// JobsOn appends to list each job that the route has.
func (s *Solution) JobsOn(route int32, list []int32) []int32 {
	first := len(list)
	s.eachDelivery(&s.Routes[route], func(job int32, _ plan.Load) {
		if s.Jobs[job].Units == 1 || !slices.Contains(list[first:], job) {
			list = append(list, job)
		}
	})
	return list
}

// Price returns what the route would cost with this work instead of its own, or
// infinity if that is infeasible. Each delivery must follow its own pickups.
func (s *Solution) Price(route int32, work []Visit) float64 {
	s.trial.Kind = s.Routes[route].Kind
	for i := range work {
		if job := s.Nodes[work[i].Node].Job; job != None && !s.Jobs[job].Allows(s.trial.Kind) {
			return math.Inf(1)
		}
	}
	s.lay(&s.trial, work)
	if !s.refresh(&s.trial) {
		return math.Inf(1)
	}
	return s.trial.Cost
}

// Assign replaces the route's work by work that has a finite Price. The old
// work goes to the bank, and the new must be there by then.
func (s *Solution) Assign(route int32, work []Visit) {
	s.bankAll(&s.Routes[route], 1)
	s.replace(route, work)
	s.bankAll(&s.Routes[route], -1)
}

// replace is Assign for a change that leaves the bank as it is.
func (s *Solution) replace(route int32, work []Visit) {
	s.trial.Kind = s.Routes[route].Kind
	s.lay(&s.trial, work)
	s.coalesce(&s.trial)
	s.refresh(&s.trial)
	s.trial.rehash()
	r := s.edit(route)
	*r, s.trial = s.trial, *r
	s.settle(route)
	s.claim(route)
}

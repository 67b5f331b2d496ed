package routing

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Apply makes an insertion that was found for the route as it now is.
func (s *Solution) Apply(in *Insertion) {
	r := s.edit(in.Route)
	if job := &s.Jobs[in.Job]; s.lean && job.Units == 1 {
		s.spliceLean(r, in.Steps[0], job.Size)
	} else {
		for _, step := range in.Steps {
			s.splice(r, step, in.Units)
		}
		if job.Units > 1 {
			s.coalesce(r)
		}
		s.refresh(r)
	}
	s.settle(in.Route)
	s.home[in.Job] = in.Route
	s.bank(in.Job, -in.Units)
}

// spliceLean is splice and refresh for a route of which only the totals matter. It leaves a
// hash that is new but not the usual one, which Commit puts right.
func (s *Solution) spliceLean(r *Route, step Step, size plan.Size) {
	old := r.Visits[step.After]
	s.splice(r, step, 1)
	in, out := &r.Visits[step.After], &r.Visits[step.After+1]
	r.dist += in.dist + out.dist - old.dist
	r.busy += in.drive + s.Nodes[step.Node].service + out.drive - old.drive
	r.load, r.Cost, r.Hash = r.load.Plus(size), r.bound(), stir(r.Hash+uint64(step.Node)<<32+uint64(step.After))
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
		if kept++; kept != i {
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
func (s *Solution) bankAll(r *Route, sign int) {
	for _, v := range r.Visits[1 : len(r.Visits)-1] {
		if job := s.Nodes[v.Node].Job; v.Node == s.Jobs[job].Drop {
			if sign < 0 {
				v.Units = -v.Units
			}
			s.bank(job, v.Units)
		}
	}
}

// Work returns the route's visits without its depots. They are valid until the route changes.
func (s *Solution) Work(route int32) []Visit {
	visits := s.Routes[route].Visits
	return visits[1 : len(visits)-1]
}

// JobsOn appends to list each job that the route has.
func (s *Solution) JobsOn(route int32, list []int32) []int32 {
	first := len(list)
	for _, v := range s.Work(route) {
		job := s.Nodes[v.Node].Job
		if j := &s.Jobs[job]; v.Node == j.Drop && (j.Units == 1 || !slices.Contains(list[first:], job)) {
			list = append(list, job)
		}
	}
	return list
}

// Price returns what the route would cost with this work instead of its own, or
// infinity if that is infeasible. Each delivery must follow its pickups.
func (s *Solution) Price(route int32, work []Visit) float64 {
	s.trial.Kind = s.Routes[route].Kind
	for i := range work {
		if !s.Jobs[s.Nodes[work[i].Node].Job].Allows(s.trial.Kind) {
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
	r := s.edit(route)
	*r, s.trial = s.trial, *r
	s.settle(route)
	s.claim(route)
}

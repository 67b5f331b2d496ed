package routing

import (
	"math"
	"slices"
)

// Apply makes an insertion that was found for the route as it now is.
func (s *Solution) Apply(in *Insertion) {
	r := s.open(in.Route)
	for _, step := range in.Steps {
		s.splice(r, step, in.Units)
	}
	if s.Jobs[in.Job].Units > 1 {
		s.coalesce(r)
	}
	s.refresh(r)
	s.close(in.Route)
	s.home[in.Job] = in.Route
	s.bank(in.Job, -in.Units)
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
	r := s.open(route)
	s.strip(r, jobs, true)
	if !s.refresh(r) {
		s.bankAll(r, 1)
		s.lay(r, nil)
		s.refresh(r)
	}
	s.close(route)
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
	s.trial.Kind = s.Routes[route].Kind
	s.lay(&s.trial, work)
	s.coalesce(&s.trial)
	s.refresh(&s.trial)
	r := s.open(route)
	s.bankAll(r, 1)
	*r, s.trial = s.trial, *r
	s.bankAll(r, -1)
	s.close(route)
	s.claim(route)
}

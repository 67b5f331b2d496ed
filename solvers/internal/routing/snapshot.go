package routing

import "github.com/nighthaul/nighthaul/plan"

// Snapshot is a solution's routes, put aside. The zero value has no work on any.
type Snapshot struct {
	Score
	// Routes is indexed by vehicle.
	Routes []Route
}

// Take copies the routes that differ from those that the snapshot has.
func (p *Snapshot) Take(score Score, routes []Route) {
	if p.Routes == nil {
		p.Routes = make([]Route, len(routes))
	}
	for i := range routes {
		if p.Routes[i].Hash != routes[i].Hash || p.Routes[i].Visits == nil {
			p.Routes[i].copyFrom(&routes[i])
		}
	}
	p.Score = score
}

// Load makes the snapshot the solution, and commits.
func (s *Solution) Load(p *Snapshot) {
	s.LoadPart(p, func(int32) bool { return true }, func(int32) bool { return true })
}

// LoadPart is Load for a thread that shares the snapshot out with others. The
// solution gets only the routes that it owns, and of the snapshot's bank only the
// jobs that it owns. Its score counts those alone.
func (s *Solution) LoadPart(p *Snapshot, ownsRoute, ownsJob func(int32) bool) {
	s.Score, s.Bank = Score{}, s.Bank[:0]
	left := make([]plan.Load, len(s.Jobs))
	for job := range s.Jobs {
		left[job], s.Missing[job], s.home[job] = s.Jobs[job].Units, 0, None
	}
	for k := range s.fleets {
		s.fleets[k] = fleet{routes: s.fleets[k].routes[:0]}
	}
	for i := range s.Routes {
		route, r := int32(i), &s.Routes[i]
		s.lay(r, nil)
		s.refresh(r)
		r.rehash()
		if p.Routes != nil {
			s.eachDelivery(&p.Routes[i], func(job int32, units plan.Load) { left[job] -= units })
		}
		if !ownsRoute(route) {
			continue
		}
		if p.Routes != nil {
			r.copyFrom(&p.Routes[i])
		}
		f := &s.fleets[s.kindOf[route]]
		s.index[route], f.routes = int32(len(f.routes)), append(f.routes, route)
		s.settle(route)
		s.claim(route)
	}
	for job, units := range left {
		if units > 0 && ownsJob(int32(job)) {
			s.bank(int32(job), units)
		}
	}
	s.Commit()
}

func (m *Model) eachDelivery(r *Route, each func(job int32, units plan.Load)) {
	for _, v := range r.Visits[1 : len(r.Visits)-1] {
		if job := m.Nodes[v.Node].Job; job != None && v.Node == m.Jobs[job].Drop {
			each(job, v.Units)
		}
	}
}

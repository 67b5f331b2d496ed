package routing

import "github.com/nighthaul/nighthaul/plan"

// Visit is a node's place in a route.
type Visit struct {
	Node, Site int32
	// Units is how many of the job's units are handled.
	Units plan.Load
	// dist and drive are the leg to the next visit.
	dist, drive int64
	// leave is the earliest departure, and latest the last arrival that keeps the rest on time.
	// Both ignore the break.
	leave, latest int64
	// load is what is on board on leaving. It is kept only where capacity can bind and jobs have pickups.
	load plan.Size
}

// Onward returns the distance to the next visit.
func (v *Visit) Onward() int64 { return v.dist }

// Route is the work of one vehicle. Searches read it, and change it only through a Solution.
type Route struct {
	// Visits begins and ends with a depot.
	Visits []Visit
	Kind   *Kind
	// Cost is zero for a route with no work.
	Cost float64
	// Hash identifies the kind and the visits.
	Hash uint64

	// busy is the time spent driving, in service, and in a break that cannot be avoided.
	dist, busy int64
	// load is what is on board at the start.
	load plan.Size
	// sites has a bit for each site that the route calls at, and maybe for others. It is kept only where jobs share sites.
	sites siteSet
}

type siteSet [16]uint64

func (s *siteSet) add(site int32)      { s[site>>6&15] |= 1 << (site & 63) }
func (s *siteSet) has(site int32) bool { return s[site>>6&15]&(1<<(site&63)) != 0 }

// Idle reports whether the route has no work.
func (r *Route) Idle() bool { return len(r.Visits) == 2 }

func (r *Route) copyFrom(o *Route) {
	visits := append(r.Visits[:0], o.Visits...)
	*r = *o
	r.Visits = visits
}

// bound returns the cost of the route if the vehicle never had to wait.
func (r *Route) bound() float64 {
	return r.Kind.fixed + r.Kind.weigh(r.dist, r.busy)
}

func (k *Kind) weigh(dist, busy int64) float64 {
	return k.perDistance*float64(dist) + k.perTime*float64(busy)
}

// Visit returns a visit for Price or Assign, which set its leg and times.
func (m *Model) Visit(node int32, units plan.Load) Visit {
	return Visit{Node: node, Site: m.Nodes[node].Site, Units: units}
}

// lay makes r the route of its kind through the visits, which exclude the depots. It needs a refresh.
func (m *Model) lay(r *Route, visits []Visit) {
	r.Visits = append(append(r.Visits[:0], m.Visit(r.Kind.start, 0)), visits...)
	r.Visits = append(r.Visits, m.Visit(r.Kind.end, 0))
	for i := range len(r.Visits) - 1 {
		m.link(r.Visits, i)
	}
}

// link sets the leg from visit i to the next.
func (m *Model) link(visits []Visit, i int) {
	visits[i].dist, visits[i].drive = m.Leg(visits[i].Site, visits[i+1].Site)
}

// splice puts a node after the given visit. The route needs a refresh.
func (m *Model) splice(r *Route, step Step, units plan.Load) {
	at := int(step.After) + 1
	r.Visits = append(r.Visits, Visit{})
	copy(r.Visits[at+1:], r.Visits[at:])
	r.Visits[at] = m.Visit(step.Node, units)
	m.link(r.Visits, at-1)
	m.link(r.Visits, at)
}

// refresh works out all that follows from a route's visits and legs, and reports whether it is feasible.
func (s *Solution) refresh(r *Route) bool {
	m, kind := s.Model, r.Kind
	feasible := s.total(r)
	if !m.lean {
		feasible = m.pushForward(r.Visits, 0) && feasible
		m.pullBack(r.Visits, len(r.Visits)-1)
	}
	if m.loaded && !m.OnBoard {
		feasible = m.carry(r) && feasible
	}
	if m.shared {
		r.sites = siteSet{}
		for i := range r.Visits {
			r.sites.add(r.Visits[i].Site)
		}
	}
	r.Cost = r.bound()
	switch {
	case r.Idle():
		r.Cost = 0
		return true
	case !feasible || !kind.intricate:
		return feasible
	}
	duration, rest := s.shortest(r)
	r.busy += rest
	r.Cost = kind.fixed + kind.weigh(r.dist, duration)
	return duration <= kind.maxBusy
}

// total sums the route up, and reports whether the sums are within the vehicle's limits.
func (s *Solution) total(r *Route) bool {
	m := s.Model
	var dist, busy int64
	var load plan.Size
	hash := uint64(r.Kind.start)
	for i := range r.Visits {
		v := &r.Visits[i]
		node := &m.Nodes[v.Node]
		dist += v.dist
		busy += v.drive + node.service
		hash = stir(hash + uint64(v.Node) + uint64(v.Units)<<32)
		if m.OnBoard {
			load = load.Plus(node.change.Times(-v.Units))
		}
	}
	r.dist, r.busy, r.load, r.Hash = dist, busy, load, hash
	return dist <= r.Kind.maxDistance && busy <= r.Kind.maxBusy && (s.Overload > 0 || load.Fits(r.Kind.Capacity))
}

func stir(x uint64) uint64 { return (x ^ x>>29) * 0x9e3779b97f4a7c15 }

// pushForward sets the earliest departures from visit first on, and reports whether every window is met.
func (m *Model) pushForward(visits []Visit, first int) bool {
	arrive, onTime := int64(-plan.Unlimited), true
	if first > 0 {
		arrive = visits[first-1].leave + visits[first-1].drive
	}
	for i := first; i < len(visits); i++ {
		v := &visits[i]
		node := &m.Nodes[v.Node]
		start := max(arrive, node.Open)
		if start > node.Close {
			onTime = false
		}
		v.leave = start + node.service
		arrive = v.leave + v.drive
	}
	return onTime
}

// pullBack sets the latest arrivals from visit last down to the first.
func (m *Model) pullBack(visits []Visit, last int) {
	latest := int64(plan.Unlimited)
	if last+1 < len(visits) {
		latest = visits[last+1].latest
	}
	for i := last; i >= 0; i-- {
		v := &visits[i]
		node := &m.Nodes[v.Node]
		latest = min(node.Close, latest-v.drive-node.service)
		v.latest = latest
	}
}

// carry sets the loads, and reports whether they all fit.
func (m *Model) carry(r *Route) bool {
	var load plan.Size
	capacity, fits := r.Kind.Capacity, true
	for i := range r.Visits {
		v := &r.Visits[i]
		load = load.Plus(m.Nodes[v.Node].change.Times(v.Units))
		v.load = load
		if !load.Fits(capacity) {
			fits = false
		}
	}
	return fits
}

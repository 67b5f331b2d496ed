package routing

import "github.com/nighthaul/nighthaul/plan"

// Visit is a node's place in a route.
type Visit struct {
	Node, Site int32
	// dist and drive are the leg to the next visit.
	dist, drive int64
	// leave is the earliest departure, and latest the last arrival that keeps the rest on time.
	// Both ignore the break. In a model without windows they rule nothing out.
	leave, latest int64
	// open is the earliest start, and service the time that the visit takes. Those of a loading follow from its goods.
	open, service int64
	// Units is how many of the job's units are handled.
	Units plan.Load
	// load is what is on board on leaving.
	load plan.Size
	// trip, for the start depot and a loading, is how many positions later the next loading or the end depot is.
	trip int
}

// Onward returns the distance to the next visit.
func (v *Visit) Onward() int64 { return v.dist }

// IsLoading reports whether a visit of a route's work is a loading.
func (m *Model) IsLoading(v Visit) bool { return m.Nodes[v.Node].Job == None }

// Load returns what is on board on leaving.
func (v *Visit) Load() plan.Size { return v.load }

// Route is the work of one vehicle. Searches read it, and change it only through a Solution.
type Route struct {
	// Visits begins and ends with a depot.
	Visits []Visit
	Kind   *Kind
	// Hash identifies the kind and the visits. After Apply or Remove it is out of date until the next Commit.
	Hash uint64
	// lightest is the least, in each dimension, that is on board after any loading.
	lightest plan.Size
	// Cost is zero for a route with no work.
	Cost float64

	// busy is the time spent driving and in service, and rest that of a break which cannot be avoided.
	dist, busy, rest int64
	// excess is the room by which its trips are overloaded.
	excess int64
	// sources holds those that its goods come from, and pickups says that some have none.
	sources sourceSet
	pickups bool
	// sites has a bit for each site that the route calls at, and maybe for
	// others. It is kept only where jobs share sites.
	sites siteSet
}

type siteSet [16]uint64

func (s *siteSet) add(site int32)      { s[site>>6&15] |= 1 << (site & 63) }
func (s *siteSet) has(site int32) bool { return s[site>>6&15]&(1<<(site&63)) != 0 }

// Idle reports whether the route has no work.
func (r *Route) Idle() bool { return len(r.Visits) == 2 }

// Overloaded reports whether a trip has more than it has room for, as only a solution's Overload allows.
func (r *Route) Overloaded() bool { return r.excess > 0 }

// onlyFrom reports whether all the route's goods come from the source. Then
// the vehicle is empty at each loading, and a trip is fullest as it begins.
func (r *Route) onlyFrom(source int32) bool { return !r.pickups && r.sources&^only(source) == 0 }

// Plain reports whether the route has work, and all of it comes from one source.
func (r *Route) Plain() bool { return !r.pickups && r.sources != 0 && r.sources&(r.sources-1) == 0 }

// TripAt returns the positions at which the trip with the given position begins, and at which the next does.
func (r *Route) TripAt(at int) (first, end int) {
	for first+r.Visits[first].trip <= at {
		first += r.Visits[first].trip
	}
	return first, first + r.Visits[first].trip
}

func (r *Route) copyFrom(o *Route) {
	visits := append(r.Visits[:0], o.Visits...)
	*r = *o
	r.Visits = visits
}

// bound returns the cost of the route if the vehicle never had to wait.
func (r *Route) bound() float64 { return r.Kind.fixed + r.Kind.weigh(r.dist, r.busy+r.rest) }

// Visit returns a visit for Price or Assign, which set its leg, load and times.
func (m *Model) Visit(node int32, units plan.Load) Visit {
	n := &m.Nodes[node]
	return Visit{
		Node: node, Site: n.Site, Units: units, open: n.Open, service: n.serviceFor(units),
		leave: -plan.Unlimited, latest: 2 * plan.Unlimited,
	}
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

func mix(x uint64) uint64 { return (x ^ x>>29) * 0x9e3779b97f4a7c15 }

func (r *Route) rehash() {
	hash := uint64(r.Kind.start)
	for i := range r.Visits {
		hash = mix(hash + uint64(r.Visits[i].Node) + uint64(r.Visits[i].Units)<<32)
	}
	r.Hash = hash
}

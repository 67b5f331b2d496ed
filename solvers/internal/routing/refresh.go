package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// goods sums up the deliveries that one loading serves.
type goods struct {
	size            plan.Size
	ready, handling int64
}

// refresh works out all that follows from a route's visits and legs, but for
// its hash, and reports whether it is feasible. It drops loadings that load nothing.
func (s *Solution) refresh(r *Route) bool {
	feasible := s.stow(r)
	if s.Windows {
		feasible = s.pushForward(r.Visits, 0) && feasible
		s.pullBack(r.Visits, len(r.Visits)-1)
	}
	if s.shared {
		r.sites = siteSet{}
		for i := range r.Visits {
			r.sites.add(r.Visits[i].Site)
		}
	}
	if r.Idle() {
		r.Cost, r.rest = 0, 0
		return true
	}
	return feasible && s.price(r)
}

// stow goes through the route from its end, giving each loading the goods that are delivered after it.
// It sets the loads and the totals, and reports whether all goods are loaded somewhere, and fit.
func (s *Solution) stow(r *Route) bool {
	var load, peak plan.Size
	var dist, busy int64
	// waiting holds the sources of deliveries that have no loading yet.
	var waiting, sources sourceSet
	pickups, next := false, len(r.Visits)-1
	for i := next - 1; i > 0; i-- {
		v := &r.Visits[i]
		node := &s.Nodes[v.Node]
		v.load, peak = load, larger(peak, load)
		switch bit := only(node.Source); {
		case node.Source == None:
			v.service, pickups = node.serviceFor(v.Units), true
			load = minus(load, node.change.Times(v.Units))
		case node.Job != None:
			job, g := &s.Jobs[node.Job], &s.goods[node.Source]
			if waiting&bit == 0 {
				*g, waiting = goods{ready: -plan.Unlimited}, waiting|bit
			}
			size := job.Size.Times(v.Units)
			g.size, g.ready, g.handling = g.size.Plus(
				size,
			), max(
				g.ready,
				job.ready,
			), g.handling+job.loading*int64(
				v.Units,
			)
			v.service, load = node.serviceFor(v.Units), load.Plus(size)
		case waiting&bit != 0:
			g := &s.goods[node.Source]
			v.open, v.service, v.Units, v.trip = g.ready, node.service+g.handling, 0, next-i
			load, waiting, sources, next = minus(load, g.size), waiting&^bit, sources|bit, i
		default:
			r.Visits = slices.Delete(r.Visits, i, i+1)
			s.link(r.Visits, i-1)
			next--
			continue
		}
		dist += v.dist
		busy += v.drive + v.service
	}
	start := &r.Visits[0]
	start.load, start.trip, peak = load, next, larger(peak, load)
	r.dist, r.busy = dist+start.dist, busy+start.drive+start.service
	r.sources, r.pickups = sources|waiting, pickups
	r.weighTrips()
	if s.Overload > 0 && r.Plain() {
		peak.Room = 0
	}
	return waiting&^only(AtStart) == 0 && peak.Fits(r.Kind.Capacity)
}

// weighTrips sets lightest and excess from the loads.
func (r *Route) weighTrips() {
	r.lightest, r.excess = plan.Size{Room: tooLarge, Weight: tooLarge, Volume: tooLarge}, 0
	at := 0
	if !r.Kind.loadsAtStart {
		at = r.Visits[0].trip
	}
	for ; at < len(r.Visits)-1; at += r.Visits[at].trip {
		load := r.Visits[at].load
		r.lightest = smaller(r.lightest, load)
		r.excess += max(load.Room-r.Kind.Capacity.Room, 0)
	}
}

// pushForward sets the earliest departures from visit first on, and reports whether every window is met.
func (m *Model) pushForward(visits []Visit, first int) bool {
	arrive, onTime := int64(-plan.Unlimited), true
	if first > 0 {
		arrive = visits[first-1].leave + visits[first-1].drive
	}
	for i := first; i < len(visits); i++ {
		v := &visits[i]
		start := max(arrive, v.open)
		if start > m.Nodes[v.Node].Close {
			onTime = false
		}
		v.leave = start + v.service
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
		latest = min(m.Nodes[v.Node].Close, latest-v.drive-v.service)
		v.latest = latest
	}
}

// price sets the cost of a route that has passed the quick check of its
// windows, and reports whether it is within the vehicle's limits and has time for the break.
func (s *Solution) price(r *Route) bool {
	kind, duration, ok := r.Kind, r.busy, true
	r.rest = 0
	if kind.needsTimer {
		var timing eval.Timing
		timing, ok = s.time(r)
		duration, r.rest = int64(timing.Duration), int64(timing.Rest)
	} else if kind.inexact {
		duration = int64(eval.Segment{
			Busy:        plan.Duration(r.busy),
			EarliestEnd: plan.Duration(r.Visits[len(r.Visits)-1].leave), LatestStart: plan.Duration(r.Visits[0].latest),
		}.Duration())
	}
	r.Cost = kind.fixed + kind.weigh(r.dist, duration)
	return ok && r.dist <= kind.maxDistance && duration <= kind.maxBusy
}

// time gathers the visits into stops, each as long as it can be, and times them in full.
func (s *Solution) time(r *Route) (eval.Timing, bool) {
	visits := r.Visits
	s.timer.Begin(eval.Departure(&r.Kind.Vehicle, 0))
	for i := 1; i < len(visits); {
		first := &visits[i]
		window, service, drive := s.windowOf(first), first.service, max(visits[i-1].drive, 0)
		for i++; i < len(visits) && visits[i].Site == first.Site; i++ {
			shared := window.Intersect(s.windowOf(&visits[i]))
			if shared.Empty() {
				break
			}
			// The drive from a site to itself takes off the service that the two visits share.
			window, service = shared, service+visits[i-1].drive+visits[i].service
		}
		if !s.timer.Add(plan.Duration(drive), window, plan.Duration(service)) {
			return eval.Timing{}, false
		}
	}
	return s.timer.Finish(r.Kind.Break, plan.Unlimited)
}

// windowOf returns the true window of a visit.
func (m *Model) windowOf(v *Visit) plan.Window {
	node := &m.Nodes[v.Node]
	if node.Job == None {
		return plan.Window{Open: plan.Duration(v.open), Close: node.window.Close}
	}
	return node.window
}

package routing

import (
	"math"
	"slices"
)

// crossing cuts two trips after a position each. Straight, each head gets the other's
// tail. Turned, the heads make one trip and the tails another, with one of each reversed.
type crossing struct {
	first, second int
	turned        bool
	detour        int64
}

// Cross cuts a random trip of each of two routes, and joins the pieces another way: that which adds the least
// distance, of those where the loads have room. It does nothing unless all their goods come from one source.
func (s *Solution) Cross(a, b int32) {
	routeA, routeB := &s.Routes[a], &s.Routes[b]
	if !routeA.Plain() || !routeB.Plain() || routeA.sources != routeB.sources {
		return
	}
	firstA, endA := routeA.TripAt(1 + s.Rand.Below(len(routeA.Visits)-2))
	firstB, endB := routeB.TripAt(1 + s.Rand.Below(len(routeB.Visits)-2))
	tripA, tripB := routeA.Visits[firstA:endA+1], routeB.Visits[firstB:endB+1]
	best := s.bestCrossing(tripA, tripB, routeA.Kind.Capacity.Room, routeB.Kind.Capacity.Room)
	if best.detour == math.MaxInt64 {
		return
	}
	headA, tailA := tripA[1:best.first+1], tripA[best.first+1:len(tripA)-1]
	headB, tailB := tripB[1:best.second+1], tripB[best.second+1:len(tripB)-1]
	if best.turned {
		headB, tailA, tailB = reversed(tailA), tailB, reversed(headB)
	}
	s.Exchange(a, b,
		slices.Concat(s.Work(a)[:firstA], headA, tailB, s.Work(a)[endA-1:]),
		slices.Concat(s.Work(b)[:firstB], headB, tailA, s.Work(b)[endB-1:]))
}

func reversed(visits []Visit) []Visit {
	visits = slices.Clone(visits)
	slices.Reverse(visits)
	return visits
}

// bestCrossing takes each trip from its loading to the visit after its last delivery.
// It passes over the crossings that would leave both as they are.
func (s *Solution) bestCrossing(a, b []Visit, roomA, roomB int64) crossing {
	loadA, loadB := a[0].load.Room, b[0].load.Room
	fits := func(load int64) bool { return load <= roomA && loadA+loadB-load <= roomB }
	lastA, lastB := len(a)-2, len(b)-2
	best := crossing{detour: math.MaxInt64}
	consider := func(i, j int, turned bool, joined int64) {
		if detour := joined - a[i].dist - b[j].dist; detour < best.detour {
			best = crossing{i, j, turned, detour}
		}
	}
	for i := range lastA + 1 {
		u, afterU, headA := a[i].Site, a[i+1].Site, loadA-a[i].load.Room
		for j := range lastB + 1 {
			v, afterV, tailB := b[j].Site, b[j+1].Site, b[j].load.Room
			if fits(headA+tailB) && i+j > 0 && i+j < lastA+lastB && s.inTime(&a[i], &b[j+1]) &&
				s.inTime(&b[j], &a[i+1]) {
				consider(i, j, false, s.Distance(u, afterV)+s.Distance(v, afterU))
			}
			if s.symmetric && !s.Windows && fits(headA+loadB-tailB) && (i > 0 || j < lastB) && (j > 0 || i < lastA) {
				consider(i, j, true, s.Distance(u, v)+s.Distance(afterU, afterV))
			}
		}
	}
	return best
}

// inTime reports whether the vehicle can go from one visit to another without making what follows that one late.
func (s *Solution) inTime(from, to *Visit) bool {
	if !s.Windows {
		return true
	}
	_, drive := s.Leg(from.Site, to.Site)
	return from.leave+drive <= to.latest
}

package routing

import (
	"math"
	"slices"
)

// crossing cuts two routes after a position each. Straight, each head gets the other's
// tail. Turned, the heads make one route and the tails another, with one of each reversed.
type crossing struct {
	first, second int
	turned        bool
	detour        int64
}

// Cross cuts two routes of goods that are on board from the start, and joins the pieces
// another way: that which adds the least distance, of those where the loads have room.
func (s *Solution) Cross(a, b int32) {
	best := s.bestCrossing(&s.Routes[a], &s.Routes[b])
	if best.detour == math.MaxInt64 {
		return
	}
	headA, tailA := s.Work(a)[:best.first], s.Work(a)[best.first:]
	headB, tailB := s.Work(b)[:best.second], s.Work(b)[best.second:]
	if !best.turned {
		s.Exchange(a, b, slices.Concat(headA, tailB), slices.Concat(headB, tailA))
		return
	}
	heads, tails := slices.Concat(headA, headB), slices.Concat(tailA, tailB)
	slices.Reverse(heads[len(headA):])
	slices.Reverse(tails[:len(tailA)])
	s.Exchange(a, b, heads, tails)
}

// bestCrossing passes over the crossings that would leave both routes as they are.
func (s *Solution) bestCrossing(a, b *Route) crossing {
	s.heads = s.headLoads(s.headLoads(s.heads[:0], a), b)
	headsA, headsB := s.heads[:len(a.Visits)-1], s.heads[len(a.Visits)-1:]
	roomA, roomB, total := a.Kind.Capacity.Room, b.Kind.Capacity.Room, a.load.Room+b.load.Room
	fits := func(loadA int64) bool { return loadA <= roomA && total-loadA <= roomB }
	lastA, lastB := len(headsA)-1, len(headsB)-1
	best := crossing{detour: math.MaxInt64}
	consider := func(i, j int, turned bool, joined int64) {
		if detour := joined - a.Visits[i].dist - b.Visits[j].dist; detour < best.detour {
			best = crossing{i, j, turned, detour}
		}
	}
	for i, headA := range headsA {
		u, afterU := a.Visits[i].Site, a.Visits[i+1].Site
		for j, headB := range headsB {
			v, afterV := b.Visits[j].Site, b.Visits[j+1].Site
			if fits(headA+b.load.Room-headB) && i+j > 0 && i+j < lastA+lastB {
				consider(i, j, false, s.Distance(u, afterV)+s.Distance(v, afterU))
			}
			if s.symmetric && fits(headA+headB) && (i > 0 || j < lastB) && (j > 0 || i < lastA) {
				consider(i, j, true, s.Distance(u, v)+s.Distance(afterU, afterV))
			}
		}
	}
	return best
}

// headLoads appends the room that the route has delivered by each position but its last.
func (m *Model) headLoads(list []int64, r *Route) []int64 {
	delivered := int64(0)
	for _, v := range r.Visits[:len(r.Visits)-1] {
		delivered -= m.Nodes[v.Node].change.Room * int64(v.Units)
		list = append(list, delivered)
	}
	return list
}

// Exchange gives two routes new work, which together is their old work, if both can do it.
func (s *Solution) Exchange(a, b int32, workA, workB []Visit) {
	if s.Price(a, workA) < Infinite && s.Price(b, workB) < Infinite {
		s.replace(a, workA)
		s.replace(b, workB)
	}
}

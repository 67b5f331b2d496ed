package routing

import (
	"math"
	"slices"
)

// Cross cuts two routes of goods that are on board from the start, and joins the
// pieces the other way, where that adds the least distance and the loads still fit.
func (s *Solution) Cross(a, b int32) {
	first, second := s.Routes[a].Visits, s.Routes[b].Visits
	loadA, loadB := s.Routes[a].load.Room, s.Routes[b].load.Room
	roomA, roomB := s.Routes[a].Kind.Capacity.Room, s.Routes[b].Kind.Capacity.Room
	least, cutA, cutB, turned := int64(math.MaxInt64), 0, 0, false
	heads := s.heads[:0]
	for j, head := 0, int64(0); j < len(second)-1; j++ {
		head -= s.Nodes[second[j].Node].change.Room * int64(second[j].Units)
		heads = append(heads, head)
	}
	s.heads = heads
	headA := int64(0)
	for i := range len(first) - 1 {
		u, next := &first[i], first[i+1].Site
		headA -= s.Nodes[u.Node].change.Room * int64(u.Units)
		for j, headB := range heads {
			v := &second[j]
			tailA, tailB := loadA-headA, loadB-headB
			if headA+tailB <= roomA && headB+tailA <= roomB && i+j > 0 && i+j < len(first)+len(second)-4 {
				if dist := s.Distance(u.Site, second[j+1].Site) + s.Distance(v.Site, next) - u.dist - v.dist; dist < least {
					least, cutA, cutB, turned = dist, i, j, false
				}
			}
			if s.symmetric && headA+headB <= roomA && tailA+tailB <= roomB && (i > 0 || j < len(second)-2) && (j > 0 || i < len(first)-2) {
				if dist := s.Distance(u.Site, v.Site) + s.Distance(next, second[j+1].Site) - u.dist - v.dist; dist < least {
					least, cutA, cutB, turned = dist, i, j, true
				}
			}
		}
	}
	if least == math.MaxInt64 {
		return
	}
	workA, workB := s.Work(a), s.Work(b)
	newA, newB := slices.Concat(workA[:cutA], workB[cutB:]), slices.Concat(workB[:cutB], workA[cutA:])
	if turned {
		newA, newB = slices.Concat(workA[:cutA], workB[:cutB]), slices.Concat(workA[cutA:], workB[cutB:])
		slices.Reverse(newA[cutA:])
		slices.Reverse(newB[:len(workA)-cutA])
	}
	s.Exchange(a, b, newA, newB)
}

// Exchange gives two routes new work, which together is their old work, if both can do it.
func (s *Solution) Exchange(a, b int32, workA, workB []Visit) {
	if s.Price(a, workA) < Infinite && s.Price(b, workB) < Infinite {
		s.replace(a, workA)
		s.replace(b, workB)
	}
}

package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// slot is the detour of putting one node after a position.
type slot struct {
	after      int32
	dist, busy int64
	// arrive, for a pickup, is when the vehicle then reaches the next visit.
	arrive int64
	// weight prices the detour, and least is the lowest weight of this slot and all later ones.
	weight, least float64
}

// tryLean is the quick path of Try where only a route's totals matter. It returns a cost that no position is below.
func (s *Solution) tryLean(in *Insertion, route int32) float64 {
	r, drop := &s.Routes[route], s.Jobs[in.Job].Drop
	visits, node := r.Visits, &s.Nodes[drop]
	row := s.reachOf(node.Site, visits, &s.dropReach)
	least, after := shortestDetour(visits, row.distTo, row.distFrom)
	cost := r.bound() - r.Cost + r.Kind.weigh(least, 0)
	if cost >= in.Cost {
		return cost
	}
	a := &visits[after]
	busy := row.driveTo[a.Site] + node.service + row.driveFrom[visits[after+1].Site] - a.drive
	if r.dist+least <= r.Kind.maxDistance && r.busy+busy <= r.Kind.maxBusy && !s.blinks() {
		in.Route, in.Cost, in.Steps = route, cost, append(in.Steps[:0], Step{drop, after})
		return cost
	}
	s.begin(in, route)
	s.scanLean(after)
	return cost
}

// shortestDetour is the innermost loop of a problem without pickups or windows.
func shortestDetour(visits []Visit, distTo, distFrom []int64) (least int64, after int32) {
	least = math.MaxInt64
	toSite := distTo[visits[0].Site] - visits[0].dist
	for i := 1; i < len(visits); i++ {
		v := &visits[i]
		if dist := toSite + distFrom[v.Site]; dist < least {
			least, after = dist, int32(i-1)
		}
		toSite = distTo[v.Site] - v.dist
	}
	return least, after
}

// scanLean tries each position but one for a delivery where only a route's totals matter.
func (s *Solution) scanLean(except int32) {
	c := &s.scan
	visits, node := c.r.Visits, &s.Nodes[c.job.Drop]
	row := s.reachOf(node.Site, visits, &s.dropReach)
	distTo, distFrom := row.distTo, row.distFrom
	for i := range len(visits) - 1 {
		a, next := &visits[i], visits[i+1].Site
		if dist := distTo[a.Site] + distFrom[next] - a.dist; dist <= c.mostDist && int32(i) != except {
			s.offer(dist, row.driveTo[a.Site]+node.service+row.driveFrom[next]-a.drive, Step{c.job.Drop, int32(i)})
		}
	}
}

// scanDrop tries each position for the delivery of goods that are on board from the start.
func (s *Solution) scanDrop() {
	c := &s.scan
	last := len(c.r.Visits) - 2
	s.drops = s.slots(s.drops[:0], c.r.Visits, c.job.Drop, 0, last, c.mostDist, c.mostBusy)
	for _, at := range s.drops {
		s.offer(at.dist, at.busy, Step{c.job.Drop, at.after})
	}
}

// slots appends the positions from last down to first after which the node is on time and within mostDist and mostBusy.
func (s *Solution) slots(list []slot, visits []Visit, index int32, first, last int, mostDist, mostBusy int64) []slot {
	node, kind := &s.Nodes[index], s.scan.r.Kind
	row := s.reachOf(node.Site, visits[first:last+2], &s.dropReach)
	for i := last; i >= first; i-- {
		a, b := &visits[i], &visits[i+1]
		if b.latest < node.Open {
			break
		}
		dist := row.distTo[a.Site] + row.distFrom[b.Site] - a.dist
		in, out := row.driveTo[a.Site], node.service+row.driveFrom[b.Site]
		busy, start := in+out-a.drive, max(a.leave+in, node.Open)
		// One branch on the least of the margins is much quicker than one on each, which are hard to predict.
		if min(mostDist-dist, mostBusy-busy, node.Close-start, b.latest-start-out) >= 0 {
			list = append(list, slot{after: int32(i), dist: dist, busy: busy, weight: kind.weigh(dist, busy)})
		}
	}
	return list
}

// scanPair tries each pair of positions for a pickup and a delivery that have room for so many units.
func (s *Solution) scanPair(units plan.Load) {
	c := &s.scan
	room := minus(c.r.Kind.Capacity, c.job.Size.Times(units))
	shortest, quickest := s.scanPickups(room)
	if len(s.pickups) == 0 {
		return
	}
	visits := c.r.Visits
	s.drops = s.slots(s.drops[:0], visits, c.job.Drop, int(s.pickups[0].after)+1, len(visits)-2, c.mostDist-shortest, c.mostBusy-quickest)
	least := Infinite
	for i := range s.drops {
		least = min(least, s.drops[i].weight)
		s.drops[i].least = least
	}
	// Late pickups and early deliveries come first, so that among equals the goods ride the shortest way.
	// The drops before index later are those that follow the pickup.
	later := 0
	for i := len(s.pickups) - 1; i >= 0; i-- {
		pickup := &s.pickups[i]
		for later < len(s.drops) && s.drops[later].after > pickup.after {
			later++
		}
		if later > 0 && pickup.weight+s.drops[later-1].least < c.mostWeight {
			s.pairUp(pickup, s.drops[:later], room)
		}
	}
}

// scanPickups offers each position that takes the pickup and the delivery back to
// back, and lists those that take the pickup alone. It returns their least detour, in distance and in time.
func (s *Solution) scanPickups(room plan.Size) (shortest, quickest int64) {
	c := &s.scan
	visits, pickup, drop := c.r.Visits, &s.Nodes[c.job.First], &s.Nodes[c.job.Drop]
	from, to := s.reachOf(pickup.Site, visits, &s.pickupReach), s.reachOf(drop.Site, visits, &s.dropReach)
	directDist, directDrive := s.Leg(pickup.Site, drop.Site)
	s.pickups, shortest, quickest = s.pickups[:0], plan.Unlimited, plan.Unlimited
	for i := s.nextPickup(visits, pickup, from, 0); i != None; i = s.nextPickup(visits, pickup, from, i+1) {
		a, b := &visits[i], &visits[i+1]
		if !a.load.Fits(room) {
			continue
		}
		leave := max(a.leave+from.driveTo[a.Site], pickup.Open) + pickup.service
		dist, busy := from.distTo[a.Site]-a.dist, from.driveTo[a.Site]+pickup.service-a.drive
		if both := dist + directDist + to.distFrom[b.Site]; both <= c.mostDist {
			start, out := max(leave+directDrive, drop.Open), drop.service+to.driveFrom[b.Site]
			if start <= drop.Close && start+out <= b.latest {
				s.offer(both, busy+directDrive+out, Step{c.job.Drop, int32(i)}, Step{c.job.First, int32(i)})
			}
		}
		out := from.driveFrom[b.Site]
		dist, busy = dist+from.distFrom[b.Site], busy+out
		if leave+out <= b.latest {
			shortest, quickest = min(shortest, dist), min(quickest, busy)
			s.pickups = append(s.pickups, slot{after: int32(i), dist: dist, busy: busy, arrive: leave + out, weight: c.r.Kind.weigh(dist, busy)})
		}
	}
	return shortest, quickest
}

// nextPickup returns the next position, from first on, where the pickup alone is on time and
// affordable, or None. In an idle route that is not asked: the only way home may be by the delivery.
func (s *Solution) nextPickup(visits []Visit, pickup *Node, row *reach, first int) int {
	if len(visits) == 2 && first == 0 && max(visits[0].leave+row.driveTo[visits[0].Site], pickup.Open) <= pickup.Close {
		return 0
	}
	mostDist, mostBusy := s.scan.mostDist, s.scan.mostBusy
	for i := first; i < len(visits)-1; i++ {
		a, b := &visits[i], &visits[i+1]
		if a.leave-pickup.service > pickup.Close {
			break
		}
		in, out := row.driveTo[a.Site], pickup.service+row.driveFrom[b.Site]
		dist, start := row.distTo[a.Site]+row.distFrom[b.Site]-a.dist, max(a.leave+in, pickup.Open)
		if min(mostDist-dist, mostBusy-(in+out-a.drive), pickup.Close-start, b.latest-start-out) >= 0 {
			return i
		}
	}
	return None
}

// pairUp drives on from a pickup and offers each of the drops, which are listed last first.
func (s *Solution) pairUp(pickup *slot, drops []slot, room plan.Size) {
	c := &s.scan
	visits, drop := c.r.Visits, &s.Nodes[c.job.Drop]
	row := &s.dropReach
	if s.table != nil {
		row = &s.table[drop.Site]
	}
	// The goods fit as far as visit at, which the vehicle reaches at arrive and leaves at leave.
	at, arrive, leave := pickup.after, pickup.arrive, int64(0)
	for i := len(drops) - 1; i >= 0 && pickup.weight+drops[i].least < c.mostWeight; i-- {
		d := &drops[i]
		if pickup.weight+d.weight >= c.mostWeight {
			continue
		}
		for at < d.after {
			at++
			v := &visits[at]
			if !v.load.Fits(room) {
				return
			}
			node := &s.Nodes[v.Node]
			leave = max(arrive, node.Open) + node.service
			arrive = leave + v.drive
		}
		next := &visits[at+1]
		start := max(leave+row.driveTo[visits[at].Site], drop.Open)
		if start <= drop.Close && start+drop.service+row.driveFrom[next.Site] <= next.latest {
			s.offer(pickup.dist+d.dist, pickup.busy+d.busy, Step{c.job.Drop, d.after}, Step{c.job.First, pickup.after})
		}
	}
}

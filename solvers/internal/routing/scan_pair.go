package routing

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// collection is the visit at which a scan for a pair takes the goods on: the job's pickup, or a new loading.
type collection struct {
	node, site           int32
	open, close, service int64
}

func (s *Solution) collectionOf(job *Job, units plan.Load) collection {
	if job.Source == None {
		n := &s.Nodes[job.First]
		return collection{job.First, n.Site, n.Open, n.Close, n.serviceFor(units)}
	}
	node := s.loadings[job.Source]
	n := &s.Nodes[node]
	return collection{node, n.Site, job.ready, n.Close, n.service + job.loading*int64(units)}
}

// scanPair tries each pair of positions for a pickup and a delivery.
func (s *Solution) scanPair() {
	c := &s.scan
	from, room := s.collectionOf(c.job, c.units), minus(c.r.Kind.Capacity, c.job.Size.Times(c.units))
	// A new loading takes over the later deliveries of the one before it, which the quick check does not follow.
	c.inexact = c.inexact || c.job.Source != None && c.r.sources&only(c.job.Source) != 0
	s.adjacent = s.adjacent[:0]
	shortest, quickest := s.scanPickups(&from, room)
	if len(s.pickups) > 0 {
		s.scanApart(from.node, room, shortest, quickest)
	}
	for len(s.adjacent) > 0 {
		at := takeCheapest(&s.adjacent)
		if at.weight >= c.mostWeight {
			return
		}
		s.offer(at.dist, at.busy, Step{c.job.Drop, at.after}, Step{from.node, at.after})
	}
}

// scanApart tries the listed pickups, whose least detour is given, with each later position for the delivery.
func (s *Solution) scanApart(node int32, room plan.Size, shortest, quickest int64) {
	c := &s.scan
	visits, first := c.r.Visits, int(s.pickups[0].after)+1
	s.drops = s.slots(s.drops[:0], visits, c.job.Drop, first, len(visits)-2, c.mostDist-shortest, c.mostBusy-quickest)
	least := Infinite
	for i := range s.drops {
		least = min(least, s.drops[i].weight)
		s.drops[i].least = least
	}
	// Late pickups and early deliveries come first, so that among equals the goods ride the shortest way.
	// But where each offer must be timed in full, the cheapest come first, which rules out most of the rest.
	slices.Reverse(s.pickups)
	if c.inexact {
		slices.SortStableFunc(s.pickups, func(a, b slot) int { return cmp.Compare(a.weight, b.weight) })
	}
	// The drops before index later are those that follow the pickup.
	later := 0
	for i := range s.pickups {
		pickup := &s.pickups[i]
		if pickup.weight+least >= c.mostWeight {
			continue
		}
		if c.inexact {
			later = 0
		}
		for later < len(s.drops) && s.drops[later].after > pickup.after {
			later++
		}
		if later > 0 && pickup.weight+s.drops[later-1].least < c.mostWeight {
			s.pairUp(Step{node, pickup.after}, pickup, s.drops[:later], room)
		}
	}
}

// scanPickups offers each position that takes the pickup and the delivery back to
// back, or lists it as adjacent if it must be timed in full. It lists those that take
// the pickup alone, and returns their least detour, in distance and in time.
func (s *Solution) scanPickups(pickup *collection, room plan.Size) (shortest, quickest int64) {
	c := &s.scan
	visits, drop := c.r.Visits, &s.Nodes[c.job.Drop]
	from := s.rowOf(pickup.site, visits, &s.pickupRow)
	s.pickups, shortest, quickest = s.pickups[:0], plan.Unlimited, plan.Unlimited
	i := s.nextPickup(visits, pickup, from, 0)
	if i == None {
		return shortest, quickest
	}
	to, service := s.rowOf(drop.Site, visits[i:], &s.dropRow), drop.serviceFor(c.units)
	directDist, directDrive := s.Leg(pickup.site, drop.Site)
	for ; i != None; i = s.nextPickup(visits, pickup, from, i+1) {
		a, b := &visits[i], &visits[i+1]
		if !a.load.Fits(room) {
			continue
		}
		leave := max(a.leave+from.DriveTo[a.Site], pickup.open) + pickup.service
		dist, busy := from.DistTo[a.Site]-a.dist, from.DriveTo[a.Site]+pickup.service-a.drive
		if both := dist + directDist + to.DistFrom[b.Site]; both <= c.mostDist {
			start, out := max(leave+directDrive, drop.Open), service+to.DriveFrom[b.Site]
			switch busy := busy + directDrive + out; {
			case start > drop.Close || start+out > b.latest:
			case c.inexact:
				s.adjacent = append(
					s.adjacent,
					slot{after: int32(i), dist: both, busy: busy, weight: c.r.Kind.weigh(both, busy)},
				)
			default:
				s.offer(both, busy, Step{c.job.Drop, int32(i)}, Step{pickup.node, int32(i)})
			}
		}
		out := from.DriveFrom[b.Site]
		dist, busy = dist+from.DistFrom[b.Site], busy+out
		// A loading next to another at the same source would be no loading of its own.
		if leave+out <= b.latest && (c.job.Source == None || a.Node != pickup.node && b.Node != pickup.node) {
			shortest, quickest = min(shortest, dist), min(quickest, busy)
			s.pickups = append(s.pickups, slot{
				after: int32(i), dist: dist, busy: busy, arrive: leave + out, weight: c.r.Kind.weigh(dist, busy),
			})
		}
	}
	return shortest, quickest
}

// nextPickup returns the next position, from first on, where the pickup alone is on time and
// affordable, or None. In an idle route that is not asked: the only way home may be by the delivery.
func (s *Solution) nextPickup(visits []Visit, pickup *collection, row *eval.Row, first int) int {
	if len(visits) == 2 && first == 0 && max(visits[0].leave+row.DriveTo[visits[0].Site], pickup.open) <= pickup.close {
		return 0
	}
	mostDist, mostBusy := s.scan.mostDist, s.scan.mostBusy
	for i := first; i < len(visits)-1; i++ {
		a, b := &visits[i], &visits[i+1]
		if a.leave-a.service > pickup.close {
			break
		}
		in, out := row.DriveTo[a.Site], pickup.service+row.DriveFrom[b.Site]
		dist, start := row.DistTo[a.Site]+row.DistFrom[b.Site]-a.dist, max(a.leave+in, pickup.open)
		if min(mostDist-dist, mostBusy-(in+out-a.drive), pickup.close-start, b.latest-start-out) >= 0 {
			return i
		}
	}
	return None
}

// pairUp drives on from a pickup and offers each of the drops, which are listed last first.
func (s *Solution) pairUp(collect Step, pickup *slot, drops []slot, room plan.Size) {
	c := &s.scan
	visits, drop := c.r.Visits, &s.Nodes[c.job.Drop]
	row, service := s.rowOf(drop.Site, nil, &s.dropRow), drop.serviceFor(c.units) // scanPair has filled it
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
			// Past the next loading at the same source, the goods would be loaded there instead.
			if !v.load.Fits(room) || v.Node == collect.Node && c.job.Source != None {
				return
			}
			leave = max(arrive, v.open) + v.service
			arrive = leave + v.drive
		}
		next := &visits[at+1]
		start := max(leave+row.DriveTo[visits[at].Site], drop.Open)
		if start <= drop.Close && start+service+row.DriveFrom[next.Site] <= next.latest {
			s.offer(pickup.dist+d.dist, pickup.busy+d.busy, Step{c.job.Drop, d.after}, collect)
		}
	}
}

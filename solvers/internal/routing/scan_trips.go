package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// scanShortest is the quick form of scanTrips, for a route whose kind is distanceOnly and whose goods
// all come from the job's source. It returns a cost that no position is below, less the penalty.
func (s *Solution) scanShortest(in *Insertion, route int32, penalty float64) float64 {
	r, job := &s.Routes[route], &s.Jobs[in.Job]
	kind, drop, need := r.Kind, &s.Nodes[job.Drop], job.Size.Times(in.Units)
	row := s.rowOf(drop.Site, r.Visits, &s.dropRow)
	cost, dist, after := Infinite, int64(0), 0
	at := r.Visits[0].trip
	if job.Source == AtStart {
		at = 0
	}
	for ; at < len(r.Visits)-1; at += r.Visits[at].trip {
		loading := &r.Visits[at]
		overload := s.overloadCost(r, loading.load, need)
		if overload == Infinite {
			continue
		}
		detour, offset := shortestDetour(r.Visits[at:at+loading.trip+1], row.DistTo, row.DistFrom)
		if sum := kind.perDistance*float64(detour) + overload; sum < cost {
			cost, dist, after = sum, detour, at+offset
		}
	}
	cost += r.bound() - r.Cost
	if cost >= in.Cost {
		return cost - penalty
	}
	a := &r.Visits[after]
	busy := row.DriveTo[a.Site] + row.DriveFrom[r.Visits[after+1].Site] - a.drive +
		drop.serviceFor(in.Units) + job.loading*int64(in.Units)
	if r.dist+dist <= kind.maxDistance && r.busy+busy <= kind.maxBusy && !s.blinks() {
		in.Route, in.Cost, in.Steps = route, cost, append(in.Steps[:0], Step{job.Drop, int32(after)})
		return cost - penalty
	}
	s.beginWide(in, route, penalty)
	s.scanTripsExcept(int32(after))
	s.endWide(in)
	return cost - penalty
}

// shortestDetour is the innermost loop of a night without windows.
func shortestDetour(visits []Visit, distTo, distFrom []int64) (least int64, after int) {
	least = math.MaxInt64
	toSite := distTo[visits[0].Site] - visits[0].dist
	for i := 1; i < len(visits); i++ {
		v := &visits[i]
		if dist := toSite + distFrom[v.Site]; dist < least {
			least, after = dist, i-1
		}
		toSite = distTo[v.Site] - v.dist
	}
	return least, after
}

// scanTrips tries each position for the delivery of goods that one of the route's loadings can take on.
func (s *Solution) scanTrips() { s.scanTripsExcept(None) }

func (s *Solution) scanTripsExcept(except int32) {
	c := &s.scan
	plain := c.r.onlyFrom(c.job.Source)
	if !s.hasTime() || !plain && c.r.Overloaded() {
		return
	}
	visits, need, base := c.r.Visits, c.job.Size.Times(c.units), c.base
	for at := 0; at < len(visits)-1; at += visits[at].trip {
		if s.Nodes[visits[at].Node].Source != c.job.Source {
			continue
		}
		overload, end := s.overloadCost(c.r, visits[at].load, need), at+visits[at].trip
		if overload == Infinite || overload > 0 && (!plain || c.partial) {
			continue
		}
		if !plain {
			end = s.farthest(at, minus(c.r.Kind.Capacity, need))
		}
		if trip := base + overload - c.penalty; trip != c.base {
			c.base = trip
			c.tighten()
		}
		c.loading = int32(at)
		s.tripSlots(at, end)
		for len(s.drops) > 0 {
			next := takeCheapest(&s.drops)
			if next.weight >= c.mostWeight {
				break
			}
			if next.after != except {
				s.offer(next.dist, next.busy, Step{c.job.Drop, next.after})
			}
		}
	}
	c.base, c.loading = base, None
}

// tripSlots sets drops to the slots from the loading at first up to end.
func (s *Solution) tripSlots(first, end int) {
	c := &s.scan
	visits, loading := c.r.Visits, &c.r.Visits[first]
	handling := c.job.loading * int64(c.units)
	if handling == 0 && (!s.Windows || c.job.ready <= loading.leave-loading.service) {
		s.drops = s.slots(s.drops[:0], visits, c.job.Drop, first, end-1, c.mostDist, c.mostBusy)
		return
	}
	// The goods hold the vehicle up, so the trip is driven again from its loading.
	s.drops = s.drops[:0]
	start := max(loading.leave-loading.service, c.job.ready)
	if start > s.Nodes[loading.Node].Close {
		return
	}
	drop := &s.Nodes[c.job.Drop]
	row, service := s.rowOf(drop.Site, visits[first:end+1], &s.dropRow), drop.serviceFor(c.units)
	leave := start + loading.service + handling
	for i := first; i < end; i++ {
		a, b := &visits[i], &visits[i+1]
		dist := row.DistTo[a.Site] + row.DistFrom[b.Site] - a.dist
		in, out := row.DriveTo[a.Site], service+row.DriveFrom[b.Site]
		busy, start := handling+in+out-a.drive, max(leave+in, drop.Open)
		if min(c.mostDist-dist, c.mostBusy-busy, drop.Close-start, b.latest-start-out) >= 0 {
			s.drops = append(s.drops, slot{after: int32(i), dist: dist, busy: busy, weight: c.r.Kind.weigh(dist, busy)})
		}
		if leave+a.drive > b.latest {
			return
		}
		leave = max(leave+a.drive, b.open) + b.service
	}
}

// farthest returns the position before which goods from the loading at first must be delivered:
// that of the next loading at the same source, or of the first visit that leaves no room for them.
func (s *Solution) farthest(first int, room plan.Size) int {
	visits := s.scan.r.Visits
	end := first + 1
	for end < len(visits)-1 && visits[end].Node != visits[first].Node && visits[end].load.Fits(room) {
		end++
	}
	return end
}

// overloadCost returns the penalty for adding to a trip's load: zero if it fits, and Infinite if that is not allowed.
func (s *Solution) overloadCost(r *Route, load, more plan.Size) float64 {
	load = load.Plus(more)
	over := load.Room - r.Kind.Capacity.Room
	if over > 0 && s.Overload > 0 && !r.Idle() {
		load.Room = 0
	}
	if !load.Fits(r.Kind.Capacity) {
		return Infinite
	}
	return s.Overload * float64(min(max(over, 0), more.Room))
}

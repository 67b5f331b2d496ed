package rebalance

import (
	"cmp"
	"slices"
)

// partition divides a plan so that threads can change their parts at once, and any of their results fit together.
type partition struct {
	// fleets lists each part's routes. It is nil if the plan is not divided.
	fleets [][]int32
	// owners gives, for each station, the one part that may change its total quantity or add visits to it.
	owners []int32
}

// partitioner draws a partition of one plan.
type partitioner struct {
	model  *model
	random *random
	routes [][]stop
}

// divide groups nearby routes into at most so many parts, differently each time.
// It makes none if the routes are few, or if a rule ties a station's visits together.
func (p partitioner) divide(most int) partition {
	var working, idle []int32
	for i, stops := range p.routes {
		if len(stops) > 2 {
			working = append(working, int32(i))
		} else {
			idle = append(idle, int32(i))
		}
	}
	parts := min(most, len(working)/p.model.params.routesPerPart)
	if parts < 2 || p.model.Complete || p.model.VisitAll || p.model.Preemption {
		return partition{}
	}
	fleets := p.bisect(working, parts)
	for _, route := range idle {
		part := p.random.below(parts)
		fleets[part] = append(fleets[part], route)
	}
	return partition{fleets, p.assignOwners(fleets)}
}

// bisect splits the fleet by which of two random stops each route is nearer to.
func (p partitioner) bisect(fleet []int32, parts int) [][]int32 {
	if parts == 1 {
		return [][]int32{slices.Clone(fleet)}
	}
	anyStop := func(route int32) int32 { return p.routes[route][1+p.random.below(len(p.routes[route])-2)].site }
	a, b := anyStop(fleet[p.random.below(len(fleet))]), anyStop(fleet[p.random.below(len(fleet))])
	nearerToB := make([]int64, len(p.routes))
	for _, route := range fleet {
		for range 3 {
			site := anyStop(route)
			nearerToB[route] += p.model.leg(a, site) - p.model.leg(b, site)
		}
	}
	slices.SortStableFunc(fleet, func(x, y int32) int { return cmp.Compare(nearerToB[x], nearerToB[y]) })
	middle := len(fleet) * (parts / 2) / parts
	return append(p.bisect(fleet[:middle], parts/2), p.bisect(fleet[middle:], parts-parts/2)...)
}

// assignOwners gives each station to a part that visits it, or else one that visits a neighbour.
func (p partitioner) assignOwners(fleets [][]int32) []int32 {
	visitors := slices.Repeat([]int32{none}, len(p.model.sites))
	offset := p.random.below(len(fleets))
	for i := range fleets {
		part := (i + offset) % len(fleets)
		for _, route := range fleets[part] {
			for _, st := range p.routes[route] {
				visitors[st.site] = int32(part)
			}
		}
	}
	owners := make([]int32, len(p.model.Stations))
	for station := range owners {
		owners[station] = visitors[station]
		list := p.model.near[station]
		for i := p.random.skewed(len(list)) / 2; i < len(list) && owners[station] == none; i++ {
			owners[station] = visitors[list[i].site]
		}
		if owners[station] == none {
			owners[station] = int32(p.random.below(len(fleets)))
		}
	}
	return owners
}

// setPart is set, and binds the state to one part of the plan's routes, stations and depots' stocks.
func (s *state) setPart(routes [][]stop, all partition, part int) {
	s.set(routes, all.fleets[part])
	parts := int32(len(all.fleets))
	for i := range s.sites {
		at := &s.sites[i]
		switch {
		case !s.model.isStation(int32(i)):
			// Of the bikes or room still free, each part gets its fraction, rounded so that they add up.
			if at.bikes > 0 {
				at.floor = at.level - (at.level+int32(part))/parts
			} else {
				at.ceiling = at.level + (at.ceiling-at.level+int32(part))/parts
				at.high = min(at.high, at.level+(max(at.high-at.level, 0)+int32(part))/parts)
			}
		case all.owners[i] != int32(part):
			at.floor, at.ceiling, at.maxVisits, at.fixed = at.level, at.level, at.visits, true
			s.updateUnserved(int32(i))
		}
	}
}

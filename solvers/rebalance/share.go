package rebalance

import (
	"cmp"
	"slices"
)

// routesPerShare is the fewest routes worth searching apart from the rest.
const routesPerShare = 4

// shares divides a plan so that threads can change their parts at once, and any of their results fit together.
type shares struct {
	fleets [][]int32
	// owners gives, for each station, the one share that may change its total quantity or add visits to it.
	owners []int32
}

// divide groups nearby routes into at most so many shares, differently each time.
// It makes none if the routes are few, or if a rule ties a station's visits together.
func (s *search) divide(routes [][]stop, most int) shares {
	var working, idle []int32
	for i, stops := range routes {
		if len(stops) > 2 {
			working = append(working, int32(i))
		} else {
			idle = append(idle, int32(i))
		}
	}
	parts := min(most, len(working)/routesPerShare)
	if parts < 2 || s.Complete || s.VisitAll || s.Preemption {
		return shares{}
	}
	fleets := s.bisect(routes, working, parts)
	for _, route := range idle {
		part := s.below(parts)
		fleets[part] = append(fleets[part], route)
	}
	return shares{fleets, s.assignOwners(routes, fleets)}
}

// bisect splits the fleet by which of two random stops each route is nearer to.
func (s *search) bisect(routes [][]stop, fleet []int32, parts int) [][]int32 {
	if parts == 1 {
		return [][]int32{slices.Clone(fleet)}
	}
	anyStop := func(route int32) int32 { return routes[route][1+s.below(len(routes[route])-2)].site }
	a, b := anyStop(fleet[s.below(len(fleet))]), anyStop(fleet[s.below(len(fleet))])
	leaning := make([]int64, len(routes))
	for _, route := range fleet {
		for range 3 {
			site := anyStop(route)
			leaning[route] += s.leg(a, site) - s.leg(b, site)
		}
	}
	slices.SortStableFunc(fleet, func(x, y int32) int { return cmp.Compare(leaning[x], leaning[y]) })
	middle := len(fleet) * (parts / 2) / parts
	return append(s.bisect(routes, fleet[:middle], parts/2), s.bisect(routes, fleet[middle:], parts-parts/2)...)
}

// assignOwners gives each station to a share that visits it, or else one that visits a neighbour.
func (s *search) assignOwners(routes [][]stop, fleets [][]int32) []int32 {
	visitors := slices.Repeat([]int32{none}, len(s.sites))
	offset := s.below(len(fleets))
	for i := range fleets {
		part := (i + offset) % len(fleets)
		for _, route := range fleets[part] {
			for _, st := range routes[route] {
				visitors[st.site] = int32(part)
			}
		}
	}
	owners := make([]int32, len(s.Stations))
	for station := range owners {
		owners[station] = visitors[station]
		list := s.near[station]
		for i := s.rank(len(list)) / 2; i < len(list) && owners[station] == none; i++ {
			owners[station] = visitors[list[i].site]
		}
		if owners[station] == none {
			owners[station] = int32(s.below(len(fleets)))
		}
	}
	return owners
}

// adoptShare adopts a plan, and binds the search to one share of its routes, stations and depots' stocks.
func (s *search) adoptShare(routes [][]stop, all shares, part int) {
	s.adopt(routes, all.fleets[part])
	parts := int32(len(all.fleets))
	for i := range s.sites {
		at := &s.sites[i]
		switch {
		case !s.isStation(int32(i)):
			// Of the bikes or room still free, each share gets its fraction, rounded so that they add up.
			if at.bikes > 0 {
				at.floor = at.level - (at.level+int32(part))/parts
			} else {
				at.ceiling = at.level + (at.ceiling-at.level+int32(part))/parts
			}
		case all.owners[i] != int32(part):
			at.floor, at.ceiling, at.mostVisits, at.foreign = at.level, at.level, at.visits, true
			s.relist(int32(i))
		}
	}
}

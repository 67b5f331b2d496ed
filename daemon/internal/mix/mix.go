// Package mix chooses which of the bikes that planned routes carry are electric.
//
// The routes fix how many bikes pass along each leg, and how many stand at a station between two calls. The e-bikes
// are a flow within those numbers, and the classic bikes are the rest, so both add up whatever flow is chosen. The
// chosen one leaves the stations' shares of e-bikes as even as the routes allow.
package mix

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Stock is what a station holds. Electric is part of Bikes.
type Stock struct{ Bikes, Electric plan.Load }

// Route is the stops that a van has ahead of it, after the last of which it is empty.
type Route struct {
	Stops           []plan.Stop
	ElectricOnBoard plan.Load
}

// call is a stop, with its node in the network and the arcs that its bikes take.
type call struct {
	*plan.Stop
	node int
	// handled is for the bikes that are loaded or unloaded at a station, and onward for those that go on from here.
	handled, onward *arc
	load            plan.Load
}

// end is where bikes stay after the night.
type end struct {
	node  int
	bikes plan.Load
	// least and most bound the e-bikes among them. Those that stay whatever the flow are left out of the network.
	least, most plan.Load
	// station is empty for a depot.
	station string
}

// Choose sets Classic and Electric of every stop, and returns the e-bikes that each station ends with.
// A depot's spare bikes count as classic, and e-bikes go to a depot only where no station can have them.
func Choose(stations map[string]Stock, routes []Route) map[string]plan.Load {
	var net network
	var ends []end
	var visits []*call
	calls := make([][]call, len(routes))
	for i, route := range routes {
		calls[i] = addRoute(&net, route)
		for j := range calls[i] {
			if c := &calls[i][j]; c.Kind == plan.VisitStop {
				visits = append(visits, c)
			} else if c.Dropoff > 0 {
				ends = append(ends, end{node: c.node, bikes: c.Dropoff, most: c.Dropoff})
			}
		}
	}
	ends = append(ends, addStations(&net, stations, visits)...)

	after := make(map[string]plan.Load, len(stations))
	for id, s := range stations {
		after[id] = s.Electric
	}
	ended := spread(&net, ends)
	for _, e := range ends {
		if e.station != "" {
			after[e.station] = e.least + ended[e.node]
		}
	}
	for _, c := range slices.Concat(calls...) {
		electric := plan.Handling{Dropoff: ended[c.node], Load: c.onward.carried()}
		if c.Pickup > 0 {
			electric.Pickup = c.handled.carried()
		} else {
			electric.Dropoff += c.handled.carried()
		}
		c.Electric, c.Classic = &electric, &plan.Handling{
			Pickup: c.Pickup - electric.Pickup, Dropoff: c.Dropoff - electric.Dropoff, Load: c.load - electric.Load,
		}
	}
	return after
}

func addRoute(net *network, route Route) []call {
	calls := make([]call, len(route.Stops))
	var load plan.Load // of sound bikes, which a stop's own Load does not tell from broken ones
	for i := len(calls) - 1; i >= 0; i-- {
		c := &calls[i]
		c.Stop, c.node, c.load = &route.Stops[i], net.addNode(), load
		if i+1 < len(calls) {
			c.onward = net.addArc(c.node, calls[i+1].node, load)
		}
		load += c.Dropoff - c.Pickup
	}
	if len(calls) > 0 {
		net.nodes[calls[0].node].supply = min(route.ElectricOnBoard, load)
	}
	return calls
}

// addStations gives a station a node for each visit, in order of time, and returns the last of each.
func addStations(net *network, stations map[string]Stock, visits []*call) (ends []end) {
	slices.SortStableFunc(visits, func(a, b *call) int { return a.Start.Compare(b.Start) })
	places, taken := map[string]int{}, map[string]plan.Load{}
	for _, c := range visits {
		taken[c.Site] += c.Pickup
	}
	for _, c := range visits {
		node := net.addNode()
		i, visited := places[c.Site]
		if visited {
			net.addArc(ends[i].node, node, ends[i].bikes-ends[i].least)
		} else {
			i, places[c.Site] = len(ends), len(ends)
			s := stations[c.Site]
			least := max(s.Electric-taken[c.Site], 0)
			ends = append(ends, end{station: c.Site, bikes: s.Bikes, least: least, most: s.Electric})
			net.nodes[node].supply = s.Electric - least
		}
		if c.Pickup > 0 {
			c.handled = net.addArc(node, c.node, c.Pickup)
		} else {
			c.handled = net.addArc(c.node, node, c.Dropoff)
		}
		e := &ends[i]
		e.node, e.bikes, e.most = node, e.bikes+c.Dropoff-c.Pickup, e.most+c.Dropoff
	}
	return ends
}

// spread hands out the e-bikes one by one, each to the end with the lowest share that one can still reach, and
// returns how many end at each node. The sets that a flow can serve form a matroid, so the greedy choice is the best.
func spread(net *network, ends []end) map[int]plan.Load {
	type place struct {
		node  int
		share float64
	}
	var places []place
	for _, e := range ends {
		for k := e.least; k < min(e.most, e.bikes); k++ {
			share := (float64(k) + 0.5) / float64(e.bikes)
			if e.station == "" {
				share++
			}
			places = append(places, place{e.node, share})
		}
	}
	slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(a.share, b.share) })
	ended := map[int]plan.Load{}
	for _, p := range places {
		if net.bring(p.node) {
			ended[p.node]++
		}
	}
	return ended
}

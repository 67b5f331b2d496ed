// Package circuit solves the SD1PDTSP exactly, by branch-and-cut.
//
// The cuts are those of Salazar-González and Santos-Hernández (2015): subtour, rounded
// capacity and generalised 2-matching. That paper copies each station once for each
// visit. Here, as in Erdoğan, Battarra and Wolfler Calvo (2015), a station is one
// node and an edge may be used several times, so the LP is small and has no
// symmetry, and any number of visits costs the same. That model is a relaxation:
// a whole solution counts only once an order of its edges is found with loads that fit.
//
// Split deliveries are the case in which the depot is the one node that gives, and has a visit for each van.
package circuit

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// Proof is the best tour known, and what is proved about it.
type Proof struct {
	// Tours holds the one tour of a circuit, or one for each van in use. Best is branch.None if no plan is known.
	Tours []plan.Tour
	branch.Result
}

// offer takes the tours if they are valid, and better than the best.
func (proof *Proof) offer(p *plan.Rebalance, tours []plan.Tour) bool {
	outcome, err := p.Check(tours)
	better := err == nil && (!p.Circuit || len(tours) == 1 && len(tours[0].Visits) > 0) &&
		int64(outcome.Score.Duration) < proof.Best
	if better {
		proof.Tours, proof.Best = tours, int64(outcome.Score.Duration)
	}
	return better
}

// Effort ends a search at a point that does not depend on the clock. The zero value never does.
type Effort struct {
	// Solves, if not zero, is the number of LP solves after which no node is begun.
	Solves int
	// Enough, if set, is asked before each node, with the number of nodes done and the best cost.
	Enough func(nodes int, best int64) bool
}

// Start returns what is known of a problem without an LP: the given
// tours if they are valid, and the bound that every visit needs a way in.
func Start(p *plan.Rebalance, tours []plan.Tour) Proof {
	proof := Proof{Result: branch.Result{Best: branch.None}}
	proof.offer(p, tours)
	proof.offer(p, toursOf(p, []plan.Visit{{Station: home(p)}})) // the one plan that has no edges
	room := max(plan.Load(p.Vehicles[0].Capacity.Room), 1)
	for i, nearest := range Neighbours(p, 1) {
		s := p.Stations[i]
		n := stationNode(p, i, s.Bikes, s.Bikes-s.Low)
		visits := max(int64(n.minVisits), int64((max(n.demand, -n.demand)+room-1)/room))
		var ways []int64
		for _, j := range nearest {
			ways = append(ways, leg(p, int(j), i))
		}
		if !p.Circuit {
			ways = append(ways, leg(p, depot, i))
		}
		if len(ways) > 0 {
			proof.Bound += visits * slices.Min(ways)
		}
	}
	proof.Bound = min(proof.Bound, proof.Best)
	return proof
}

// Prove improves on what Start gave until it is proved, or the context or the
// effort ends. Its proof is true even with an error.
func Prove(ctx context.Context, lp *highs.Solver, p *plan.Rebalance, proof Proof, effort Effort) (Proof, error) {
	if proof.Proved() {
		return proof, nil
	}
	g := wholeGraph(p)
	walk, result, err := g.search(ctx, lp, min(proof.Best, g.upperBound()), effort)
	if walk != nil {
		proof.Tours, proof.Best = toursOf(p, g.tour(walk)), result.Best
	}
	proof.Bound, proof.Nodes = max(proof.Bound, result.Bound), result.Nodes
	if result.Proved() {
		proof.Bound = proof.Best
	}
	return proof, err
}

// Tour returns the tour with these visits, and the least starting load that they and p allow.
func Tour(p *plan.Rebalance, visits []plan.Visit) plan.Tour {
	if p.StartLoad != nil {
		return plan.Tour{StartLoad: *p.StartLoad, Visits: visits}
	}
	var load, lowest plan.Load
	for _, v := range visits {
		load += v.Change
		lowest = min(lowest, load)
	}
	return plan.Tour{StartLoad: -lowest, Visits: visits}
}

// toursOf returns the tour of a circuit. For split deliveries, each visit to the depot begins another van's tour.
func toursOf(p *plan.Rebalance, visits []plan.Visit) []plan.Tour {
	if p.Circuit {
		return []plan.Tour{Tour(p, visits)}
	}
	var tours []plan.Tour
	for k, v := range visits {
		if v.Station == depot {
			continue
		}
		if visits[k-1].Station == depot {
			tours = append(tours, plan.Tour{Vehicle: len(tours)})
		}
		tour := &tours[len(tours)-1]
		tour.StartLoad, tour.Visits = tour.StartLoad-v.Change, append(tour.Visits, v)
	}
	return tours
}

// Reroute looks for a shorter way to do the work of tour.Visits[from:to], with the
// same loads before and after. The stretch may not hold the first visit. It
// returns the whole tour's new visits, or nil if it found none with that effort.
func Reroute(
	ctx context.Context, lp *highs.Solver, p *plan.Rebalance, tour plan.Tour, from, to int, effort Effort,
) ([]plan.Visit, error) {
	visits := tour.Visits
	start, end := terminal{visits[from-1].Station, tour.StartLoad}, terminal{station: visits[to%len(visits)].Station}
	for _, v := range visits[:from] {
		start.load += v.Change
	}
	end.load = start.load
	var nodes []node
	cost := leg(p, visits[to-1].Station, end.station)
	for k := from; k < to; k++ {
		v := visits[k]
		end.load, cost = end.load+v.Change, cost+leg(p, visits[k-1].Station, v.Station)
		if !slices.ContainsFunc(nodes, func(n node) bool { return n.station == v.Station }) {
			nodes = append(nodes, stretchNode(p, v.Station, visits, from, to))
		}
	}
	g := pathGraph(p, nodes, start, end)
	walk, _, err := g.search(ctx, lp, cost, effort)
	if walk == nil {
		return nil, err
	}
	return slices.Concat(visits[:from], g.tour(walk), visits[to:]), err
}

// stretchNode is a station as visits[from:to] sees it: with the level, demand and visits that the others leave.
func stretchNode(p *plan.Rebalance, station int, visits []plan.Visit, from, to int) node {
	bikes, demand, elsewhere := p.Stations[station].Bikes, plan.Load(0), 0
	for k, v := range visits {
		switch {
		case v.Station != station:
		case k < from:
			bikes, elsewhere = bikes-v.Change, elsewhere+1
		case k < to:
			demand += v.Change
		default:
			elsewhere++
		}
	}
	n := stationNode(p, station, bikes, demand)
	if p.MaxVisits > 0 {
		n.maxVisits -= elsewhere
	}
	return n
}

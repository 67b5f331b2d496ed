package realloc

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// column is a variable of the model: a sequence of extracted nodes put in at a
// point. One whose point is past the last leaves a request waiting.
type column struct {
	point    int
	sequence []uint8
	// nodes holds its own, and needs the pickups that must come at earlier points.
	nodes, needs uint64
	// extra is what it adds to the route. net is its change to the load, and peak the largest on its way.
	extra     totals
	net, peak plan.Size
	// reducedCost is its reduced cost, but for the dual of its point.
	reducedCost float64
}

type ruleKind int

const (
	timeRule     ruleKind = iota // a route is not too long in time
	distanceRule                 // nor in distance
	carryRule                    // what the points before put on board fits up to this one
	peakRule                     // and within its sequence
	orderRule                    // a pickup from this point on has its delivery from this point on
	conflictRule                 // two columns exclude each other
	workRule                     // a vehicle that must have work gets a sequence
)

// rule is a side constraint over the columns of one route's points from first up to end.
type rule struct {
	kind       ruleKind
	first, end int
	// limit is what the columns may add up to, in units of scale.
	limit, scale float64
	dimension    int
	// pickup and delivery are single nodes.
	pickup, delivery uint64
	pair             [2]*column
}

// weight returns the column's coefficient.
func (r *rule) weight(c *column) float64 {
	if c.point < r.first || c.point >= r.end {
		return 0
	}
	switch r.kind {
	case timeRule:
		return c.extra.time / r.scale
	case distanceRule:
		return c.extra.distance / r.scale
	case workRule:
		return -1
	case orderRule:
		return float64(min(c.nodes&r.pickup, 1)) - float64(min(c.nodes&r.delivery, 1))
	case conflictRule:
		if c == r.pair[0] || c == r.pair[1] {
			return 1
		}
		return 0
	}
	if r.kind == peakRule && c.point == r.end-1 {
		return float64(relax.Dimensions[r.dimension](c.peak)) / r.scale
	}
	return float64(relax.Dimensions[r.dimension](c.net)) / r.scale
}

// families returns the rules that could bind, other than conflicts. Of each family, a
// round of separation adds only the one most broken.
func (e *extraction) families(strengthened bool) [][]rule {
	var families [][]rule
	for _, r := range e.rest {
		limit := limitsOf(&e.Vehicles[r.vehicle])
		for kind, l := range [][2]float64{
			timeRule: {r.spare.time, limit.time}, distanceRule: {r.spare.distance, limit.distance},
		} {
			if scale := max(l[1], 1); scale < plan.Unlimited/2 {
				families = append(families, []rule{
					{kind: ruleKind(kind), first: r.first, end: r.end, limit: l[0] / scale, scale: scale},
				})
			}
		}
		if r.needsWork {
			families = append(families, []rule{{kind: workRule, first: r.first, end: r.end, limit: -1}})
		}
		for first, end := r.first, r.first+1; first < r.end; end++ {
			if end == r.end || e.points[end].opensTrip {
				for dimension := range relax.Dimensions {
					families = append(families, e.loadRules(r, first, end, dimension))
				}
				first = end
			}
		}
		for i, o := range e.out {
			if o.after == 0 || !strengthened {
				continue
			}
			var family []rule
			for point := r.first; point < r.end; point++ {
				family = append(family, rule{
					kind: orderRule, first: point, end: r.end, pickup: 1 << i, delivery: o.after,
				})
			}
			families = append(families, family)
		}
	}
	return families
}

// loadRules returns those of the trip that has the points from first up to end.
func (e *extraction) loadRules(r restricted, first, end, dimension int) []rule {
	read := relax.Dimensions[dimension]
	var offered int64
	for _, o := range e.out {
		offered += max(read(o.change), 0)
	}
	scale := float64(max(read(e.Vehicles[r.vehicle].Capacity), 1))
	var rules []rule
	add := func(kind ruleKind, end int, room plan.Size) {
		if read(room) < offered {
			rules = append(rules, rule{
				kind: kind, first: first, end: end, limit: float64(read(room)) / scale, scale: scale,
				dimension: dimension,
			})
		}
	}
	if e.onBoard {
		add(carryRule, end, e.points[first].room.Plus(plan.Size{Room: -r.softRoom}))
		return rules
	}
	for point := first; point < end; point++ {
		add(carryRule, point, e.points[point].least)
		add(peakRule, point+1, e.points[point].room)
	}
	return rules
}

// use is a column with its value in the LP.
type use struct {
	*column
	value float64
}

// tolerance is by how much the LP may break a row.
const tolerance = 1e-6

// broken returns the most broken rule of each family that has one.
func broken(families [][]rule, uses []use) []rule {
	var found []rule
	for _, family := range families {
		worst, excess := -1, tolerance
		for i := range family {
			sum := -family[i].limit
			for _, u := range uses {
				sum += u.value * family[i].weight(u.column)
			}
			if sum > excess {
				worst, excess = i, sum
			}
		}
		if worst >= 0 {
			found = append(found, family[worst])
		}
	}
	return found
}

// conflicts returns the rules of the pairwise model that the uses break: a sequence with a
// pickup, and one with its delivery that is earlier or on another route.
func (e *extraction) conflicts(uses []use) []rule {
	var found []rule
	for _, a := range uses {
		var deliveries uint64
		for i := range relax.Members(a.nodes) {
			deliveries |= e.out[i].after
		}
		for _, b := range uses {
			if deliveries&^a.nodes&b.nodes != 0 && a.value+b.value > 1+tolerance && b.point < len(e.points) &&
				(b.point < a.point || e.points[b.point].route != e.points[a.point].route) {
				found = append(found, rule{
					kind: conflictRule, end: math.MaxInt, limit: 1, pair: [2]*column{a.column, b.column},
				})
			}
		}
	}
	return found
}

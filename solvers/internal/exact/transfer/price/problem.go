// Package price is the branch-and-price of Haddad et al. (2018) for pickup and delivery with split loads.
//
// A column is a route with its quantities. It may visit a load any number of times, and need not stop at the load's
// size. At every node of the tree, a labelling algorithm finds the columns of negative reduced cost: first with few
// labels, and then with all. The tree branches on the number of routes, on the visits to a load and on arcs.
//
// It adds these to the paper. Labels grow from both ends of a route and meet in the middle. A label chooses a
// quantity at the delivery, not the pickup, so that it need not hold one for each load on board. Two families of rows
// tighten the LP. A node whose arcs are all whole numbers goes to the caller, who solves the problem on those arcs.
package price

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// Load is a line to be moved. Its size is in the one dimension that pricing heeds.
type Load struct {
	Request, Line    int
	Pickup, Delivery relax.Task
	Size             int64
	Whole            bool
}

// Problem has at most 64 loads. Its tasks are numbered: the pickup of load i is 2i, its delivery 2i+1,
// and the depot comes last.
type Problem struct {
	*relax.Model
	Loads []Load
	// Capacities holds each fleet's, in the same dimension as the loads.
	Capacities []int64
}

// Arcs says, for two tasks, whether one may follow the other.
type Arcs [][]bool

func (p *Problem) depot() int { return 2 * len(p.Loads) }

// Bounded reports whether each round of a load adds to a route's length, so that labelling comes to an end.
func (p *Problem) Bounded() bool {
	return !slices.ContainsFunc(p.Loads, func(l Load) bool {
		return p.Short[l.Pickup.Row][l.Delivery.Row].Distance+p.Short[l.Delivery.Row][l.Pickup.Row].Distance == 0
	})
}

// inSteps returns the problem with sizes counted in steps.
//
// The quantities of one route form a polytope with an interval matrix, so at its corners they are multiples of any
// common divisor of the sizes and capacities. No other quantities are needed. If that still leaves too many, the step
// is made larger. Sizes are then rounded down and capacities up, which can only lower a bound.
func (p Problem) inSteps() *Problem {
	var step, total int64
	divide := func(size int64) {
		for size > 0 {
			step, size = size, step%size
		}
	}
	for _, l := range p.Loads {
		divide(l.Size)
		total = min(total+l.Size, plan.Unlimited)
	}
	p.Loads, p.Capacities = slices.Clone(p.Loads), slices.Clone(p.Capacities)
	for i, capacity := range p.Capacities {
		p.Capacities[i] = min(capacity, total)
		divide(p.Capacities[i])
	}
	step = max(step, (slices.Max(p.Capacities)+params.maxSteps-1)/params.maxSteps, 1)
	for i := range p.Loads {
		p.Loads[i].Size /= step
	}
	for i, capacity := range p.Capacities {
		p.Capacities[i] = (capacity + step - 1) / step
	}
	return &p
}

// share returns the part of a load that an amount is.
func (l *Load) share(amount int64) float64 {
	if amount == l.Size {
		return 1
	}
	return float64(amount) / float64(l.Size)
}

func (p *Problem) task(f *relax.Fleet, task int, arriving bool) *relax.Task {
	switch {
	case task == p.depot() && arriving:
		return &f.Home
	case task == p.depot():
		return &f.Origin
	case task%2 == 0:
		return &p.Loads[task/2].Pickup
	}
	return &p.Loads[task/2].Delivery
}

// longest returns a distance that no route of the fleet exceeds, if it costs less than the upper bound.
func (p *Problem) longest(f *relax.Fleet, upperBound plan.Cost) plan.Distance {
	longest := plan.Distance(plan.Unlimited)
	if f.MaxDistance > 0 {
		longest = f.MaxDistance
	}
	if f.PerDistance > 0 {
		longest = min(longest, plan.Distance((upperBound-f.FixedCost)/f.PerDistance))
	}
	if byTime := float64(eval.Longest(f.Vehicle)) / p.MinTimePerDistance; byTime < float64(longest) {
		longest = plan.Distance(byTime)
	}
	return longest
}

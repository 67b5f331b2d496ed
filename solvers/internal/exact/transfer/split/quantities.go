package split

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// assignQuantities gives the routes whole quantities that move everything, by a small MIP.
// It returns nil if there are none.
func (c *cargo) assignQuantities(ctx context.Context, mip *highs.Solver, routes []*outline) ([]plan.Trip, error) {
	mip.Reset()
	for _, it := range c.items {
		mip.AddRows(highs.Row{Lower: float64(it.pieces), Upper: float64(it.pieces)})
	}
	columns := make([][maxRounds]int, len(routes))
	for k, o := range routes {
		var begun uint64
		for _, round := range o.steps {
			begun |= 1 << round
		}
		for round := range relax.Members(begun) {
			index := c.itemOf[round]
			columns[k][round] = mip.AddColumns(highs.Column{
				Upper: float64(c.items[index].pieces), Integer: true, Terms: []highs.Term{{Index: index, Value: 1}},
			})
		}
		for at := o.overlaps; at != nil; at = at.earlier {
			mip.AddRows(c.capacityRows(at.rounds, &columns[k], c.Fleets[o.fleet].Capacity)...)
		}
	}
	solution, err := mip.Solve(ctx, highs.Limits{})
	switch err = cmp.Or(err, ctx.Err()); {
	case err != nil || solution.Status == highs.Infeasible:
		return nil, err
	case solution.Values == nil:
		return nil, fmt.Errorf("%w: it neither found quantities nor ruled them out", highs.ErrFailed)
	}
	trips := []plan.Trip{}
	used := make([]int, len(c.Fleets))
	for k, o := range routes {
		members := c.Fleets[o.fleet].Members
		if used[o.fleet] == len(members) {
			return nil, fmt.Errorf("%w: its routes need more vehicles than there are", highs.ErrFailed)
		}
		trips = append(trips, plan.Trip{
			Vehicle: members[used[o.fleet]], Actions: c.actions(o, &columns[k], solution.Values),
		})
		used[o.fleet]++
	}
	return trips, nil
}

// capacityRows keeps an overlap within the capacity, in units of its largest piece.
func (c *cargo) capacityRows(rounds uint64, columns *[maxRounds]int, capacity plan.Size) []highs.Row {
	var rows []highs.Row
	_, most := c.loads(rounds)
	for _, dimension := range relax.Dimensions {
		if dimension(most) <= dimension(capacity) {
			continue
		}
		var largest float64
		for round := range relax.Members(rounds) {
			largest = max(largest, float64(dimension(c.items[c.itemOf[round]].piece)))
		}
		r := highs.Row{Lower: -highs.Inf, Upper: float64(dimension(capacity)) / largest}
		for round := range relax.Members(rounds) {
			if size := dimension(c.items[c.itemOf[round]].piece); size > 0 {
				r.Terms = append(r.Terms, highs.Term{Index: columns[round], Value: float64(size) / largest})
			}
		}
		rows = append(rows, r)
	}
	return rows
}

func (c *cargo) actions(o *outline, columns *[maxRounds]int, values []float64) []plan.Action {
	var actions []plan.Action
	var aboard uint64
	for _, round := range o.steps {
		it := &c.items[c.itemOf[round]]
		change := plan.Load(math.Round(values[columns[round]])) * it.units
		aboard ^= 1 << round
		if aboard>>round&1 == 0 {
			change = -change
		}
		if change != 0 {
			actions = append(actions, plan.Action{Request: it.request, Line: it.line, Change: change})
		}
	}
	return actions
}

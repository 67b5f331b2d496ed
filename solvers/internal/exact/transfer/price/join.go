package price

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// pricer solves a fleet's pricing problem.
type pricer struct {
	*Problem
	fleet             int
	forward, backward *direction
	*rewards
	filler filler
}

// meeting is a route: a forward label, an arc and a backward label.
type meeting struct {
	head, tail *label
	cost       plan.Cost
	reduced    float64
}

func newPricer(p *Problem, fleet int, upperBound plan.Cost) *pricer {
	return &pricer{
		Problem: p, fleet: fleet,
		forward: newDirection(p, fleet, upperBound, false), backward: newDirection(p, fleet, upperBound, true),
	}
}

// price returns routes whose reduced cost is below the threshold, and the least reduced cost or else the threshold.
// With a width of zero, no route has less than that.
func (p *pricer) price(ctx context.Context, r *rewards, width int, threshold float64) ([]*column, float64, error) {
	p.rewards, p.filler = r, filler{Problem: p.Problem, rewards: r, capacity: p.forward.capacity}
	defer p.forward.forget()
	defer p.backward.forget()
	for _, d := range []*direction{p.forward, p.backward} {
		if err := d.label(ctx, r, width); err != nil {
			return nil, 0, err
		}
	}
	tails := map[uint64][]*state{}
	for _, s := range p.backward.reached {
		slices.SortFunc(s.labels, func(a, b *label) int { return cmp.Compare(p.least(a), p.least(b)) })
		tails[s.open] = append(tails[s.open], s)
	}
	var found []meeting
	trim := func() {
		slices.SortStableFunc(found, func(a, b meeting) int { return cmp.Compare(a.reduced, b.reduced) })
		if len(found) > params.columnsPerRound {
			found, threshold = found[:params.columnsPerRound], found[params.columnsPerRound].reduced
		}
	}
	for _, from := range p.forward.reached {
		if ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
		for _, to := range tails[from.open] {
			if m := p.join(from, to, threshold); m.head != nil {
				found = append(found, m)
			}
		}
		if len(found) > 2*params.columnsPerRound {
			trim()
		}
	}
	trim()
	var columns []*column
	for _, m := range found {
		columns, threshold = append(columns, p.column(m)), min(threshold, m.reduced)
	}
	return columns, threshold, nil
}

// least is a label's reduced cost with that of its time, if it never waits.
func (p *pricer) least(a *label) float64 {
	return a.reduced + float64(p.forward.fleet.PerDuration)*float64(a.Time.Busy)
}

func (p *pricer) gain(a *label) float64 {
	if math.IsNaN(a.gain) {
		a.gain = p.filler.fill(a.at.open, a.limits, nil, math.Inf(-1))
	}
	return a.gain
}

// join returns the best route over the arc between two states, if it is below the threshold.
// A route is joined at the arc on which it passes the half, or else at its last.
func (p *pricer) join(from, to *state, threshold float64) meeting {
	best, v := meeting{reduced: threshold}, p.forward.fleet.Vehicle
	if from.task == to.task {
		return best
	}
	leg := p.forward.legs[from.task][to.task]
	arc := float64(v.FixedCost) + float64(v.PerDistance)*float64(leg.Distance) - p.arcs[from.task][to.task]
	for _, head := range from.labels {
		left := 2*p.forward.half + 1 - head.Distance - leg.Distance
		if head.Distance+leg.Distance <= p.forward.half && to != p.backward.root || left < 0 {
			continue
		}
		for _, tail := range to.labels {
			if tail.Distance > left {
				continue
			}
			least := p.least(head) + arc + p.least(tail)
			if least-p.gain(head) >= best.reduced {
				break
			}
			twice := p.onceFor(head.seen & tail.seen)
			if least+twice-min(p.gain(head), p.gain(tail)) >= best.reduced {
				continue
			}
			worked, ok := p.timeOf(head, leg, tail)
			if !ok {
				continue
			}
			reduced := head.reduced + arc + tail.reduced + twice + float64(v.PerDuration)*float64(worked)
			reduced -= p.filler.fill(from.open, head.limits, tail.limits, reduced-best.reduced)
			if reduced < best.reduced {
				best = meeting{head, tail, eval.Cost(v, head.Distance+leg.Distance+tail.Distance, worked), reduced}
			}
		}
	}
	return best
}

// timeOf returns a route's working time, and whether it keeps its windows and limits.
func (p *pricer) timeOf(head *label, leg plan.Leg, tail *label) (plan.Duration, bool) {
	end := eval.Segment{
		Busy: tail.Time.Busy, EarliestEnd: -tail.Time.LatestStart, LatestStart: -tail.Time.EarliestEnd,
	}.After(leg.Duration)
	worked := head.Time.Then(end).Duration()
	return worked, head.Time.Precedes(end) &&
		eval.WithinLimits(p.forward.fleet.Vehicle, head.Distance+leg.Distance+tail.Distance, worked)
}

func (p *pricer) column(m meeting) *column {
	c := &column{fleet: p.fleet, cost: m.cost}
	walk := func(end *label) {
		for at := end; at != nil; at = at.parent {
			c.tasks = append(c.tasks, uint8(at.at.task))
			if load := at.at.task / 2; at.parent != nil && at.at.open>>load&1 == 0 {
				c.rounds = append(c.rounds, round{int32(load), at.amount})
			}
		}
	}
	walk(m.head)
	slices.Reverse(c.tasks)
	walk(m.tail)
	p.filler.fill(m.head.at.open, m.head.limits, m.tail.limits, math.Inf(-1))
	for load := range relax.Members(m.head.at.open) {
		c.rounds = append(c.rounds, round{int32(load), p.filler.best[load]})
	}
	slices.SortFunc(c.rounds, func(a, b round) int { return int(cmp.Or(a.load-b.load, a.amount-b.amount)) })
	return c
}

// filler finds the best amounts for the rounds that are open on an arc, by branch and bound.
type filler struct {
	*Problem
	*rewards
	capacity int64

	limits []limit
	// amounts and best are by load.
	amounts, best [64]int32
	toBeat        float64
	found         bool
}

// fill returns the most that the rounds can earn within the limits of both ends, and leaves their amounts in f.best.
// It returns minus infinity if that is not above toBeat.
func (f *filler) fill(open uint64, head, tail []limit, toBeat float64) float64 {
	f.limits = append(append(append(f.limits[:0], head...), tail...), limit{loads: open, room: int32(f.capacity)})
	f.toBeat, f.found = toBeat, false
	f.try(open, 0)
	if !f.found {
		return math.Inf(-1)
	}
	return f.toBeat
}

func (f *filler) most(load int) int64 {
	most := f.Loads[load].Size
	for i := range f.limits {
		if f.limits[i].loads>>load&1 != 0 {
			most = min(most, int64(f.limits[i].room))
		}
	}
	return most
}

func (f *filler) take(load int, amount int64) {
	for i := range f.limits {
		f.limits[i].room -= int32(amount) * int32(f.limits[i].loads>>load&1)
	}
}

func (f *filler) try(open uint64, earned float64) {
	// Each round takes at most what fits alone, and together they take at most the room left, at the best rate.
	load, alone, rate := -1, 0.0, -1.0
	for other := range relax.Members(open) {
		l, most := &f.Loads[other], f.most(other)
		reward := f.round(l, other, most)
		if l.Whole && most < l.Size {
			return
		}
		otherRate := reward / float64(max(most, 1))
		if l.Size == 0 {
			otherRate = math.MaxFloat32
		}
		if otherRate > rate {
			load, rate = other, otherRate
		}
		alone += reward
	}
	if room := f.limits[len(f.limits)-1].room; rate < math.MaxFloat32 && load >= 0 {
		alone = min(alone, rate*float64(room))
	}
	switch {
	case earned+alone <= f.toBeat:
		return
	case load < 0:
		f.toBeat, f.found, f.best = earned, true, f.amounts
		return
	}
	l, rest := &f.Loads[load], open&^(1<<load)
	for amount := f.most(load); amount >= 0; amount-- {
		f.amounts[load] = int32(amount)
		f.take(load, amount)
		f.try(rest, earned+f.round(l, load, amount))
		f.take(load, -amount)
		if l.Whole || rest == 0 {
			break
		}
	}
}

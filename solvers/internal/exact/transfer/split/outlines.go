package split

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// Limits on memory: about 200 MB for the labels, and 50 MB for the outlines.
const (
	maxLabels   = 2_000_000
	maxOutlines = 300_000
)

// outline is a route without its quantities.
type outline struct {
	fleet int
	cost  plan.Cost
	// steps lists each round twice: for its pickup, then for its delivery.
	steps    []uint8
	overlaps *overlap
	// items holds those that it carries, and repeated those that it carries more than once.
	items, repeated uint64
}

// label is the beginning of an outline.
type label struct {
	relax.Prefix
	labelKey
	overlaps        *overlap
	parent, sibling *label
	dominated       bool
}

// labelKey is the rounds begun, those on board, and the round of the latest step.
type labelKey struct {
	begun, aboard uint64
	last          uint8
}

// lister lists a fleet's outlines, one step longer at a time.
type lister struct {
	*cargo
	fleet      *relax.Fleet
	upperBound plan.Cost
	labels     int
	full       bool
	next       []*label
	byKey      map[labelKey]*label
	homes      map[wayHomeKey]plan.Distance
}

type wayHomeKey struct {
	row    int
	aboard uint64
}

// list returns enough outlines below the upper bound for some best plan: one in
// which every round carries a piece, and no item could do with a round less.
func (c *cargo) list(ctx context.Context, upperBound plan.Cost) ([]outline, error) {
	var all []outline
	for fleet := range c.Fleets {
		l := lister{cargo: c, fleet: &c.Fleets[fleet], upperBound: upperBound, homes: map[wayHomeKey]plan.Distance{}}
		for level := []*label{{Prefix: l.fleet.Leave()}}; len(level) > 0; {
			l.next, l.byKey = nil, map[labelKey]*label{}
			for _, from := range level {
				l.extend(from)
				if l.full || l.labels+len(l.homes) > maxLabels {
					return nil, relax.ErrTooLarge
				}
				if ctx.Err() != nil {
					return nil, ctx.Err()
				}
			}
			level = slices.DeleteFunc(l.next, func(at *label) bool { return at.dominated })
			all = append(all, l.finish(fleet, level)...)
			if len(all) > maxOutlines {
				return nil, relax.ErrTooLarge
			}
		}
	}
	return all, nil
}

func (l *lister) task(at *label) *relax.Task {
	switch {
	case at.begun == 0:
		return &l.fleet.Origin
	case at.aboard>>at.last&1 != 0:
		return &l.items[l.itemOf[at.last]].pickup
	}
	return &l.items[l.itemOf[at.last]].delivery
}

func (l *lister) extend(from *label) {
	var carried uint64
	for round := range relax.Members(from.aboard) {
		it := &l.items[l.itemOf[round]]
		carried |= 1 << l.itemOf[round]
		if sum, fewest := l.guaranteedPieces(it, from.begun, from.overlaps, l.fleet.Capacity); sum-fewest < it.pieces {
			l.step(from, labelKey{from.begun, from.aboard &^ (1 << round), uint8(round)}, from.overlaps)
		}
	}
	for index := range l.items {
		if carried>>index&1 == 0 {
			l.collect(from, index)
		}
	}
}

func (l *lister) collect(from *label, index int) {
	it := &l.items[index]
	sum, _ := l.guaranteedPieces(it, from.begun, from.overlaps, l.fleet.Capacity)
	if sum >= it.pieces || !eval.MayCarry(l.Transfer, l.fleet.Group, it.request, it.line) {
		return
	}
	round, ok := l.nextRound(index, from.begun)
	if !ok {
		l.full = true
		return
	}
	to, overlaps := labelKey{from.begun | 1<<round, from.aboard | 1<<round, uint8(round)}, from.overlaps
	least, most := l.loads(to.aboard)
	if !most.Fits(l.fleet.Capacity) {
		overlaps = overlaps.with(to.aboard)
	}
	if least.Fits(l.fleet.Capacity) {
		l.step(from, to, overlaps)
	}
}

// step keeps the label that follows from, unless it cannot get home or another dominates it.
func (l *lister) step(from *label, to labelKey, overlaps *overlap) {
	next := label{labelKey: to, overlaps: overlaps, parent: from}
	task := l.task(&next)
	var ok bool
	next.Prefix, ok = from.Advance(l.Short.Between(l.task(from), task), task.Window)
	if !ok || !l.follows(from, &next) || !l.getsHome(&next, task) {
		return
	}
	for other := l.byKey[to]; other != nil; other = other.sibling {
		switch {
		case other.dominated:
		case l.fleet.Dominates(&other.Prefix, &next.Prefix) && other.overlaps.looser(overlaps):
			return
		case l.fleet.Dominates(&next.Prefix, &other.Prefix) && overlaps.looser(other.overlaps):
			other.dominated = true
		}
	}
	kept := next
	kept.sibling, l.byKey[to] = l.byKey[to], &kept
	l.next = append(l.next, &kept)
	l.labels++
}

func (l *lister) getsHome(at *label, task *relax.Task) bool {
	var items uint64
	for round := range relax.Members(at.aboard) {
		delivery := &l.items[l.itemOf[round]].delivery
		if at.Time.EarliestEnd+l.Short.Between(task, delivery).Duration > delivery.Window.Close {
			return false
		}
		items |= 1 << l.itemOf[round]
	}
	distance := l.wayHome(wayHomeKey{task.Row, items})
	cost, ok := l.fleet.Finish(at.Prefix, plan.Leg{
		Distance: distance, Duration: task.Service + plan.Duration(l.MinTimePerDistance*float64(distance)),
	})
	return ok && cost < l.upperBound
}

// wayHome returns the shortest way that delivers the items on board and ends at the depot.
func (l *lister) wayHome(from wayHomeKey) plan.Distance {
	if from.aboard == 0 {
		return l.Short[from.row][l.fleet.Home.Row].Distance
	}
	shortest, known := l.homes[from]
	if !known {
		shortest = plan.Unlimited
		for index := range relax.Members(from.aboard) {
			row := l.items[index].delivery.Row
			shortest = min(shortest,
				l.Short[from.row][row].Distance+l.wayHome(wayHomeKey{row, from.aboard &^ (1 << index)}))
		}
		l.homes[from] = shortest
	}
	return shortest
}

// finish returns the outlines of the labels with nothing on board, less those
// for which one with the same rounds has as much room at no greater cost.
func (l *lister) finish(fleet int, level []*label) []outline {
	type ending struct {
		*label
		cost plan.Cost
	}
	var endings []ending
	for _, at := range level {
		cost, ok := l.fleet.Finish(at.Prefix, l.Short.Between(l.task(at), &l.fleet.Home))
		if ok && at.aboard == 0 && l.follows(at, nil) {
			endings = append(endings, ending{at, cost})
		}
	}
	slices.SortStableFunc(endings, func(a, b ending) int { return int(a.cost - b.cost) })
	var outlines []outline
	cheaper := map[uint64][]*overlap{}
	for _, e := range endings {
		if !slices.ContainsFunc(cheaper[e.begun], func(c *overlap) bool { return c.looser(e.overlaps) }) {
			cheaper[e.begun] = append(cheaper[e.begun], e.overlaps)
			outlines = append(outlines, l.outline(fleet, e.label, e.cost))
		}
	}
	return outlines
}

func (l *lister) outline(fleet int, end *label, cost plan.Cost) outline {
	o := outline{fleet: fleet, cost: cost, overlaps: end.overlaps}
	for round := range relax.Members(end.begun) {
		bit := uint64(1) << l.itemOf[round]
		o.repeated |= o.items & bit
		o.items |= bit
	}
	for at := end; at.parent != nil; at = at.parent {
		o.steps = append(o.steps, at.last)
	}
	slices.Reverse(o.steps)
	return o
}

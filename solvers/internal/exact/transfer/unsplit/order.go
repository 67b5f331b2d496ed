package unsplit

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// none is the cost of what cannot be done.
const none = plan.Cost(1) << 60

// label is the beginning of a route.
type label struct {
	relax.Prefix
	left uint64
	// window is what the tasks of the current stop share, in a strict tour.
	window plan.Window
	// parent is the label before, and sibling the next in the list of those with the same tasks left.
	parent, sibling int32
	last            uint8
	dominated       bool
}

// remainder is what all labels with the same tasks left share.
type remainder struct {
	tree plan.Distance
	// service is that of each site left, once.
	service plan.Duration
	first   int32
}

// orderer finds the cheapest order of a tour by A* over labels. It reuses its memory.
type orderer struct {
	tour
	labels     []label
	remainders []remainder
	index      map[uint64]int32
	open       labelHeap
}

// solve returns the cheapest order and its cost. If that would take more than
// maxLabels, cost cutoff or more, or outlast the context, it returns no order and
// a lower bound, which is none if there is no order at all.
func (o *orderer) solve(ctx context.Context, cutoff plan.Cost, maxLabels int) ([]uint8, plan.Cost) {
	if !o.onBoard.Fits(o.fleet.Capacity) {
		return nil, none
	}
	o.tune(min(2*len(o.stops), maxLabels/8))
	if len(o.remainders) > 4096 || o.index == nil {
		o.index = map[uint64]int32{} // clearing takes time in its capacity
	}
	clear(o.index)
	o.labels, o.remainders, o.open = append(o.labels[:0], o.start()), o.remainders[:0], o.open[:0]
	o.open.push(heapEntry{})
	// Every order not yet ruled out runs through an open label, so the least key bounds them all.
	bound := plan.Cost(0)
	for pops := 1; len(o.open) > 0; pops++ {
		top := o.open.pop()
		bound = max(bound, top.bound)
		switch at := &o.labels[top.label]; {
		case at.dominated:
		case at.left == 0:
			return o.trace(top.label), top.bound
		case bound >= cutoff || len(o.labels) > maxLabels || pops%256 == 0 && ctx.Err() != nil:
			return nil, bound
		default:
			o.expand(top.label)
		}
	}
	return nil, none
}

func (o *orderer) expand(index int32) {
	from := o.labels[index]
	load, peak := o.onBoard, o.onBoard
	for i := range o.stops {
		if from.left>>i&1 == 0 {
			load, peak = load.Plus(o.stops[i].change), peak.Plus(o.stops[i].change)
		} else if o.stops[i].line >= 0 {
			peak = peak.Plus(o.stops[i].change)
		}
	}
	for next := range relax.Members(o.choices(&from, peak.Fits(o.fleet.Capacity))) {
		s := &o.stops[next]
		if s.after&from.left != 0 || !load.Plus(s.change).Fits(o.fleet.Capacity) {
			continue
		}
		if to, ok := o.step(&from, next); ok && o.reachesAll(&to) {
			to.parent = index
			o.keep(to)
		}
	}
}

// choices returns the tasks worth trying next. In the relaxation, a task at the
// current site that is open whenever the last one is does no harm now, unless its
// load could be in the way, and so is the only choice.
func (o *orderer) choices(from *label, allFits bool) uint64 {
	if o.strict || from.last == origin {
		return from.left
	}
	here := &o.stops[from.last]
	for next := range relax.Members(here.sameSite & from.left) {
		s := &o.stops[next]
		if s.after&from.left == 0 && (allFits || s.line < 0) && s.Window.Intersect(here.Window) == here.Window {
			return 1 << next
		}
	}
	return from.left
}

func (o *orderer) reachesAll(l *label) bool {
	legs := &o.short[l.last]
	for next := range relax.Members(l.left) {
		if l.Time.EarliestEnd+legs[next].Duration > o.stops[next].due {
			return false
		}
	}
	return true
}

// keep opens the label, unless it cannot get home or another dominates it.
func (o *orderer) keep(l label) {
	rest := o.remainder(l.left)
	for link := &rest.first; *link >= 0; {
		other := &o.labels[*link]
		if other.last == l.last && other.window == l.window {
			if o.fleet.Dominates(&other.Prefix, &l.Prefix) {
				return
			}
			if o.fleet.Dominates(&l.Prefix, &other.Prefix) {
				other.dominated, *link = true, other.sibling
				continue
			}
		}
		link = &other.sibling
	}
	if bound, ok := o.fleet.Finish(l.Prefix, o.wayHome(&l, rest)); ok {
		l.sibling, rest.first = rest.first, int32(len(o.labels))
		o.open.push(heapEntry{bound: bound, label: rest.first})
		o.labels = append(o.labels, l)
	}
}

// wayHome understates what is left of the route, and is exact once no task is.
func (o *orderer) wayHome(l *label, rest *remainder) plan.Leg {
	if l.left == 0 {
		return o.legs[l.last][home]
	}
	in, _ := o.entry(int(l.last), l.left)
	distance := max(in+rest.tree, 0)
	duration := plan.Duration(o.model.MinTimePerDistance*float64(distance)) + rest.service
	if here := &o.stops[l.last]; here.sameSite&l.left == 0 {
		duration += here.Service
	}
	return plan.Leg{Distance: distance, Duration: duration}
}

func (o *orderer) remainder(left uint64) *remainder {
	index, known := o.index[left]
	if !known {
		rest := remainder{first: -1}
		if left != 0 {
			rest.tree = o.tree(left)
		}
		for i := range relax.Members(left) {
			if o.stops[i].sameSite&left>>i == 1 {
				rest.service += o.stops[i].Service
			}
		}
		index = int32(len(o.remainders))
		o.index[left], o.remainders = index, append(o.remainders, rest)
	}
	return &o.remainders[index]
}

func (o *orderer) trace(index int32) []uint8 {
	var order []uint8
	for ; index > 0; index = o.labels[index].parent {
		order = append(order, o.labels[index].last)
	}
	slices.Reverse(order)
	return order
}

// labelHeap is a binary heap of labels, least bound first. Unlike container/heap it allocates nothing for a push.
type labelHeap []heapEntry

type heapEntry struct {
	bound plan.Cost
	label int32
}

func (f *labelHeap) push(w heapEntry) {
	*f = append(*f, w)
	f.siftUp(len(*f)-1, w)
}

// siftUp puts w in the hole, or as far above it as it belongs.
func (f labelHeap) siftUp(hole int, w heapEntry) {
	for ; hole > 0 && f[(hole-1)/2].bound >= w.bound; hole = (hole - 1) / 2 {
		f[hole] = f[(hole-1)/2]
	}
	f[hole] = w
}

func (f *labelHeap) pop() heapEntry {
	h := *f
	top, last, hole := h[0], len(h)-1, 0
	for child := 1; child < last; hole, child = child, 2*child+1 {
		if child+1 < last && h[child+1].bound < h[child].bound {
			child++
		}
		h[hole] = h[child]
	}
	h.siftUp(hole, h[last])
	*f = h[:last]
	return top
}

package routing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// LineRef names a line of a request.
type LineRef struct{ Request, Line int }

// Load is lines with one destination that a search moves as one job.
type Load struct {
	Lines []LineRef
	// Divisible lets the units of a single line travel apart.
	Divisible bool
}

func (n *Network) line(ref LineRef) *plan.Line {
	return &n.Problem.Requests[ref.Request].Lines[ref.Line]
}

// Separate returns the smallest loads that the problem allows: each request
// that may not be split, and each line of those that may.
func (n *Network) Separate() []Load {
	var all []LineRef
	for request, r := range n.Problem.Requests {
		for line := range r.Lines {
			all = append(all, LineRef{request, line})
		}
	}
	return n.SeparateLines(all)
}

// SeparateLines is Separate for some lines, among which those of a request that may not be split are together.
func (n *Network) SeparateLines(lines []LineRef) []Load {
	var loads []Load
	for len(lines) > 0 {
		r, count := &n.Problem.Requests[lines[0].Request], 1
		if !r.Split {
			count = len(r.Lines)
		}
		loads = append(loads, Load{Lines: lines[:count:count], Divisible: r.Split && n.line(lines[0]).Quantity > 1})
		lines = lines[count:]
	}
	return loads
}

// Merged is a problem's lines, gathered in two ways.
type Merged struct {
	// Whole has one load for all that goes the same way at the same time, or one for each vehicle that this fills.
	Whole []Load
	// Parts divides those into a few loads each. It is nil if none of them can be divided.
	Parts []Load
	// Bulk is the mean share of a vehicle that a whole load takes, counting one that cannot be divided as nothing.
	Bulk float64
}

// way is what loads must have in common to be merged.
type way struct {
	from, to         int
	pickup, delivery plan.Window
	allowed          string
}

// measured is a load with what merging needs to know of it.
type measured struct {
	Load
	size plan.Size
	// bulk is the share that it takes of the allowed vehicle that holds it best.
	bulk, worth float64
}

// Merge gathers the lines that share origin, destination, windows and permissions.
func (n *Network) Merge() Merged {
	var merged Merged
	divisible := false
	for _, group := range n.groupByWay() {
		capacities := n.capacitiesFor(group[0])
		loads := make([]measured, len(group))
		for i, load := range group {
			size := n.sizeOf(load.Lines)
			loads[i] = measured{load, size, bulkOf(size, capacities), float64(n.worthOf(load.Lines))}
		}
		// What gives most priority for its room goes together, in case there is no room for all.
		slices.SortStableFunc(loads, func(a, b measured) int { return cmp.Compare(b.worth*a.bulk, a.worth*b.bulk) })
		for _, full := range pack(loads, capacities, 1) {
			whole := join(full.loads)
			whole.Divisible = whole.Divisible && full.bulk > 1
			merged.Whole = append(merged.Whole, whole)
			if len(full.loads) > 1 || full.loads[0].Divisible {
				divisible = divisible || full.bulk <= 1
				merged.Bulk += min(full.bulk, 1)
			}
			for _, part := range pack(full.loads, capacities, max(full.bulk/params.Bundles, params.LeastBundle)) {
				merged.Parts = append(merged.Parts, join(part.loads))
			}
		}
	}
	merged.Bulk /= float64(max(len(merged.Whole), 1))
	if !divisible {
		merged.Parts = nil
	}
	return merged
}

// groupByWay sorts the separate loads into groups that could be merged.
func (n *Network) groupByWay() [][]Load {
	var groups [][]Load
	index := map[way]int{}
	for _, load := range n.Separate() {
		key, single := n.wayOf(load)
		if at, known := index[key]; single && known {
			groups[at] = append(groups[at], load)
			continue
		}
		if single {
			index[key] = len(groups)
		}
		groups = append(groups, []Load{load})
	}
	// Jobs that are close then have close numbers, which keeps them together in memory.
	site := func(group []Load) int32 { return n.stopAt[n.Problem.Requests[group[0].Lines[0].Request].To] }
	slices.SortStableFunc(groups, func(a, b []Load) int { return cmp.Compare(site(a), site(b)) })
	return groups
}

// wayOf reports false for a load with several pickups.
func (n *Network) wayOf(load Load) (w way, single bool) {
	request := load.Lines[0].Request
	r := &n.Problem.Requests[request]
	w = way{from: n.line(load.Lines[0]).From, to: r.To, delivery: n.windowAt(r.To, r.Window)}
	if carrier := n.carrier[request]; r.Allowed != nil || carrier != None {
		w.allowed = fmt.Sprint(r.Allowed, carrier)
	}
	if w.from == plan.OnBoard {
		return w, true
	}
	w.pickup = n.windowAt(w.from, n.line(load.Lines[0]).Window)
	return w, !slices.ContainsFunc(load.Lines[1:], func(ref LineRef) bool {
		line := n.line(ref)
		return line.From != w.from || n.windowAt(w.from, line.Window) != w.pickup
	})
}

func (n *Network) sizeOf(lines []LineRef) plan.Size {
	var size plan.Size
	for _, ref := range lines {
		line := n.line(ref)
		size = saturate(size.Plus(line.Unit.Times(line.Quantity)))
	}
	return size
}

// capacitiesFor lists the capacity of each group of vehicles that may carry the load.
func (n *Network) capacitiesFor(load Load) []plan.Size {
	var capacities []plan.Size
	for _, v := range n.groups {
		if n.mayCarry(v, load.Lines) {
			capacities = append(capacities, v.Capacity)
		}
	}
	return capacities
}

// bulkOf returns the share that the size takes of the capacity that holds it best. It is above 1 if none holds it.
func bulkOf(size plan.Size, capacities []plan.Size) float64 {
	share := func(used, limit int64) float64 {
		if used > limit {
			return 2
		}
		return float64(used) / float64(max(limit, 1))
	}
	bulk := 2.0
	for _, c := range capacities {
		bulk = min(bulk, max(share(size.Room, c.Room), share(size.Weight, c.Weight), share(size.Volume, c.Volume)))
	}
	return bulk
}

// bin is loads that have been packed together.
type bin struct {
	loads []measured
	size  plan.Size
	bulk  float64
}

// pack puts each load in the first of the last few bins that it leaves within the bulk, or else in a new one.
func pack(loads []measured, capacities []plan.Size, most float64) []bin {
	const lookBack = 8
	var bins []bin
	for _, load := range loads {
		at := max(len(bins)-lookBack, 0)
		for at < len(bins) && bulkOf(bins[at].size.Plus(load.size), capacities) > most {
			at++
		}
		if at == len(bins) {
			bins = append(bins, bin{})
		}
		b := &bins[at]
		b.loads, b.size = append(b.loads, load), b.size.Plus(load.size)
		b.bulk = bulkOf(b.size, capacities)
	}
	return bins
}

// join makes one load of several, with its lines in the problem's order.
func join(loads []measured) Load {
	if len(loads) == 1 {
		return loads[0].Load
	}
	var lines []LineRef
	for _, load := range loads {
		lines = append(lines, load.Lines...)
	}
	slices.SortFunc(lines, func(a, b LineRef) int { return cmp.Or(a.Request-b.Request, a.Line-b.Line) })
	return Load{Lines: lines}
}

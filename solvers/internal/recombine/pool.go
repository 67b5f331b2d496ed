// Package recombine builds a cheaper plan out of routes that a search has met in
// different plans. That is set partitioning. It is solved here as a heuristic:
// the volume algorithm (Barahona and Anbil 2000) gives Lagrangian bounds, which
// strike out most routes, and a limited-discrepancy search dives among the rest.
// It needs no LP solver, starts at once and repeats exactly.
package recombine

import (
	"cmp"
	"slices"
)

// Column is a route.
type Column struct {
	// Rows lists the jobs that it does, and Nodes its visits in order.
	Rows, Nodes []int32
	Kind        int32
	Cost        float64
	// key identifies the kind and the set of rows.
	key uint64
	// reduced is the cost less the prices of the rows.
	reduced float64
	inCore  bool
}

// Pool keeps the cheapest known route for each kind of vehicle and set of jobs. The zero value is empty.
type Pool struct {
	columns []*Column
	byKey   map[uint64]*Column
	size    int
}

// mostSize bounds the memory of a pool, counted in nodes.
const mostSize = 1 << 21

// overhead is the memory of a column, counted in nodes.
const overhead = 12

// Add offers a route. It copies what it keeps.
func (p *Pool) Add(kind int32, cost float64, rows, nodes []int32) {
	key := scramble(^uint64(kind))
	for _, row := range rows {
		key += scramble(uint64(row))
	}
	if known := p.byKey[key]; known != nil {
		if cost < known.Cost {
			known.Cost, known.Nodes = cost, append(known.Nodes[:0], nodes...)
		}
		return
	}
	both := slices.Concat(rows, nodes)
	p.keep(&Column{Rows: both[:len(rows):len(rows)], Nodes: both[len(rows):], Kind: kind, Cost: cost, key: key})
}

func scramble(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

func (p *Pool) keep(c *Column) {
	if p.size > mostSize {
		p.shed()
	}
	if p.byKey == nil {
		p.byKey = map[uint64]*Column{}
	}
	p.columns, p.byKey[c.key] = append(p.columns, c), c
	p.size += len(c.Nodes) + overhead
}

// shed drops half the columns: first those that were dear when last priced, then the oldest.
func (p *Pool) shed() {
	slices.Reverse(p.columns)
	slices.SortStableFunc(p.columns, func(a, b *Column) int { return cmp.Compare(a.reduced, b.reduced) })
	half := len(p.columns) / 2
	for _, c := range p.columns[half:] {
		delete(p.byKey, c.key)
		p.size -= len(c.Nodes) + overhead
	}
	clear(p.columns[half:])
	p.columns = p.columns[:half]
	slices.Reverse(p.columns)
}

// Absorb moves the other pool's routes into this one.
func (p *Pool) Absorb(other *Pool) {
	for _, c := range other.columns {
		if known := p.byKey[c.key]; known == nil {
			p.keep(c)
		} else if c.Cost < known.Cost {
			known.Cost, known.Nodes = c.Cost, c.Nodes
		}
	}
	*other = Pool{}
}

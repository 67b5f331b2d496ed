package circuit

import (
	"encoding/binary"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// epsilon is the least difference that is not put down to rounding.
const epsilon = 1e-6

// cut bounds how often the tour enters a set of nodes. Subtour and rounded
// capacity constraints are cuts, and so are the decisions of a branch on a set.
//
// A lower bound is written "edges inside - visits inside <= -entries", which is
// sparse, and an upper one "edges that cross <= 2 entries". A 2-matching cut is
// a lower bound that also counts its teeth, less the visits to their ends.
type cut struct {
	// members is in ascending order, and inside marks the same nodes.
	members []int32
	inside  []bool
	teeth   []edge
	entries int
	atMost  bool
	// local marks a cut that holds only in its branch.
	local bool
	// row is its index in the LP, or zero.
	row int
}

// cutAround returns the cut that holds for every tour round a set, or round its complement if that is smaller.
func (g *graph) cutAround(set []bool) *cut {
	size := 0
	for _, in := range set {
		if in {
			size++
		}
	}
	flip := 2*size > len(set) || 2*size == len(set) && set[0]
	c := &cut{inside: make([]bool, len(set))}
	var demand plan.Load
	required := 0
	for i, in := range set {
		if in != flip {
			c.members, c.inside[i] = append(c.members, int32(i)), true
			demand, required = demand+g.nodes[i].demand, required+g.nodes[i].minVisits
		}
	}
	c.entries = g.entries(demand, required)
	return c
}

// decide returns a local cut round the same set.
func (c *cut) decide(entries int, atMost bool) *cut {
	return &cut{members: c.members, inside: c.inside, entries: entries, atMost: atMost, local: true}
}

func (c *cut) key() string {
	bits := make([]byte, (len(c.inside)+7)/8)
	for _, i := range c.members {
		bits[i/8] |= 1 << (i % 8)
	}
	for _, e := range c.teeth {
		bits = binary.LittleEndian.AppendUint32(bits, uint32(e.a)<<16|uint32(e.b))
	}
	return string(bits)
}

func (c *cut) counts(e edge) bool {
	if c.atMost {
		return c.inside[e.a] != c.inside[e.b]
	}
	return c.inside[e.a] && c.inside[e.b] || slices.Contains(c.teeth, e)
}

// visitTerms lists the nodes whose visits a lower bound counts, each as often as it does.
func (c *cut) visitTerms() []int32 {
	nodes := slices.Clip(c.members)
	for _, e := range c.teeth {
		nodes = append(nodes, e.a, e.b)
	}
	return nodes
}

func (c *cut) limit() float64 {
	if c.atMost {
		return 2 * float64(c.entries)
	}
	return -float64(c.entries)
}

// entered is how often a point enters the cut's set. With teeth, it is the value that entries bounds.
func (g *graph) entered(c *cut, at point) float64 {
	entries := 0.0
	for _, i := range c.visitTerms() {
		entries += at.visits[i]
	}
	for _, u := range at.uses {
		if e := g.edges[u.edge]; c.inside[e.a] && c.inside[e.b] || slices.Contains(c.teeth, e) {
			entries -= u.value
		}
	}
	return entries
}

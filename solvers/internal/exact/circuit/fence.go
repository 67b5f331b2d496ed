package circuit

import "github.com/nighthaul/nighthaul/plan"

// whisker is the least difference that is not put down to rounding.
const whisker = 1e-6

// fence bounds how often the tour enters a set of nodes. Subtour and rounded
// capacity cuts are fences, and so are the decisions of a branch on a set.
//
// A lower bound is written "edges inside - visits inside <= -entries", which is
// sparse, and an upper one "edges that cross <= 2 entries".
type fence struct {
	// members is in ascending order, and inside marks the same nodes.
	members []int32
	inside  []bool
	entries int
	atMost  bool
	// local marks a fence that holds only in its branch.
	local bool
	// row is its index in the LP, or zero.
	row int
}

// cut returns the fence that holds for every tour round a set, or round its complement if that is smaller.
func (g *graph) cut(set []bool) *fence {
	size := 0
	for _, in := range set {
		if in {
			size++
		}
	}
	flip := 2*size > len(set) || 2*size == len(set) && set[0]
	f := &fence{inside: make([]bool, len(set))}
	var demand plan.Load
	required := 0
	for i, in := range set {
		if in != flip {
			f.members, f.inside[i] = append(f.members, int32(i)), true
			demand, required = demand+g.nodes[i].demand, required+g.nodes[i].least
		}
	}
	f.entries = g.entries(demand, required)
	return f
}

// decide returns a local fence round the same set.
func (f *fence) decide(entries int, atMost bool) *fence {
	return &fence{members: f.members, inside: f.inside, entries: entries, atMost: atMost, local: true}
}

func (f *fence) key() string {
	bits := make([]byte, (len(f.inside)+7)/8)
	for _, i := range f.members {
		bits[i/8] |= 1 << (i % 8)
	}
	return string(bits)
}

func (f *fence) counts(e edge) bool {
	if f.atMost {
		return f.inside[e.a] != f.inside[e.b]
	}
	return f.inside[e.a] && f.inside[e.b]
}

func (f *fence) limit() float64 {
	if f.atMost {
		return 2 * float64(f.entries)
	}
	return -float64(f.entries)
}

// entered is how often a point enters the fence's set.
func (g *graph) entered(f *fence, at point) float64 {
	entries := 0.0
	for _, i := range f.members {
		entries += at.visits[i]
	}
	for _, u := range at.uses {
		if e := g.edges[u.edge]; f.inside[e.a] && f.inside[e.b] {
			entries -= u.value
		}
	}
	return entries
}

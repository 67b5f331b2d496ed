// Package hierarchy finds the cheapest paths in a directed graph with a contraction hierarchy (Geisberger, Sanders,
// Schultes and Delling, 2008), and tables of them with buckets (Knopp, Sanders, Schultes, Schulz and Wagner, 2007).
// No result depends on the number of threads.
package hierarchy

// MaxWeight is the greatest weight of an arc or a path. Anything heavier counts as no path.
const MaxWeight = 1 << 30

// Cost is what a path adds up. Weight is minimised, and the others are carried along.
type Cost struct{ Weight, Time, Length uint32 }

// Plus returns the sum of two costs.
func (c Cost) Plus(o Cost) Cost {
	return Cost{c.Weight + o.Weight, c.Time + o.Time, c.Length + o.Length}
}

// Arc joins a vertex to one of higher rank, or two vertices of the core.
type Arc struct {
	Other int32
	// Via is the vertex that a shortcut passes over, or the complement of an original arc's label.
	Via int32
	Cost
}

// Arcs lists the arcs of each vertex: those of v are List[First[v]:First[v+1]].
type Arcs struct {
	First []int32
	List  []Arc
}

func (a *Arcs) of(v int32) []Arc { return a.List[a.First[v]:a.First[v+1]] }

func (a *Arcs) find(v, other int32) Arc {
	for _, arc := range a.of(v) {
		if arc.Other == other {
			return arc
		}
	}
	panic("hierarchy: a shortcut has lost one of its halves")
}

// The two sides of a vertex, which are also the two directions of a search.
const (
	outgoing = iota
	incoming
)

// Hierarchy is a contracted graph. Inside it, a vertex is known by its rank. It is safe for concurrent use.
type Hierarchy struct {
	// Rank maps the caller's vertices.
	Rank []int32
	// Up holds the outgoing arcs, then the incoming ones.
	Up [2]Arcs
	// Core is the first rank of the vertices that were not removed. Only searches from a source cross them.
	Core int32
}

// unpack appends the labels of the original arcs that an arc stands for.
func (h *Hierarchy) unpack(labels []int32, from, to, via int32) []int32 {
	if via < 0 {
		return append(labels, ^via)
	}
	labels = h.unpack(labels, from, via, h.Up[incoming].find(via, from).Via)
	return h.unpack(labels, via, to, h.Up[outgoing].find(via, to).Via)
}

package graph

// findComponents is Tarjan's algorithm, with its own stack because roads run deep.
func (g *Graph) findComponents() {
	const open = -1
	type call struct{ vertex, turn int32 }
	g.Component = make([]int32, g.Vertices())
	found, low := make([]int32, g.Vertices()), make([]int32, g.Vertices())
	var calls []call
	var stack []int32
	var clock, components int32
	begin := func(v int32) {
		clock++
		found[v], low[v], g.Component[v] = clock, clock, open
		calls, stack = append(calls, call{v, g.FirstTurn[v]}), append(stack, v)
	}
	for root := range int32(g.Vertices()) {
		if found[root] == 0 {
			begin(root)
		}
		for len(calls) > 0 {
			c := &calls[len(calls)-1]
			v := c.vertex
			if c.turn < g.FirstTurn[v+1] {
				to := g.Turns[c.turn].to
				if found[to] == 0 {
					begin(to) // the turn is looked at again afterwards
					continue
				}
				if g.Component[to] == open {
					low[v] = min(low[v], low[to])
				}
				c.turn++
				continue
			}
			calls = calls[:len(calls)-1]
			if low[v] == found[v] {
				for g.Component[v] == open {
					g.Component[stack[len(stack)-1]], stack = components, stack[:len(stack)-1]
				}
				components++
			}
		}
	}
}

// componentOf returns the component within which a segment can be driven, or -1.
func (g *Graph) componentOf(segment int32) int32 {
	for _, e := range [2]edge{edge(2 * segment), edge(2*segment + 1)} {
		junction := g.tail(e)
		for v := g.FirstVertex[junction]; v < g.FirstVertex[junction+1]; v++ {
			for _, t := range g.turns(v) {
				if t.edge == e && g.Component[t.to] == g.Component[v] {
					return g.Component[v]
				}
			}
		}
	}
	return -1
}

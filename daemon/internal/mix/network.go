package mix

import "github.com/nighthaul/nighthaul/plan"

// network is a flow from the nodes that have a supply. The zero value is empty.
type network struct {
	nodes []node
	// searches numbers the calls of bring.
	searches int
}

type node struct {
	supply plan.Load
	arcs   []*arc
	// search is the last search that came here, and via the arc by which it did.
	search int
	via    *arc
	// cutOff marks a node that no supply can reach. Further flow never changes that.
	cutOff bool
}

type arc struct {
	from, to       int
	capacity, flow plan.Load
}

// carried returns the arc's flow. A nil arc has none.
func (a *arc) carried() plan.Load {
	if a == nil {
		return 0
	}
	return a.flow
}

func (n *network) addNode() int {
	n.nodes = append(n.nodes, node{})
	return len(n.nodes) - 1
}

func (n *network) addArc(from, to int, capacity plan.Load) *arc {
	a := &arc{from: from, to: to, capacity: capacity}
	n.nodes[from].arcs, n.nodes[to].arcs = append(n.nodes[from].arcs, a), append(n.nodes[to].arcs, a)
	return a
}

// bring sends one unit to a node from the nearest supply, turning back other flow if need be.
// It reports whether there was a way.
func (n *network) bring(target int) bool {
	n.searches++
	n.nodes[target].search = n.searches
	queue := []int{target}
	for i := 0; i < len(queue); i++ {
		at := queue[i]
		if n.nodes[at].supply > 0 {
			n.send(at, target)
			return true
		}
		for _, a := range n.nodes[at].arcs {
			other := &n.nodes[a.from+a.to-at]
			open := a.to == at && a.flow < a.capacity || a.from == at && a.flow > 0
			if open && !other.cutOff && other.search != n.searches {
				other.search, other.via = n.searches, a
				queue = append(queue, a.from+a.to-at)
			}
		}
	}
	for _, at := range queue {
		n.nodes[at].cutOff = true
	}
	return false
}

// send moves one unit along the way that the last search found.
func (n *network) send(from, to int) {
	n.nodes[from].supply--
	for at := from; at != to; {
		a := n.nodes[at].via
		if a.from == at {
			a.flow++
		} else {
			a.flow--
		}
		at = a.from + a.to - at
	}
}

package circuit

import "math"

// network finds maximum flows by Dinic's method. Whole capacities give whole flows.
type network struct {
	// first and arc.next thread each node's arcs. Arc k^1 is the reverse of arc k.
	first, level, current, queue []int32
	arcs                         []arc
}

type arc struct {
	to, next int32
	residual float64
}

const (
	unbounded   = 1 << 50
	flowEpsilon = 1e-9
)

// reset empties the network and gives it the nodes 0 to size-1, plus the two that it returns.
func (n *network) reset(size int) (source, sink int) {
	n.first, n.arcs = n.first[:0], n.arcs[:0]
	for range size + 2 {
		n.first = append(n.first, -1)
	}
	return size, size + 1
}

// link joins two nodes with a capacity each way, and returns the arc from a to b.
func (n *network) link(a, b int, forward, back float64) int {
	k := int32(len(n.arcs))
	n.arcs = append(n.arcs, arc{int32(b), n.first[a], forward}, arc{int32(a), n.first[b], back})
	n.first[a], n.first[b] = k, k+1
	return int(k)
}

// supply ties a node to the source or, for a negative amount, to the sink. It returns what the source offers.
func (n *network) supply(node int, amount float64) float64 {
	source := len(n.first) - 2
	if amount > 0 {
		n.link(source, node, amount, 0)
	} else if amount < 0 {
		n.link(node, source+1, -amount, 0)
	}
	return max(amount, 0)
}

// push sends as much as it can. Afterwards reached gives the source's side of a minimum cut.
func (n *network) push(source, sink int) (total float64) {
	for n.layer(source, sink) {
		n.current = append(n.current[:0], n.first...)
		total += n.augment(int32(source), int32(sink), math.MaxFloat64)
	}
	return total
}

func (n *network) reached(node int) bool { return n.level[node] > 0 }

func (n *network) layer(source, sink int) bool {
	n.level = append(n.level[:0], make([]int32, len(n.first))...)
	n.level[source], n.queue = 1, append(n.queue[:0], int32(source))
	for head := 0; head < len(n.queue); head++ {
		from := n.queue[head]
		for k := n.first[from]; k >= 0; k = n.arcs[k].next {
			if a := n.arcs[k]; a.residual > flowEpsilon && n.level[a.to] == 0 {
				n.level[a.to], n.queue = n.level[from]+1, append(n.queue, a.to)
			}
		}
	}
	return n.reached(sink)
}

func (n *network) augment(from, sink int32, limit float64) (sent float64) {
	if from == sink {
		return limit
	}
	for ; n.current[from] >= 0; n.current[from] = n.arcs[n.current[from]].next {
		k := n.current[from]
		if a := &n.arcs[k]; a.residual > flowEpsilon && n.level[a.to] == n.level[from]+1 {
			flow := n.augment(a.to, sink, min(limit-sent, a.residual))
			a.residual -= flow
			n.arcs[k^1].residual += flow
			sent += flow
			if limit-sent <= flowEpsilon {
				break
			}
		}
	}
	return sent
}

// Package branch is the branch-and-bound loop of the exact methods that solve LPs.
//
// It keeps the tree, the best value and the proof. What a node is, and how it is
// bounded (by cuts, by pricing) and divided, is the caller's business. It takes
// the open node with the least bound and dives from it through first children,
// so that most LPs differ from the one before by a single decision.
package branch

import (
	"container/heap"
	"context"
	"math"
)

// None is the value of no solution, and the bound of a node that holds none.
const None = math.MaxInt64

// maxOpenNodes is the number of open nodes beyond which the search goes depth first, to bound its memory.
const maxOpenNodes = 200_000

// Node is a part of the solution space, none of which costs less than Bound.
type Node[N any] struct {
	State N
	Bound int64
}

// Step is what expanding a node showed.
type Step[N any] struct {
	// Bound holds for every solution in the node that costs less than the best
	// known. A bound below the node's own is ignored.
	Bound int64
	// Found, if not nil, is the cost of a solution met on the way, which the caller keeps.
	Found *int64
	// Children cover every solution of the node that is better than the best known, the
	// most promising first. They inherit Bound where it is above their own.
	//
	// A node is closed only by a Bound that reaches the best value. One left with
	// neither that nor children is unresolved, and its bound limits Result.Bound.
	Children []Node[N]
	// NoDive makes the first child wait its turn by its bound, like the others.
	NoDive bool
}

// Expand bounds and divides a node, given the cost of the best known solution.
// If it is interrupted or fails, it returns the bound that it has proved by then.
type Expand[N any] func(ctx context.Context, node Node[N], best int64) (Step[N], error)

// Result is what a search has proved.
type Result struct {
	// No solution costs less than Bound, and one costs Best, unless that is None.
	Best, Bound int64
	Nodes       int
}

// Proved reports whether Best is optimal or, if it is None, that there is no solution.
func (r Result) Proved() bool { return r.Bound >= r.Best }

// Search minimises over root, starting from a known solution of cost best, or None.
// It ends when the tree is exhausted, the context ends or expand fails. The
// result is true in every case; the error is expand's.
func Search[N any](ctx context.Context, root Node[N], best int64, expand Expand[N]) (Result, error) {
	t := tree[N]{dive: []Node[N]{root}}
	result := Result{Best: best, Bound: None}
	var err error
	for err == nil && ctx.Err() == nil {
		node, ok := t.next(result.Best)
		if !ok {
			break
		}
		var step Step[N]
		step, err = expand(ctx, node, result.Best)
		result.Nodes++
		if step.Found != nil {
			result.Best = min(result.Best, *step.Found)
		}
		bound := max(node.Bound, step.Bound)
		if err != nil || len(step.Children) == 0 {
			result.Bound = min(result.Bound, bound)
		} else {
			t.add(step, bound, result.Best)
		}
	}
	result.Bound = min(result.Bound, result.Best, t.least())
	return result, err
}

// Ceil turns an LP's value into a bound on whole-numbered costs. It first
// allows for the LP's tolerances, so that 100.0000001 proves 100 and not 101.
func Ceil(value float64) int64 {
	const limit = 1 << 62
	switch {
	case value >= limit:
		return None
	case value > -limit:
		return int64(math.Ceil(value - 1e-4 - 1e-9*math.Abs(value)))
	}
	return -limit // also for NaN
}

// tree holds the open nodes: a stack for the current dive, and a heap of the rest.
type tree[N any] struct {
	dive    []Node[N]
	waiting queue[N]
}

func (t *tree[N]) next(best int64) (Node[N], bool) {
	for len(t.dive) > 0 {
		node := t.dive[len(t.dive)-1]
		t.dive = t.dive[:len(t.dive)-1]
		if node.Bound < best {
			return node, true
		}
	}
	if len(t.waiting) == 0 || t.waiting[0].Bound >= best {
		return Node[N]{}, false
	}
	return heap.Pop(&t.waiting).(Node[N]), true
}

// add opens the children. The dive goes on only while it stays in the lower part
// of the gap, since work above that does little for the bound.
func (t *tree[N]) add(step Step[N], bound, best int64) {
	children, floor := step.Children, float64(min(t.least(), bound))
	for i := len(children) - 1; i >= 0; i-- {
		child := children[i]
		child.Bound = max(child.Bound, bound)
		promising := i == 0 && !step.NoDive && float64(child.Bound)-floor <= (float64(best)-floor)/4
		switch {
		case child.Bound >= best:
		case promising || len(t.waiting) >= maxOpenNodes:
			t.dive = append(t.dive, child)
		default:
			heap.Push(&t.waiting, child)
		}
	}
}

func (t *tree[N]) least() int64 {
	least := int64(None)
	if len(t.waiting) > 0 {
		least = t.waiting[0].Bound
	}
	for _, node := range t.dive {
		least = min(least, node.Bound)
	}
	return least
}

type queue[N any] []Node[N]

func (q queue[N]) Len() int           { return len(q) }
func (q queue[N]) Less(i, j int) bool { return q[i].Bound < q[j].Bound }
func (q queue[N]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue[N]) Push(node any)     { *q = append(*q, node.(Node[N])) }

func (q *queue[N]) Pop() any {
	last := len(*q) - 1
	node := (*q)[last]
	(*q)[last] = Node[N]{}
	*q = (*q)[:last]
	return node
}

package graph

import (
	"container/heap"
	"math"
)

// edgesBeforeUTurns returns the edges that need a history so that turning back after them can be charged.
//
// A vertex with no history cannot tell a U-turn, and charges nothing for one. But turning back pays only as a way
// round a restriction: out from a junction that was reached with a history, and back to it without. Such a drive
// is never chosen once it costs as much as a legal way to the same exits, or as a U-turn at its first junction.
// So only the edges of shorter ones need to be remembered.
func (b *builder) edgesBeforeUTurns(a *automaton) (edges []edge) {
	listed := make([]bool, 2*len(b.Segments))
	search := detourSearch{builder: b, automaton: a, settled: map[step]bool{}}
	left := map[edge]int64{}
	// follow is told how much more a drive may cost, out and back, after e.
	var follow func(e edge, budget int64)
	follow = func(e edge, budget int64) {
		if budget <= left[e] {
			return
		}
		left[e] = budget
		if !listed[e] {
			listed[e], edges = true, append(edges, e)
		}
		for _, next := range b.exitsOf(b.head(e)) {
			if next != e.reverse() && b.open(next.reverse()) {
				follow(next, budget-b.outAndBack(next))
			}
		}
	}
	for i, h := range a.histories {
		if i == 0 || h.forbidden {
			continue
		}
		clear(left)
		detour := search.toEveryExit(int32(i))
		for _, e := range b.exitsOf(b.head(h.last)) {
			if b.open(e.reverse()) && !a.histories[a.next(int32(i), e)].forbidden {
				follow(e, min(detour-b.outAndBack(e), int64(uTurn.Weight)))
			}
		}
	}
	return edges
}

func (g *Graph) outAndBack(e edge) int64 {
	return int64(g.enter(Turn{edge: e}, 1).Weight) + int64(g.enter(Turn{edge: e.reverse()}, 1).Weight)
}

// arrival is a history and the edge just driven, with the weight of getting there.
type arrival struct {
	step
	weight int64
}

type arrivalQueue []arrival

func (q arrivalQueue) Len() int           { return len(q) }
func (q arrivalQueue) Less(i, j int) bool { return q[i].weight < q[j].weight }
func (q arrivalQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *arrivalQueue) Push(a any)        { *q = append(*q, a.(arrival)) }
func (q *arrivalQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// detourSearch is Dijkstra's algorithm over legal drives, with every U-turn charged.
type detourSearch struct {
	*builder
	*automaton
	settled map[step]bool
	queue   arrivalQueue
}

// toEveryExit returns a weight within which a vehicle with the given history can take any exit of
// its junction as freely as one that had none. Where a short search finds no such weight, it is infinite.
func (s *detourSearch) toEveryExit(start int32) int64 {
	const maxSettled = 1000
	junction := s.head(s.histories[start].last)
	waiting := map[edge]bool{}
	for _, e := range s.exitsOf(junction) {
		waiting[e] = true
	}
	clear(s.settled)
	s.queue = append(s.queue[:0], arrival{step: step{start, s.histories[start].last}})
	var longest int64
	for len(s.queue) > 0 && len(waiting) > 0 && len(s.settled) < maxSettled {
		at := heap.Pop(&s.queue).(arrival)
		if s.settled[at.step] {
			continue
		}
		s.settled[at.step] = true
		for _, e := range s.exitsOf(s.head(at.by)) {
			next, weight := s.next(at.from, e), at.weight
			if s.histories[next].forbidden {
				continue
			}
			if e == at.by.reverse() {
				weight += int64(uTurn.Weight)
			}
			// A U-turn does not count here, since a cheaper way to the same exit may yet be found.
			if waiting[e] && next == s.next(0, e) && e != at.by.reverse() {
				delete(waiting, e)
				longest = max(longest, weight)
			}
			heap.Push(&s.queue, arrival{step{next, e}, weight + int64(s.enter(Turn{edge: e}, 1).Weight)})
		}
	}
	if len(waiting) > 0 {
		return math.MaxInt64
	}
	return longest
}

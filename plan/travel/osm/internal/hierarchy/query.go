package hierarchy

import (
	"context"
	"iter"
	"slices"

	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
)

// End is a vertex at which a path may start or finish, with the cost of the part beyond it.
type End struct {
	Vertex int32
	Cost
}

// visit is a vertex that a search has settled.
type visit struct {
	vertex int32
	// parent is the visit before, by the arc with this via. At an end, it is the complement of the end's index.
	parent, via int32
	Cost
}

// upwardSearch follows arcs to higher ranks only, and outgoing ones within the core.
type upwardSearch struct {
	h *Hierarchy
	// weight is the least found for each vertex, or unreached, and by the way that has it.
	weight  []uint32
	by      []approach
	reached []int32
	visits  []visit
	queue   queue
}

// approach is the index of a visit and that of an arc from it. At an end, parent is the complement of the end's index.
type approach struct{ parent, arc int32 }

func (h *Hierarchy) newSearch() *upwardSearch {
	n := len(h.Rank)
	return &upwardSearch{
		h: h, weight: slices.Repeat([]uint32{unreached}, n), by: make([]approach, n), queue: newQueue(n),
	}
}

// reach takes a weight that is less than the vertex has.
func (s *upwardSearch) reach(v int32, weight uint32, by approach) {
	isNew := s.weight[v] == unreached
	if isNew {
		s.reached = append(s.reached, v)
	}
	s.weight[v], s.by[v] = weight, by
	s.queue.put(v, weight, isNew)
}

// run yields the visits that a cheapest path may pass, lightest first.
func (s *upwardSearch) run(side int, ends []End) iter.Seq[visit] {
	return func(yield func(visit) bool) {
		s.begin(ends)
		for s.queue.size > 0 {
			weight, v := s.queue.pop()
			inCore := v >= s.h.Core
			if weight > MaxWeight || (!inCore || side == incoming) && s.stalled(side, v) {
				continue
			}
			here := visit{vertex: v, parent: s.by[v].parent}
			if here.parent < 0 {
				here.Cost = ends[^here.parent].Cost
			} else {
				arc := &s.h.Up[side].List[s.by[v].arc]
				here.via, here.Cost = arc.Via, s.visits[here.parent].Plus(arc.Cost)
			}
			if !inCore || side == outgoing {
				s.expand(side, v, int32(len(s.visits)))
			}
			s.visits = append(s.visits, here)
			if !yield(here) {
				return
			}
		}
	}
}

func (s *upwardSearch) begin(ends []End) {
	for _, v := range s.reached {
		s.weight[v] = unreached
	}
	s.reached, s.visits = s.reached[:0], s.visits[:0]
	s.queue.clear()
	for i, e := range ends {
		if v := s.h.Rank[e.Vertex]; e.Weight < s.weight[v] {
			s.reach(v, e.Weight, approach{parent: ^int32(i)})
		}
	}
}

// expand follows the arcs of a vertex, whose visit has the given index.
func (s *upwardSearch) expand(side int, v, index int32) {
	first, arcs, weights := s.h.Up[side].First[v], s.h.Up[side].of(v), s.weight
	weight := weights[v]
	for i := range arcs {
		if arc := &arcs[i]; weight+arc.Weight < weights[arc.Other] {
			s.reach(arc.Other, weight+arc.Weight, approach{index, first + int32(i)})
		}
	}
}

// stalled reports whether v is reached more cheaply from above, so that no cheapest path goes up through it.
func (s *upwardSearch) stalled(side int, v int32) bool {
	for _, arc := range s.h.Up[1-side].of(v) {
		if above := s.weight[arc.Other]; above != unreached && above+arc.Weight < s.weight[v] {
			return true
		}
	}
	return false
}

// buckets holds, for each vertex, the targets whose searches settled it. Those of v are at first[v]:first[v+1].
type buckets struct {
	first   []int32
	targets []bucketEntry
	// rest is apart from targets because it is seldom read.
	rest []struct{ time, length uint32 }
}

type bucketEntry struct {
	target int32
	weight uint32
}

func fillBuckets(ctx context.Context, searches []*upwardSearch, targets [][]End) (*buckets, error) {
	spaces := make([][]End, len(targets))
	err := work.Each(ctx, len(searches), len(targets), func(worker, t int) {
		for v := range searches[worker].run(incoming, targets[t]) {
			spaces[t] = append(spaces[t], End{v.vertex, v.Cost})
		}
	})
	b := &buckets{first: make([]int32, len(searches[0].weight)+2)}
	for _, space := range spaces {
		for _, e := range space {
			b.first[e.Vertex+2]++
		}
	}
	for v := 1; v < len(b.first); v++ {
		b.first[v] += b.first[v-1]
	}
	total := b.first[len(b.first)-1]
	b.targets, b.rest = make([]bucketEntry, total), make([]struct{ time, length uint32 }, total)
	for t, space := range spaces {
		for _, e := range space {
			i := b.first[e.Vertex+1]
			b.first[e.Vertex+1]++
			b.targets[i], b.rest[i].time, b.rest[i].length = bucketEntry{int32(t), e.Weight}, e.Time, e.Length
		}
	}
	return b, err
}

// Table gives row the costs from each source to all the targets, on several goroutines at once.
// The costs are valid only during the call. Where there is no path, the weight is above MaxWeight.
func (h *Hierarchy) Table(
	ctx context.Context, sources, targets [][]End, threads int, row func(source int, costs []Cost),
) error {
	searches, rows := make([]*upwardSearch, threads), make([][]Cost, threads)
	for worker := range searches {
		searches[worker], rows[worker] = h.newSearch(), make([]Cost, len(targets))
	}
	b, err := fillBuckets(ctx, searches, targets)
	if err != nil {
		return err
	}
	return work.Each(ctx, threads, len(sources), func(worker, source int) {
		s, costs := searches[worker], rows[worker]
		for t := range costs {
			costs[t] = Cost{Weight: MaxWeight + 1}
		}
		for v := range s.run(outgoing, sources[source]) {
			first := b.first[v.vertex]
			for i, e := range b.targets[first:b.first[v.vertex+1]] {
				if weight := v.Weight + e.weight; weight < costs[e.target].Weight {
					rest := b.rest[int(first)+i]
					costs[e.target] = Cost{weight, v.Time + rest.time, v.Length + rest.length}
				}
			}
		}
		row(source, costs)
	})
}

// Path is a cheapest path, from the ends with the indexes Source and Target.
type Path struct {
	Cost
	Source, Target int
	Labels         []int32
}

// PathFinder finds single paths. It is for one goroutine.
type PathFinder struct{ forward, backward *upwardSearch }

// NewPathFinder returns a PathFinder, whose memory is linear in the vertices.
func (h *Hierarchy) NewPathFinder() PathFinder { return PathFinder{h.newSearch(), h.newSearch()} }

// Find returns the path whose cost Table gives.
func (f PathFinder) Find(source, target []End) Path {
	settled := map[int32]visit{}
	for v := range f.backward.run(incoming, target) {
		settled[v.vertex] = v
	}
	path := Path{Cost: Cost{Weight: MaxWeight + 1}}
	var up, down visit
	for v := range f.forward.run(outgoing, source) {
		if v.Weight >= path.Weight {
			break
		}
		if back, met := settled[v.vertex]; met && v.Weight+back.Weight < path.Weight {
			path.Cost, up, down = v.Plus(back.Cost), v, back
		}
	}
	if path.Weight > MaxWeight {
		return path
	}
	var ascent []visit
	for ; up.parent >= 0; up = f.forward.visits[up.parent] {
		ascent = append(ascent, up)
	}
	h := f.forward.h
	for _, v := range slices.Backward(ascent) {
		path.Labels = h.unpack(path.Labels, f.forward.visits[v.parent].vertex, v.vertex, v.via)
	}
	for ; down.parent >= 0; down = f.backward.visits[down.parent] {
		path.Labels = h.unpack(path.Labels, down.vertex, f.backward.visits[down.parent].vertex, down.via)
	}
	path.Source, path.Target = int(^up.parent), int(^down.parent)
	return path
}

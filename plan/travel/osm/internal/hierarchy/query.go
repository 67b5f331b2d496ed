package hierarchy

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
)

// End is a vertex at which a path may start or finish, with the cost of the part beyond it.
type End struct {
	Vertex int32
	Cost
}

// visit is a vertex that a search has reached.
type visit struct {
	vertex int32
	// parent is the visit before, by the arc with this via. At an end, it is the complement of the end's index.
	parent, via int32
	Cost
}

// upwardSearch follows arcs to higher ranks only.
type upwardSearch struct {
	h *Hierarchy
	// index is one more than each vertex's place in visits, or zero.
	index  []int32
	visits []visit
	// settled lists the visits that a cheapest path may pass, lightest first.
	settled []int32
	queue   queue
}

func (h *Hierarchy) newSearch() *upwardSearch {
	return &upwardSearch{h: h, index: make([]int32, len(h.Rank))}
}

func (s *upwardSearch) reach(v visit) {
	if i := s.index[v.vertex]; i == 0 {
		s.visits = append(s.visits, v)
		s.index[v.vertex] = int32(len(s.visits))
	} else if v.Weight < s.visits[i-1].Weight {
		s.visits[i-1] = v
	} else {
		return
	}
	s.queue.push(v.Weight, v.vertex)
}

func (s *upwardSearch) run(side int, ends []End) {
	for _, v := range s.visits {
		s.index[v.vertex] = 0
	}
	s.visits, s.settled = s.visits[:0], s.settled[:0]
	for i, e := range ends {
		s.reach(visit{vertex: s.h.Rank[e.Vertex], parent: ^int32(i), Cost: e.Cost})
	}
	for len(s.queue) > 0 {
		weight, v := s.queue.pop()
		at := s.index[v] - 1
		cost := s.visits[at].Cost
		if weight > cost.Weight || weight > MaxWeight || s.stalled(side, v, weight) {
			continue
		}
		s.settled = append(s.settled, at)
		for _, arc := range s.h.Up[side].of(v) {
			s.reach(visit{arc.Other, at, arc.Via, cost.Plus(arc.Cost)})
		}
	}
}

// stalled reports whether v is reached more cheaply from above, so that no cheapest path goes up through it.
func (s *upwardSearch) stalled(side int, v int32, weight uint32) bool {
	for _, arc := range s.h.Up[1-side].of(v) {
		if i := s.index[arc.Other]; i > 0 && s.visits[i-1].Weight+arc.Weight < weight {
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
		s := searches[worker]
		s.run(incoming, targets[t])
		spaces[t] = make([]End, len(s.settled))
		for i, at := range s.settled {
			spaces[t][i] = End{s.visits[at].vertex, s.visits[at].Cost}
		}
	})
	b := &buckets{first: make([]int32, len(searches[0].index)+2)}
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
		s.run(outgoing, sources[source])
		for _, at := range s.settled {
			v := s.visits[at]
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
	f.forward.run(outgoing, source)
	f.backward.run(incoming, target)
	settled := make([]bool, len(f.backward.visits))
	for _, at := range f.backward.settled {
		settled[at] = true
	}
	path := Path{Cost: Cost{Weight: MaxWeight + 1}}
	var up, down visit
	for _, at := range f.forward.settled {
		v := f.forward.visits[at]
		if i := f.backward.index[v.vertex] - 1; i >= 0 && settled[i] {
			if cost := v.Plus(f.backward.visits[i].Cost); cost.Weight < path.Weight {
				path.Cost, up, down = cost, v, f.backward.visits[i]
			}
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

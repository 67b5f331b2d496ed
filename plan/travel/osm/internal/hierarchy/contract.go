package hierarchy

import (
	"context"
	"errors"
	"slices"

	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
)

// Graph is what is contracted.
type Graph interface {
	Vertices() int
	// Arcs calls visit for each arc from v. Its label is not negative.
	Arcs(v int32, visit func(to, label int32, cost Cost))
}

// ErrTooDense is returned for a graph that needs far more shortcuts than roads do.
var ErrTooDense = errors.New("the graph needs too many shortcuts")

// link is an arc during contraction. Its time and length are worked out at the end.
type link struct {
	other, via   int32
	weight, hops uint32
}

type shortcut struct {
	from int32
	link
}

// contraction removes vertices in rounds. Each round takes vertices that are less important than all their
// neighbours, so no two are adjacent, and their shortcuts can be found side by side.
type contraction struct {
	// links holds each side's arcs to the vertices that remain. Those of a removed vertex no longer change.
	links [2][][]link
	// priority is as last simulated, plus any rise in level since. level is the depth of what lies beneath.
	priority []float32
	level    []uint16
	chosen   []bool
	order    []int32
	searches []*witnessSearch
	// shortcuts counts those added.
	shortcuts int
}

// coreLimit ends the contraction when at least so many vertices remain, and they have so many arcs each.
type coreLimit struct{ vertices, arcs int }

// Contract builds the hierarchy. It reports its progress, from 0 to 1.
//
// Where some roads are faster than others, few vertices are left by the time that they are densely joined. In a
// uniform grid many are, and removing those would take longer than all the rest. They stay as the core.
func Contract(ctx context.Context, g Graph, threads int, progress func(float64)) (*Hierarchy, error) {
	return contract(ctx, g, threads, progress, coreLimit{vertices: 10_000, arcs: 20})
}

func contract(ctx context.Context, g Graph, threads int, progress func(float64), core coreLimit) (*Hierarchy, error) {
	n := g.Vertices()
	c := newContraction(g, threads)
	err := work.Each(ctx, threads, n, func(worker, v int) {
		c.priority[v] = c.simulate(c.searches[worker], int32(v))
	})
	remaining := make([]int32, n)
	for v := range remaining {
		remaining[v] = int32(v)
	}
	for err == nil && len(remaining) > 0 && !c.isCore(remaining, core) {
		remaining, err = c.round(ctx, remaining)
		if c.shortcuts > 40*n+1e6 {
			err = ErrTooDense
		}
		done := float64(len(c.order)) / float64(n)
		progress(done * done * done) // the last vertices take longest
	}
	if err != nil {
		return nil, err
	}
	return c.finish(g, remaining), nil
}

func (c *contraction) isCore(remaining []int32, limit coreLimit) bool {
	arcs := 0
	for _, v := range remaining {
		arcs += len(c.links[outgoing][v])
	}
	return len(remaining) >= limit.vertices && arcs >= limit.arcs*len(remaining)
}

func newContraction(g Graph, threads int) *contraction {
	n := g.Vertices()
	c := &contraction{
		links:    [2][][]link{make([][]link, n), make([][]link, n)},
		priority: make([]float32, n), level: make([]uint16, n), chosen: make([]bool, n), order: make([]int32, 0, n),
	}
	for range threads {
		c.searches = append(c.searches, newWitnessSearch(n))
	}
	for v := range int32(n) {
		g.Arcs(v, func(to, label int32, cost Cost) {
			if to != v {
				c.add(shortcut{v, link{other: to, via: ^label, weight: cost.Weight, hops: 1}})
			}
		})
	}
	return c
}

// add inserts an arc, unless one that is as light joins the same vertices.
func (c *contraction) add(s shortcut) {
	back := s.link
	back.other = s.from
	putLink(&c.links[outgoing][s.from], s.link)
	putLink(&c.links[incoming][s.other], back)
}

func putLink(links *[]link, l link) {
	for i, old := range *links {
		if old.other == l.other {
			if l.weight < old.weight {
				(*links)[i] = l
			}
			return
		}
	}
	if *links == nil {
		*links = make([]link, 0, 4)
	}
	*links = append(*links, l)
}

// goesFirst reports whether v is less important than all its neighbours. A hash breaks ties.
func (c *contraction) goesFirst(v int32) bool {
	const scatter = 2654435761
	for side := range c.links {
		for _, l := range c.links[side][v] {
			p, q := c.priority[v], c.priority[l.other]
			if q < p || q == p && uint32(l.other)*scatter < uint32(v)*scatter {
				return false
			}
		}
	}
	return true
}

// candidates returns the vertices that go first among the less important part of those that remain.
func (c *contraction) candidates(remaining []int32) []int32 {
	var sample []float32
	for i := 0; i < len(remaining); i += 1 + len(remaining)/500 {
		sample = append(sample, c.priority[remaining[i]])
	}
	slices.Sort(sample)
	limit := sample[len(sample)/4]
	var chosen []int32
	for _, v := range remaining {
		if c.priority[v] <= limit && c.goesFirst(v) {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// round removes the candidates that still go first once their priority is brought up to date.
func (c *contraction) round(ctx context.Context, remaining []int32) ([]int32, error) {
	chosen := c.candidates(remaining)
	for _, v := range chosen {
		c.chosen[v] = true
	}
	needed := make([][]shortcut, len(chosen))
	err := work.Each(ctx, len(c.searches), len(chosen), func(worker, i int) {
		v, search := chosen[i], c.searches[worker]
		c.priority[v] = c.simulate(search, v)
		if c.goesFirst(v) {
			needed[i] = slices.Clone(search.shortcuts)
		} else {
			chosen[i] = ^v
		}
	})
	if err != nil {
		return nil, err
	}
	for i, v := range chosen {
		if v < 0 {
			c.chosen[^v] = false
		} else {
			c.remove(v, needed[i])
		}
	}
	return slices.DeleteFunc(remaining, func(v int32) bool { return c.chosen[v] }), nil
}

func (c *contraction) remove(v int32, shortcuts []shortcut) {
	c.order = append(c.order, v)
	for side := range c.links {
		for _, l := range c.links[side][v] {
			theirs := &c.links[1-side][l.other]
			*theirs = slices.DeleteFunc(*theirs, func(back link) bool { return back.other == v })
			if level := c.level[v] + 1; level > c.level[l.other] {
				c.priority[l.other] += levelWeight * float32(level-c.level[l.other])
				c.level[l.other] = level
			}
		}
	}
	for _, s := range shortcuts {
		c.add(s)
	}
	c.shortcuts += len(shortcuts)
}

// finish numbers the vertices by rank, and gives each arc its whole cost.
func (c *contraction) finish(g Graph, core []int32) *Hierarchy {
	h := &Hierarchy{Rank: make([]int32, g.Vertices()), Core: int32(len(c.order))}
	c.order = append(c.order, core...)
	for rank, v := range c.order {
		h.Rank[v] = int32(rank)
	}
	for side, links := range c.links {
		total := 0
		for _, of := range links {
			total += len(of)
		}
		h.Up[side] = Arcs{First: make([]int32, 1, len(c.order)+1), List: make([]Arc, 0, total)}
	}
	for _, v := range c.order {
		for side := range c.links {
			up := &h.Up[side]
			for _, l := range c.links[side][v] {
				from, to := v, l.other
				if side == incoming {
					from, to = to, from
				}
				arc := h.arcBetween(g, from, to, l.via)
				arc.Other = h.Rank[l.other]
				up.List = append(up.List, arc)
			}
			up.First = append(up.First, int32(len(up.List)))
		}
	}
	return h
}

// arcBetween takes the caller's vertices. The arcs of via, whose rank is lower than theirs, are in place.
func (h *Hierarchy) arcBetween(g Graph, from, to, via int32) Arc {
	if via >= 0 {
		middle := h.Rank[via]
		first, second := h.Up[incoming].find(middle, h.Rank[from]), h.Up[outgoing].find(middle, h.Rank[to])
		return Arc{Via: middle, Cost: first.Plus(second.Cost)}
	}
	return Arc{Via: via, Cost: costOf(g, from, ^via)}
}

func costOf(g Graph, from, label int32) (found Cost) {
	g.Arcs(from, func(_, l int32, cost Cost) {
		if l == label {
			found = cost
		}
	})
	return found
}

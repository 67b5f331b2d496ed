package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// sharing gives each worker some neighbouring routes, and the jobs of the bank that lie among them.
type sharing struct {
	model *routing.Model
	// A site's rank is how much nearer it is to one pole than to the other.
	poles [2]int32
	// owners holds each route's worker, and borders the rank at which each worker's share ends.
	owners  []int
	borders []int64
}

// share cuts the worker's plan, across a random direction, into strips with equally many visits.
func (w *worker) share(strips int) *sharing {
	s := &sharing{model: w.Model, owners: make([]int, len(w.Routes))}
	s.poles = [2]int32{int32(w.Rand.Below(w.Stops)), int32(w.Rand.Below(w.Stops))}
	var busy []int32
	ranks, visits, idle := make([]int64, len(w.Routes)), 0, w.Rand.Below(strips)
	for route := range int32(len(w.Routes)) {
		work := w.Work(route)
		if len(work) == 0 {
			s.owners[route] = idle % strips
			idle++
			continue
		}
		for _, v := range work {
			ranks[route] += s.rank(v.Site) / int64(len(work))
		}
		busy, visits = append(busy, route), visits+len(work)
	}
	slices.SortStableFunc(busy, func(a, b int32) int { return cmp.Compare(ranks[a], ranks[b]) })
	passed := 0
	for _, route := range busy {
		s.owners[route] = passed * strips / visits
		for len(s.borders) < s.owners[route] {
			s.borders = append(s.borders, ranks[route])
		}
		passed += len(w.Work(route))
	}
	return s
}

func (s *sharing) rank(site int32) int64 {
	return s.model.Distance(s.poles[0], site) - s.model.Distance(s.poles[1], site)
}

func (s *sharing) ownerOfJob(job int32) int {
	j := &s.model.Jobs[job]
	rank := (s.rank(s.model.Nodes[j.First].Site) + s.rank(s.model.Nodes[j.Drop].Site)) / 2
	owner, _ := slices.BinarySearch(s.borders, rank)
	return owner
}

// annealShared anneals one plan with all workers, each on its own routes, which are divided again and again.
func (t *team) annealShared(c cooling) {
	first := t.workers[0]
	var whole, best routing.Snapshot
	whole.Take(t.best.Score, t.best.Routes)
	first.load(&whole)
	for t.done() < c.end {
		s, until := first.share(len(t.workers)), min(t.done()+(c.end-c.start)/params.Schedule.Divisions, c.end)
		t.each(func(w *worker) {
			w.partial = true
			ownsRoute := func(route int32) bool { return s.owners[route] == w.index }
			w.loadPart(&whole, ownsRoute, func(job int32) bool { return s.ownerOfJob(job) == w.index })
			w.anneal(c, until)
			w.partial = false
		})
		bests, routes := slices.Clone(whole.Routes), slices.Clone(whole.Routes)
		for route, owner := range s.owners {
			w := t.workers[owner]
			bests[route], routes[route] = w.best.Routes[route], w.Routes[route]
			// A share that has lost work for good goes back to its best.
			if !c.selective && w.Missed > w.best.Missed {
				routes[route] = bests[route]
			}
		}
		best.Take(routing.Score{}, bests)
		whole.Take(routing.Score{}, routes)
		first.load(&best)
		t.offer(first.Score, first.Routes)
		first.load(&whole)
	}
}

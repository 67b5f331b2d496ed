package graph

import (
	"cmp"
	"slices"
)

// history is the last edges driven, as far as they matter. It is a node of an Aho–Corasick automaton over the
// forbidden drives. History 0 is the empty one.
type history struct {
	parent int32
	last   edge
	length int32
	// suffix is the longest other history with which this one ends.
	suffix    int32
	forbidden bool
}

type step struct {
	from int32
	by   edge
}

type automaton struct {
	histories []history
	children  map[step]int32
}

func (a *automaton) extend(from int32, by edge) int32 {
	child, ok := a.children[step{from, by}]
	if !ok {
		child = int32(len(a.histories))
		a.children[step{from, by}] = child
		a.histories = append(a.histories, history{parent: from, last: by, length: a.histories[from].length + 1})
	}
	return child
}

// next returns the history after driving one more edge.
func (a *automaton) next(from int32, by edge) int32 {
	for {
		if child, ok := a.children[step{from, by}]; ok || from == 0 {
			return child
		}
		from = a.histories[from].suffix
	}
}

func (a *automaton) linkSuffixes() {
	order := make([]int32, len(a.histories))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(a.histories[i].length, a.histories[j].length) })
	for _, i := range order {
		if h := &a.histories[i]; h.length > 1 {
			h.suffix = a.next(a.histories[h.parent].suffix, h.last)
			h.forbidden = h.forbidden || a.histories[h.suffix].forbidden || a.histories[h.parent].forbidden
		}
	}
}

// addTurns makes a vertex of each junction and each history that is allowed, and lists their turns.
func (b *builder) addTurns(forbidden [][]edge) error {
	a := &automaton{histories: []history{{last: -1}}, children: map[step]int32{}}
	for _, drive := range forbidden {
		var at int32
		for _, e := range drive {
			at = a.extend(at, e)
		}
		a.histories[at].forbidden = true
	}
	a.linkSuffixes()
	for _, e := range b.edgesBeforeUTurns(a) {
		a.extend(0, e)
	}
	a.linkSuffixes()

	var historyOf []int32
	b.FirstVertex, historyOf = groups(len(b.junctions), func(add func(junction, history int32)) {
		for j := range b.junctions {
			add(int32(j), 0)
		}
		for i, h := range a.histories {
			if i > 0 && !h.forbidden {
				add(b.head(h.last), int32(i))
			}
		}
	})
	if len(historyOf) > maxVertices {
		return tooManyJunctions()
	}
	vertexOf := make([]int32, len(a.histories))
	for v, h := range historyOf {
		vertexOf[h] = int32(v)
	}
	b.FirstTurn, b.Turns = make([]int32, 1, len(historyOf)+1), make([]Turn, 0, len(b.exits))
	for j := range int32(len(b.junctions)) {
		for _, h := range historyOf[b.FirstVertex[j]:b.FirstVertex[j+1]] {
			for _, e := range b.exitsOf(j) {
				turn, next := Turn{e, b.FirstVertex[b.head(e)], e.reverse() == a.histories[h].last}, a.next(h, e)
				if next > 0 {
					turn.to = vertexOf[next]
				}
				if !a.histories[next].forbidden {
					b.Turns = append(b.Turns, turn)
				}
			}
			b.FirstTurn = append(b.FirstTurn, int32(len(b.Turns)))
		}
	}
	return nil
}

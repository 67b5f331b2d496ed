package gvns

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// cut is a moment of the tour: during the visit at a position, once part of its change is made.
type cut struct {
	at   int
	made plan.Load
}

// shake swaps two stretches of the tour that start with equal loads and end with
// equal loads, so that no load changes: a double bridge, or a 3-opt move if they touch.
// Where equal loads are too rare for that, it makes any valid move of the descent.
func (s *search) shake() {
	t := &s.trial
	for range params.shakeAttempts {
		a := s.randomCut()
		c, ok := s.cutNear(a)
		if !ok {
			continue
		}
		b := c
		if s.rng.IntN(2) == 0 {
			b = s.randomCut()
		}
		d, ok := s.cutNear(b)
		if ok && t.swap(a, c, b, d, s.enqueue) {
			return
		}
	}
	for range params.shakeAttempts {
		a, b := s.rng.IntN(len(t.visits)), s.rng.IntN(len(t.visits))
		if s.reverse(min(a, b), max(a, b), plan.Unlimited) || s.insert(a, b, plan.Unlimited) {
			return
		}
	}
}

func (s *search) randomCut() cut {
	at := s.rng.IntN(len(s.trial.visits))
	change := s.trial.visits[at].Change
	if change == 0 || s.rng.IntN(2) == 0 {
		return cut{at, change}
	}
	return cut{at, min(change, 0) + plan.Load(s.rng.Int64N(int64(max(change, -change))+1))}
}

// cutNear picks a cut with the same load as another, at a station near to it.
func (s *search) cutNear(other cut) (cut, bool) {
	t := &s.trial
	load := t.load[other.at] - t.visits[other.at].Change + other.made
	near := s.near[t.station(other.at)]
	for range near {
		for at := t.first[near[s.rng.IntN(len(near))]]; at >= 0; at = t.next[at] {
			change := t.visits[at].Change
			if made := load - t.load[at] + change; min(change, 0) <= made && made <= max(change, 0) {
				return cut{at, made}, true
			}
		}
	}
	return cut{}, false
}

// swap makes the exchange for two pairs of cuts at equal loads, if the pairs cross
// and no station gets too many visits. It reports the positions beside the cuts first.
func (t *tour) swap(a, c, b, d cut, touched func(...int)) bool {
	order := func(x, y cut) int { return cmp.Compare(x.at, y.at) }
	cuts := []cut{a, b, c, d}
	if b == c { // three cuts at one load cross in any order
		cuts = []cut{a, b, d}
		slices.SortFunc(cuts, order)
		cuts = slices.Insert(cuts, 1, cuts[1])
	} else {
		slices.SortFunc(cuts, order)
		ends := [2]cut{cuts[0], cuts[2]}
		if ends != [2]cut{a, c} && ends != [2]cut{c, a} && ends != [2]cut{b, d} && ends != [2]cut{d, b} {
			return false
		}
	}
	for k, x := range cuts {
		if k > 0 && x.at == cuts[k-1].at && (k != 2 || b != c) || t.splits(x) && !t.maySplit(x, cuts) {
			return false
		}
	}
	// Cut the visits into five pieces, of which the second and the fourth change places.
	var pieces []plan.Visit
	var ends [4]int
	next := 0
	for k, x := range cuts {
		touched(max(x.at-1, 0), x.at, x.at+1)
		if x.at >= next {
			v := t.visits[x.at]
			pieces, next = append(pieces, t.visits[next:x.at]...), x.at+1
			ends[k] = len(pieces) + 1
			switch {
			case t.splits(x):
				pieces = append(pieces,
					plan.Visit{Station: v.Station, Change: x.made},
					plan.Visit{Station: v.Station, Change: v.Change - x.made})
			case x.made != v.Change:
				ends[k]--
				fallthrough
			default:
				pieces = append(pieces, v)
			}
		} else {
			ends[k] = ends[k-1]
		}
	}
	t.join(pieces[:ends[0]], pieces[ends[2]:ends[3]], pieces[ends[1]:ends[2]], pieces[ends[0]:ends[1]],
		pieces[ends[3]:], t.visits[next:])
	return true
}

// splits reports whether a cut makes two visits of one. The opening visit must stay first.
func (t *tour) splits(x cut) bool {
	return x.made != t.visits[x.at].Change && (x.made != 0 || x.at == 0)
}

func (t *tour) maySplit(x cut, cuts []cut) bool {
	station := t.station(x.at)
	visits := t.visitsTo(station)
	for k, other := range cuts {
		if t.station(other.at) == station && t.splits(other) && (k == 0 || other != cuts[k-1]) {
			visits++
		}
	}
	return t.MaxVisits == 0 || visits <= t.MaxVisits
}

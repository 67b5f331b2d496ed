package sisr

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// moveTrips changes which vehicle makes a trip, or when, or joins two trips. It reports whether it did.
func (w *worker) moveTrips() bool {
	a, b := w.RandomRoute(), w.RandomRoute()
	if spare := w.Spare(w.Rand.Below(len(w.Kinds))); spare != routing.None && w.Used < w.MostRoutes {
		if w.SpareIsAsGood(a) || w.SpareIsAsGood(b) || w.Rand.Chance(params.Ruin.TripToSpare) {
			b = spare
		}
	} else if w.SpareIsAsGood(a) {
		b = a
	}
	if a == b {
		return w.reorderTrips(a)
	}
	// Either the two vehicles exchange all that follows, or one trip goes in place of one or none.
	tails := w.Rand.Chance(0.5)
	fromA, toA := w.pickTrips(a, tails, 1)
	fromB, toB := w.pickTrips(b, tails, w.Rand.Below(2))
	workA, workB := w.Work(a), w.Work(b)
	return w.Exchange(a, b,
		slices.Concat(workA[:fromA], workB[fromB:toB], workA[toA:]),
		slices.Concat(workB[:fromB], workA[fromA:toA], workB[toB:]))
}

// pickTrips returns the part of the route's work from a random border between trips: all the rest, or so many trips.
func (w *worker) pickTrips(route int32, rest bool, count int) (from, to int) {
	w.starts = w.AppendBorders(w.starts[:0], route)
	borders := w.starts
	if rest {
		return borders[w.Rand.Below(len(borders))], borders[len(borders)-1]
	}
	count = min(count, len(borders)-1)
	first := w.Rand.Below(len(borders) - count)
	return borders[first], borders[first+count]
}

// reorderTrips puts one of the route's trips after the next, or makes one trip of the two.
func (w *worker) reorderTrips(route int32) bool {
	w.starts = w.AppendBorders(w.starts[:0], route)
	if len(w.starts) < 3 {
		return false
	}
	at := w.starts[w.Rand.Below(len(w.starts)-2):]
	work := w.Work(route)
	first, second := work[at[0]:at[1]], work[at[1]:at[2]]
	if w.Rand.Chance(0.5) {
		first, second = second, first
	} else {
		second = second[1:]
	}
	return w.Rearrange(route, slices.Concat(work[:at[0]], first, second, work[at[2]:]))
}

// chainRoutes gives the work of one vehicle to another, to do after its own, wherever that costs no more.
func (w *worker) chainRoutes() {
	if !w.HasWarehouses() {
		return
	}
	routes := w.AppendOpen(nil)
	for i, a := range routes {
		w.tick(0)
		if w.done >= 1 && i >= routing.Always {
			return
		}
		for _, b := range routes {
			if a == b || !w.CanFollow(a, b) {
				continue
			}
			before := w.Cost
			if w.Exchange(a, b, slices.Concat(w.Work(a), w.Work(b)), nil) && w.Cost <= before {
				w.Commit()
			}
			w.Undo()
		}
	}
}

// shareOutRoutes sends a vehicle home if the others can make its trips between them, and that costs no more.
func (w *worker) shareOutRoutes() {
	if !w.HasWarehouses() || w.large() {
		return
	}
	for _, route := range w.AppendOpen(nil) {
		if w.Routes[route].Idle() {
			continue
		}
		before, work, borders := w.Score, slices.Clone(w.Work(route)), w.AppendBorders(nil, route)
		others := slices.DeleteFunc(w.AppendOpen(nil), func(r int32) bool { return r == route || w.Routes[r].Idle() })
		w.Assign(route, nil)
		fits := true
		for i := 1; i < len(borders) && fits; i++ {
			fits = w.addTrip(work[borders[i-1]:borders[i]], others)
		}
		if fits && w.Cost <= before.Cost {
			w.Commit()
		}
		w.Undo()
	}
}

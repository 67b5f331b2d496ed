package sisr

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// changeFleet is a ruin that changes which vehicles work, as strings alone
// seldom do. It reports whether the recreate should open a route.
func (w *worker) changeFleet() (openRoute bool) {
	if w.Used == 0 {
		w.ruin()
		return true
	}
	switch choice := w.Rand.Below(4); {
	case choice == 0 && len(w.Kinds) > 1:
		w.changeKind(w.RandomRoute())
		return false
	case choice == 1:
		// Emptying a route costs as much as many iterations, so a long one goes less often.
		if route := w.shortRoute(2); w.Rand.Below(len(w.Work(route))) < params.Ruin.ShortRoute {
			w.empty(route)
			return len(w.Kinds) > 1 && (w.Used == 0 || w.Rand.Chance(0.5))
		}
	}
	w.ruin()
	return true
}

// shortRoute returns the route with the fewest visits among so many random ones.
func (w *worker) shortRoute(draws int) int32 {
	route := w.RandomRoute()
	for range draws - 1 {
		if other := w.RandomRoute(); len(w.Work(other)) < len(w.Work(route)) {
			route = other
		}
	}
	return route
}

func (w *worker) empty(route int32) {
	w.jobs = w.JobsOn(route, w.jobs[:0])
	w.Remove(route, w.jobs...)
}

// changeKind exchanges the route's work with that of another kind's route, which may be idle, if both can do it.
func (w *worker) changeKind(route int32) {
	if w.Routes[route].Idle() {
		return
	}
	other := w.Spare(w.Rand.Below(len(w.Kinds)))
	if other == routing.None || w.Rand.Chance(0.3) {
		other = w.RandomRoute()
	}
	if w.KindOf(route) != w.KindOf(other) {
		w.Exchange(route, other, slices.Clone(w.Work(other)), slices.Clone(w.Work(route)))
	}
}

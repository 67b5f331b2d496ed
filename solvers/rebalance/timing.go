package rebalance

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// timing is how long a route takes.
type timing struct {
	totals
	// time includes rest, which is what the break adds to it.
	time, rest int64
	// excess is the time by which it overruns its shift, its longest duration or distance, or its time to a break.
	excess int64
}

// totals is the time that some stops take to drive to, and the sound bikes handled at them.
type totals struct{ driving, handled int64 }

func totalsOf(stops []stop) (t totals) {
	for i := range stops {
		t.driving += stops[i].leg
		t.handled += int64(abs(stops[i].change))
	}
	return t
}

// replace returns the totals with one part of the stops exchanged for another.
func (t totals) replace(old, fresh totals) totals {
	return totals{t.driving + fresh.driving - old.driving, t.handled + fresh.handled - old.handled}
}

// timer times routes, by the rules of package eval. It reuses its memory.
type timer struct {
	model *model
	route eval.Timer
}

// time times the stops. It reports false if they miss opening hours, or leave no room for a break at a fixed time.
func (t *timer) time(v *van, stops []stop, sum totals) (result timing, ok bool) {
	m := t.model
	result.totals = sum
	if len(stops) == 2 && (!m.Circuit || stops[0].broken == 0) {
		if v.Underway != nil {
			result.time = t.timeDriveHome(v, stops)
		}
		return result, true
	}
	if m.windows || v.Break.Length > 0 {
		result.time, result.excess, ok = t.schedule(v, stops)
		if !ok {
			return result, false
		}
		unbroken, _ := t.route.Finish(plan.Break{}, v.Shift.Close)
		result.rest = result.time - int64(unbroken.Duration)
	} else { // the route never waits, so its totals are enough
		end := &stops[len(stops)-1]
		visits, handled := len(stops)-2, sum.handled+int64(2*end.brokenLoad-v.startBroken)
		if m.Circuit {
			visits, handled = visits+1, handled+2*int64(end.load)
		}
		result.time = v.worked + sum.driving + int64(eval.BikeService(m.Rebalance, visits, plan.Load(handled)))
	}
	result.excess = max(result.excess, result.time-v.limit)
	if v.MaxDistance > 0 {
		result.excess = max(result.excess, t.overDistance(v, stops, sum.driving))
	}
	return result, true
}

// overDistance is the time that the route spends driving beyond its longest distance.
func (t *timer) overDistance(v *van, stops []stop, driving int64) int64 {
	var length plan.Distance
	for i := 1; i < len(stops); i++ {
		length += t.model.Travel.Leg(t.model.places[stops[i-1].site], t.model.places[stops[i].site]).Distance
	}
	if length <= v.MaxDistance {
		return 0
	}
	return 1 + int64(float64(length-v.MaxDistance)*float64(driving)/float64(length))
}

// schedule returns a route's working time with its waits and break, and the time by which it overruns.
func (t *timer) schedule(v *van, stops []stop) (time, excess int64, ok bool) {
	if !t.addStops(v, stops) {
		return 0, 0, false
	}
	best, ok := t.route.Finish(v.Break, v.Shift.Close)
	if ok || v.Break.After == 0 {
		return int64(best.Duration), int64(best.Late), ok
	}
	// Too long a spell of work is priced like overtime. Were it forbidden, full routes could trade no visits,
	// and the annealer, seeing no overtime, would take the vans to have time to spare.
	best, _ = t.route.Finish(plan.Break{}, v.Shift.Close-v.Break.Length)
	return int64(best.Duration + v.Break.Length), int64(max(best.Late, t.route.Overwork(v.Break))), true
}

// timeDriveHome returns the working time of a van under way that has no visits. That breaks no limit, and the
// driver takes a break only if it fits.
func (t *timer) timeDriveHome(v *van, stops []stop) int64 {
	t.addStops(v, stops)
	best, ok := t.route.Finish(v.Break, v.Shift.Close)
	if !ok || best.Late > 0 {
		best, _ = t.route.Finish(plan.Break{}, v.Shift.Close)
	}
	return int64(best.Duration)
}

// addStops gives the route's timer the work at the first depot, each visit, and the work at the last depot.
// It reports whether every visit can start in time.
func (t *timer) addStops(v *van, stops []stop) bool {
	p, end := t.model.Rebalance, &stops[len(stops)-1]
	loaded, visits := stops[0].change, stops[1:len(stops)-1]
	if p.Circuit {
		loaded, visits = end.load, stops[:len(stops)-1]
	}
	t.route.Begin(eval.Departure(v.Vehicle, eval.BikeService(p, 0, plan.Load(loaded))))
	for i := range visits {
		st := &visits[i]
		service := eval.BikeService(p, 1, plan.Load(abs(st.change)+st.broken))
		if !t.route.Add(plan.Duration(st.leg), p.Stations[st.site].Open, service) {
			return false
		}
	}
	unloading := eval.BikeService(p, 0, plan.Load(end.arrivalLoad()+end.brokenLoad))
	return t.route.Add(plan.Duration(end.leg), plan.Always(), unloading)
}

package rebalance

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// timing is how long a route takes.
type timing struct {
	totals
	time int64
	// excess is the time by which it overruns its shift, longest duration or longest distance.
	excess int64
}

// totals is the time that some stops take to drive to, and the sound bikes handled at them.
type totals struct{ driving, handled int64 }

func totalsOf(stops []stop) (e totals) {
	for i := range stops {
		e.driving += stops[i].leg
		e.handled += int64(abs(stops[i].change))
	}
	return e
}

// replace returns the totals with one part of the stops exchanged for another.
func (t totals) replace(old, fresh totals) totals {
	return totals{t.driving + fresh.driving - old.driving, t.handled + fresh.handled - old.handled}
}

// timer times routes. It reuses its memory.
type timer struct {
	model        *model
	halts, tails []leading
}

// time times the stops. It reports false if they miss opening hours or leave no room for the break.
func (s *timer) time(v *van, stops []stop, total totals) (t timing, ok bool) {
	t.totals = total
	if len(stops) == 2 && (!s.model.Circuit || stops[0].broken == 0) {
		return t, true
	}
	end := &stops[len(stops)-1]
	visits, handled := int64(len(stops)-2), t.handled+2*int64(end.brokenLoad)
	if s.model.Circuit {
		visits, handled = visits+1, handled+2*int64(end.load)
	}
	t.time = t.driving + visits*int64(s.model.StopTime) + handled*int64(s.model.TimePerBike)
	if s.model.windows || v.Break.Length > 0 {
		var late int64
		t.time, late, ok = s.schedule(v, stops)
		if !ok {
			return t, false
		}
		t.excess = late
	}
	t.excess = max(t.excess, t.time-v.limit)
	if v.MaxDistance > 0 {
		t.excess = max(t.excess, s.overDistance(v, stops, t.driving))
	}
	return t, true
}

// overDistance is the time that the route spends driving beyond its longest distance.
func (s *timer) overDistance(v *van, stops []stop, driving int64) int64 {
	var length plan.Distance
	for i := 1; i < len(stops); i++ {
		length += s.model.Travel.Leg(s.model.places[stops[i-1].site], s.model.places[stops[i].site]).Distance
	}
	if length <= v.MaxDistance {
		return 0
	}
	return 1 + int64(float64(length-v.MaxDistance)*float64(driving)/float64(length))
}

// span sums up consecutive halts: begun between earliest and latest they take
// duration, begun sooner they wait, and begun later they miss a window.
type span struct {
	duration, earliest, latest int64
	missed                     bool
}

func halt(w plan.Window, duration int64) span {
	return span{duration, int64(w.Open), int64(w.Close), w.Empty()}
}

// then returns a followed, after a drive, by b.
func (a span) then(drive int64, b span) span {
	gap := a.duration + drive
	wait := max(b.earliest-gap-a.latest, 0)
	return span{
		duration: gap + wait + b.duration,
		earliest: max(b.earliest-gap, a.earliest) - wait,
		latest:   min(b.latest-gap, a.latest),
		missed:   a.missed || b.missed || a.earliest+gap > b.latest,
	}
}

// leading is a span and the drive to it.
type leading struct {
	span
	drive int64
}

// schedule returns a route's working time with its waits and break, and how long after its shift it ends.
func (s *timer) schedule(v *van, stops []stop) (time, late int64, ok bool) {
	halts := s.listHalts(v, stops)
	last := len(halts) - 1
	// tails[i] sums up the halts from i to the end.
	tails := append(s.tails[:0], halts...)
	for i := last - 1; i >= 0; i-- {
		tails[i].span = halts[i].then(tails[i+1].drive, tails[i+1].span)
	}
	s.tails = tails
	time, late = math.MaxInt64, math.MaxInt64
	consider := func(whole span) {
		over := max(whole.earliest+whole.duration-int64(v.Shift.Close), 0)
		if !whole.missed && (over < late || over == late && whole.duration < time) {
			time, late, ok = whole.duration, over, true
		}
	}
	rest := v.Break
	if rest.Length == 0 || tails[0].missed {
		consider(tails[0].span)
		return time, late, ok
	}
	head, pause := halts[0].span, halt(rest.Start, int64(rest.Length))
	for i := 1; ; i++ {
		if head.earliest+head.duration > pause.latest {
			break
		}
		consider(head.then(0, pause).then(tails[i].drive, tails[i].span))
		if i == last { // home before the break is due
			consider(head.then(halts[i].drive,
				halt(plan.Window{Open: -plan.Unlimited, Close: rest.Start.Close}, halts[i].duration)))
			break
		}
		head = head.then(halts[i].drive, halts[i].span)
	}
	rested := plan.Window{Open: rest.Start.Open + rest.Length, Close: plan.Unlimited}
	consider(halt(rested, 0).then(0, tails[0].span))
	return time, late, ok
}

// listHalts lists the work at the first depot, each visit, and the work at the last depot.
func (s *timer) listHalts(v *van, stops []stop) []leading {
	perBike, end := int64(s.model.TimePerBike), &stops[len(stops)-1]
	loaded, visits := stops[0].change, stops[1:len(stops)-1]
	if s.model.Circuit {
		loaded, visits = end.load, stops[:len(stops)-1]
	}
	shift := plan.Window{Open: v.Shift.Open, Close: plan.Unlimited}
	halts := append(s.halts[:0], leading{span: halt(shift, int64(loaded)*perBike)})
	for i := range visits {
		st := &visits[i]
		service := int64(s.model.StopTime) + int64(abs(st.change)+st.broken)*perBike
		halts = append(halts, leading{halt(s.model.Stations[st.site].Open, service), st.leg})
	}
	s.halts = append(halts, leading{halt(plan.Always(), int64(end.arrivalLoad()+end.brokenLoad)*perBike), end.leg})
	return s.halts
}

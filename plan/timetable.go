package plan

import (
	"fmt"
	"slices"
)

// halt is a call before it is timed: how long it lasts, and how long the drive to it takes.
type halt struct {
	Call
	name           string
	service, drive Duration
}

// itinerary is a route's halts, from depot to depot.
type itinerary []halt

// timeRoute times the visits between the vehicle's depots, and reports every
// rule of time or length that they break. Loading and unloading are the work at the depots.
func timeRoute(
	travel Travel, route int, v *Vehicle, visits []halt, loading, unloading Duration, faults *Faults,
) Timetable {
	way := make(itinerary, 0, len(visits)+2)
	start := halt{Call: Call{Kind: DepotStop, Place: v.Start, Window: v.Shift}, service: loading}
	if u := v.Underway; u != nil {
		start.Window, start.service = Window{Open: u.Left, Close: u.Left}, v.Shift.Open-u.Left
	}
	if len(visits) == 0 {
		faults = new(Faults) // nothing is quicker than driving straight home
	}
	way = append(way, start)
	way = append(way, visits...)
	home := Window{Open: v.Shift.Open, Close: v.Shift.Close - unloading}
	way = append(way, halt{Call: Call{Kind: DepotStop, Place: v.End, Window: home}, service: unloading})

	table := Timetable{Route: route}
	for i := 1; i < len(way); i++ {
		leg := travel.Leg(way[i-1].Place, way[i].Place)
		way[i].Distance, way[i].drive = leg.Distance, leg.Duration
		table.Distance += leg.Distance
	}
	if !way.settle() {
		way.reportLateness(route, v, faults)
	} else if v.Break.Length > 0 {
		if rested := way.withBreak(v.Break); rested != nil {
			way = rested
		} else {
			faults.add(RuleBreak, route, Nowhere, "%s", noBreak(v, way.duration()))
		}
	}
	table.Duration = way.duration()
	for _, h := range way {
		table.Calls = append(table.Calls, h.Call)
	}
	if v.MaxDuration > 0 && table.Duration > v.MaxDuration {
		faults.add(RuleLength, route, Nowhere, "%s works %s longer than its longest route allows",
			v.Name, inWords(table.Duration-v.MaxDuration))
	}
	if v.MaxDistance > 0 && table.Distance > v.MaxDistance {
		faults.add(RuleLength, route, Nowhere, "%s drives %d m further than its longest route allows",
			v.Name, table.Distance-v.MaxDistance)
	}
	return table
}

func noBreak(v *Vehicle, worked Duration) string {
	if v.Break.After == 0 {
		return v.Name + " has no time for the driver's break"
	}
	return fmt.Sprintf("%s works %s, and no break fits that leaves at most %s of work before it and after it",
		v.Name, inWords(worked), inWords(v.Break.After))
}

func (w itinerary) finish() Duration   { return w[len(w)-1].Depart }
func (w itinerary) duration() Duration { return w.finish() - w[0].Start }

// settle times the halts for the earliest finish and, given that, the latest
// start. It reports whether every window is met.
func (w itinerary) settle() bool {
	if !w.driveFrom(w[0].Window.Open) {
		return false
	}
	latest := w[len(w)-1].Start
	for i := len(w) - 2; i >= 0; i-- {
		latest = min(w[i].Window.Close, latest-w[i+1].drive-w[i].service)
	}
	return w.driveFrom(latest)
}

// driveFrom times every halt as early as it can be after the given start.
func (w itinerary) driveFrom(start Duration) (onTime bool) {
	onTime = true
	for i := range w {
		h := &w[i]
		h.Arrive = start + h.drive
		h.Start = max(h.Arrive, h.Window.Open)
		h.Depart = h.Start + h.service
		onTime = onTime && h.Start <= h.Window.Close
		start = h.Depart
	}
	return onTime
}

// withBreak returns the shortest settled itinerary that respects the break, or nil if none does.
func (w itinerary) withBreak(rest Break) itinerary {
	var best itinerary
	keep := func(option itinerary) {
		if best == nil || option.duration() < best.duration() ||
			option.duration() == best.duration() && option.finish() < best.finish() {
			best = slices.Clone(option)
		}
	}
	w.withoutBreak(rest, keep)
	option := make(itinerary, 0, len(w)+1)
	for after := range len(w) - 1 {
		pause := halt{Call: Call{Kind: BreakStop, Place: w[after].Place, Window: rest.Start}, service: rest.Length}
		option = append(append(append(option[:0], w[:after+1]...), pause), w[after+1:]...)
		if option.settle() && (rest.After == 0 || option.balance(after+1, rest.After)) {
			keep(option)
		}
	}
	return best
}

// withoutBreak calls keep for each way to time the halts so that they need no break.
func (w itinerary) withoutBreak(rest Break, keep func(itinerary)) {
	if rest.After > 0 {
		if w.duration() <= rest.After {
			keep(w)
		}
		return
	}
	last := len(w) - 1
	early, late := slices.Clone(w), slices.Clone(w)
	early[last].Window.Close = min(w[last].Window.Close, rest.Start.Close)
	late[0].Window.Open = max(w[0].Window.Open, rest.Start.Open+rest.Length)
	for _, option := range []itinerary{early, late} {
		if option.settle() {
			keep(option)
		}
	}
}

// balance reports whether the work before and after the break can each last no longer
// than most. It puts the break off, into time that would be spent waiting, if the work after it needs that.
func (w itinerary) balance(at int, most Duration) bool {
	pause := &w[at]
	pause.Window.Open = max(pause.Window.Open, w.finish()-most-pause.service)
	return w.settle() && pause.Start-w[0].Start <= most && w.finish()-pause.Depart <= most
}

func (w itinerary) reportLateness(route int, v *Vehicle, faults *Faults) {
	for _, h := range w[1:] {
		late := h.Start - h.Window.Close
		switch {
		case late <= 0:
		case h.Kind == DepotStop:
			faults.add(RuleShift, route, Nowhere, "%s finishes %s after the end of its shift", v.Name, inWords(late))
		case h.Window.Empty():
			faults.add(RuleWindow, route, h.First, "%s calls at %s, which is not open for it tonight", v.Name, h.name)
		default:
			faults.add(RuleWindow, route, h.First, "%s reaches %s %s too late", v.Name, h.name, inWords(late))
		}
	}
}

// claim reports whether route may use the vehicle, and marks it as used.
func claim(used []bool, vehicles []Vehicle, route, vehicle int, faults *Faults) bool {
	switch {
	case vehicle < 0 || vehicle >= len(vehicles):
		faults.add(RuleReference, route, Nowhere, "there is no vehicle number %d", vehicle)
	case used[vehicle]:
		faults.add(RuleReference, route, Nowhere, "%s has more than one route", vehicles[vehicle].Name)
	default:
		used[vehicle] = true
		return true
	}
	return false
}

func (p Place) label() string {
	if p.Name == "" || p.Name == p.ID {
		return fmt.Sprintf("%q", p.ID)
	}
	return fmt.Sprintf("%q (%q)", p.Name, p.ID)
}

// inWords gives a real job's duration, rounded up to the minute once it has one.
func inWords(d Duration) string {
	if d < 60 {
		return fmt.Sprintf("%d s", d)
	}
	return fmt.Sprintf("%d min", (d+59)/60)
}

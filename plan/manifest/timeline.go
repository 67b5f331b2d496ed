package manifest

import (
	"fmt"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// axis is the part of the night that the timeline shows. Its unit is the second.
type axis struct {
	start  time.Time
	length plan.Duration
}

// axisTick is a label of the axis, at a percentage of its length.
type axisTick struct {
	At    float64
	Label string
}

// lane is one vehicle's row of the timeline, in SVG whose y runs from 0 (full) to 100 (empty).
type lane struct {
	Length plan.Duration
	// Load outlines what is on board. The others are the strip beneath it.
	Load, Drive, Work, Wait, Break string
	Stops                          []laneStop
	Peak                           string
}

// laneStop is the area in which hovering shows a stop's tooltip: from the drive there to leaving it.
type laneStop struct {
	X, Width plan.Duration
	Tip      string
}

func newAxis(routes []plan.Route) axis {
	var first, last time.Time
	for _, r := range routes {
		for _, s := range r.Stops {
			if first.IsZero() || s.Start.Before(first) {
				first = s.Start
			}
			if s.Depart.After(last) {
				last = s.Depart
			}
		}
	}
	// Truncate works in UTC, whose hours are not those of every zone.
	_, offset := first.Zone()
	shift := time.Duration(offset) * time.Second
	start := first.Add(shift).Truncate(time.Hour).Add(-shift)
	return axis{start, (seconds(start, last)/1800 + 1) * 1800}
}

func (a axis) at(t time.Time) plan.Duration { return seconds(a.start, t) }

// ticks labels whole hours, each on the clock of the next stop, since the clocks may change during the night.
func (a axis) ticks(routes []plan.Route) []axisTick {
	const mostTicks = 12
	var ticks []axisTick
	for at := plan.Duration(0); at < a.length; at += 3600 * (1 + a.length/3600/mostTicks) {
		t := a.start.Add(time.Duration(at) * time.Second)
		var next time.Time
		for _, r := range routes {
			for _, s := range r.Stops {
				if !s.Depart.Before(t) && (next.IsZero() || s.Depart.Before(next)) {
					next = s.Depart
				}
			}
		}
		if !next.IsZero() {
			ticks = append(ticks, axisTick{percent(at, a.length), phrase.Clock(t.In(next.Location()))})
		}
	}
	return ticks
}

func (a axis) lane(s routeSheet) lane {
	l := lane{Length: a.length}
	if len(s.Steps) == 0 {
		return l
	}
	room := func(stop plan.Stop) float64 {
		if stop.Room != nil {
			return *stop.Room
		}
		return float64(stop.Load)
	}
	var load, work, wait, rest strings.Builder
	addBar := func(path *strings.Builder, from, to time.Time) {
		if to.After(from) {
			fmt.Fprintf(path, "M%d 122H%d", a.at(from), a.at(to))
		}
	}
	left, peak := s.Steps[0].Start, 0.0
	l.Drive = fmt.Sprintf("M%d 122H%d", a.at(left), a.at(s.Steps[len(s.Steps)-1].Depart))
	fmt.Fprintf(&load, "M%d 100", a.at(left))
	for _, stop := range s.Steps {
		share := min(room(stop.Stop)/float64(max(s.Capacity, 1)), 1)
		peak = max(peak, share)
		fmt.Fprintf(&load, "H%dL%d %.0f", a.at(stop.Start), a.at(stop.Depart), 100-100*share)
		addBar(&wait, stop.Arrive, stop.Start)
		if stop.Kind == plan.BreakStop {
			addBar(&rest, stop.Start, stop.Depart)
		} else {
			addBar(&work, stop.Start, stop.Depart)
		}
		tip := fmt.Sprintf("%s\n%s\nOn board after: %s", stop.Place, s.describe(stop), stop.OnBoard)
		l.Stops = append(l.Stops, laneStop{a.at(left), seconds(left, stop.Depart), tip})
		left = stop.Depart
	}
	l.Load, l.Work, l.Wait, l.Break = load.String()+"V100", work.String(), wait.String(), rest.String()
	l.Peak = fmt.Sprintf("%.0f%%", 100*peak)
	return l
}

package manifest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// ridersView is the review page's part on a plan from demand.
type ridersView struct {
	// Span is the time over which riders are counted, and Ticks its hours along each chart.
	Span  string
	Ticks []axisTick
	// Gains are the stations at which the night's work saves most riders.
	Gains []stationDay
	// Beyond are those that turn many away at any level, and MoreBeyond the rest of a long list.
	Beyond, MoreBeyond []stationDay
}

// stationDay is a station's usual day.
type stationDay struct {
	ID, Name string
	// Before and After are the lines of its chart, in percent of the time and of the docks.
	Before, After string
	Ticks         []axisTick
	// Habit says what riders do there, and Effect what tonight's level does for them.
	Habit, Effect string
	// Least is the riders turned away at its best level, and Help says what would save those.
	Least, Help string
}

// beyondHelp is the number of riders turned away at its best level from which a station is listed.
const beyondHelp = 3

func newRiders(p plan.Plan) *ridersView {
	const shownGains, shownBeyond = 8, 8
	if p.Demand == nil {
		return nil
	}
	v := &ridersView{
		Span:  p.Demand.From.Format("Mon 15:04") + " to " + p.Demand.Until.Format("Mon 15:04"),
		Ticks: hourTicks(p.Demand),
	}
	// most returns the stations with at least that much of a measure, the one with most first.
	most := func(least float64, measure func(*plan.StationRiders) float64) []plan.StationLevel {
		stations := slices.DeleteFunc(slices.Clone(p.Stations), func(s plan.StationLevel) bool {
			return s.Riders == nil || measure(s.Riders) < least
		})
		slices.SortStableFunc(stations, func(a, b plan.StationLevel) int {
			return cmp.Compare(measure(b.Riders), measure(a.Riders))
		})
		return stations
	}
	daysOf := func(stations []plan.StationLevel) (days []stationDay) {
		for _, s := range stations {
			day := newStationDay(s, p.Demand)
			day.Ticks = v.Ticks
			days = append(days, day)
		}
		return days
	}
	gains := most(0.5, func(r *plan.StationRiders) float64 { return r.Before.Total() - r.After.Total() })
	beyond := daysOf(most(beyondHelp, func(r *plan.StationRiders) float64 { return r.Least.Total() }))
	shown := min(len(beyond), shownBeyond)
	v.Gains, v.Beyond, v.MoreBeyond = daysOf(gains[:min(len(gains), shownGains)]), beyond[:shown], beyond[shown:]
	return v
}

// hourTicks marks four to six round hours, or each midnight of a long horizon.
func hourTicks(d *plan.Demand) (ticks []axisTick) {
	span := d.Until.Sub(d.From)
	every, layout := 24, "Mon"
	for _, hours := range []int{12, 6, 3, 1} {
		if span <= time.Duration(6*hours)*time.Hour {
			every, layout = hours, "15:04"
		}
	}
	for at := d.From.Truncate(15 * time.Minute); at.Before(d.Until); at = at.Add(15 * time.Minute) {
		if at.Minute() == 0 && at.Hour()%every == 0 && at.After(d.From) {
			ticks = append(ticks, axisTick{At: percent(at.Sub(d.From), span), Label: at.Format(layout)})
		}
	}
	return ticks
}

func newStationDay(s plan.StationLevel, d *plan.Demand) stationDay {
	r := s.Riders
	taken, brought := longestRun(r.Usual, -1), longestRun(r.Usual, 1)
	day := stationDay{
		ID: s.ID, Name: cmp.Or(s.Name, s.ID), After: levelLine(s, s.After, d), Habit: habit(taken, brought, d),
		Effect: fmt.Sprintf("With %s, about %s turned away.",
			phrase.Count(s.After, "bike"), phrase.Riders(r.After.Total())),
		Least: phrase.Riders(r.Least.Total()), Help: daytimeHelp(s, taken, brought, d),
	}
	if s.After != s.Before {
		day.Before = levelLine(s, s.Before, d)
		day.Effect = fmt.Sprintf("With %s instead of %d, about %s turned away instead of %s.",
			phrase.Count(s.After, "bike"), s.Before, phrase.Riders(r.After.Total()), phrase.Riders(r.Before.Total()))
	}
	return day
}

// levelLine follows the usual day from a level. A station holds no fewer bikes than none, and no more than its docks.
func levelLine(s plan.StationLevel, start plan.Load, d *plan.Demand) string {
	docks, level, hours := float64(max(s.Usable, s.Before, 1)), float64(start), d.Until.Sub(d.From).Hours()
	var line strings.Builder
	fmt.Fprintf(&line, "0 %.0f", 100-100*level/docks)
	for hour, change := range s.Riders.Usual {
		level = min(max(level+change, 0), docks)
		fmt.Fprintf(&line, " %.0f %.0f", min(100*float64(hour+1)/hours, 100), 100-100*level/docks)
	}
	return line.String()
}

// run is a stretch of hours over which a station gains or loses so many bikes.
type run struct {
	from, to int
	bikes    float64
}

// longestRun returns the hours in which the station gains most, for a sign of 1, or loses most, for -1.
// Quiet hours at either end are left off.
func longestRun(usual []float64, sign float64) (best run) {
	const quiet = 0.3 // bikes in an hour
	var current run
	score, bestScore := 0.0, 0.0
	for hour, change := range usual {
		if score <= 0 {
			current, score = run{from: hour}, 0
		}
		current.to, current.bikes, score = hour+1, current.bikes+sign*change, score+sign*change-quiet
		if score > bestScore {
			best, bestScore = current, score
		}
	}
	return best
}

func (r run) matters() bool { return r.bikes >= 1.5 }

func hourOf(d *plan.Demand, hours int) string {
	at := d.From.Add(time.Duration(hours) * time.Hour)
	if d.Until.Sub(d.From) > 30*time.Hour {
		return at.Format("Mon 15:04")
	}
	return phrase.Clock(at)
}

func habit(taken, brought run, d *plan.Demand) string {
	var parts []string
	add := func(verb string, r run) {
		if r.matters() {
			from, to := hourOf(d, r.from), hourOf(d, r.to)
			parts = append(parts, fmt.Sprintf("%s %.0f bikes from %s to %s", verb, math.Round(r.bikes), from, to))
		}
	}
	add("loses", taken)
	add("gains", brought)
	if len(parts) == 0 {
		return "Riders usually bring about as many bikes as they take."
	}
	if brought.from < taken.from {
		slices.Reverse(parts)
	}
	return "It usually " + strings.Join(parts, ", and ") + "."
}

// daytimeHelp says what would save the riders whom a station turns away even at its best level.
func daytimeHelp(s plan.StationLevel, taken, brought run, d *plan.Demand) string {
	least := s.Riders.Least
	r, visit := taken, "bringing bikes"
	if least.NoDock > least.NoBike {
		r, visit = brought, "taking bikes away"
	}
	if !r.matters() {
		return "More docks: it is small for its traffic."
	}
	docks := "More docks"
	if lacking := math.Round(r.bikes) - float64(s.Usable); lacking >= 2 {
		docks = fmt.Sprintf("At least %.0f more docks", lacking)
	}
	return fmt.Sprintf("%s, or a van %s at about %s.", docks, visit, hourOf(d, (r.from+r.to)/2))
}

// basis says what a station's forecast rests on.
func basis(r *plan.StationRiders) string {
	return fmt.Sprintf("From the %s of %s like it.", r.Source, phrase.Count(r.Days, "day"))
}

// Blank is the chart that a script fills in for a station on the map.
func (v *ridersView) Blank() stationDay { return stationDay{Ticks: v.Ticks} }

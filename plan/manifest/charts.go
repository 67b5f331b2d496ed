package manifest

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// state is how a station's bikes compare with its target range. It is also a CSS class.
type state string

const (
	empty    state = "empty"
	tooFew   state = "few"
	onTarget state = "ok"
	tooMany  state = "many"
	full     state = "full"
)

// stateOf follows the shortfall: a station inside its range is on target even if it is empty or full.
func stateOf(s plan.StationLevel, bikes plan.Load) state {
	switch {
	case bikes >= s.Low && bikes <= s.High:
		return onTarget
	case bikes <= 0:
		return empty
	case bikes < s.Low:
		return tooFew
	case bikes >= s.Usable:
		return full
	}
	return tooMany
}

func countStates(stations []plan.StationLevel) (before, after map[state]int64) {
	before, after = map[state]int64{}, map[state]int64{}
	for _, s := range stations {
		before[stateOf(s, s.Before)]++
		after[stateOf(s, s.After)]++
	}
	return before, after
}

// balanceBar compares the stations in one state before and after. Widths are percentages.
type balanceBar struct {
	State                   state
	Label, Before, After    string
	BeforeWidth, AfterWidth float64
}

func balanceBars(stations []plan.StationLevel) []balanceBar {
	if len(stations) == 0 {
		return nil
	}
	before, after := countStates(stations)
	most := slices.Max(slices.AppendSeq(slices.Collect(maps.Values(before)), maps.Values(after)))
	bars := []balanceBar{
		{State: empty, Label: "Empty"}, {State: tooFew, Label: "Too few bikes"}, {State: onTarget, Label: "On target"},
		{State: tooMany, Label: "Too many bikes"}, {State: full, Label: "Full"},
	}
	for i := range bars {
		b := &bars[i]
		b.Before, b.After = phrase.Number(before[b.State]), phrase.Number(after[b.State])
		b.BeforeWidth, b.AfterWidth = percent(before[b.State], most), percent(after[b.State], most)
	}
	return bars
}

// percent has two decimals, and is zero if whole is zero.
func percent[N ~int64](part, whole N) float64 {
	if whole <= 0 {
		return 0
	}
	return float64(int64(10000*float64(part)/float64(whole))) / 100
}

// trendNight is one column of the trend: the riders turned away or the shortfall, before and after,
// or the requests open and delivered.
type trendNight struct {
	Weekday, Day            string
	Whole, Part             string
	WholeHeight, PartHeight float64
	Vehicles                int
	Distance                string
}

// trend returns up to two weeks of nights that end with the plan's own, or nothing on a first night.
func trend(p plan.Plan, o Options) []trendNight {
	const shown = 14
	byDate := map[string]plan.Summary{p.Date: p.Summary}
	for _, n := range o.Trend {
		if _, seen := byDate[n.Date]; !seen && n.Date < p.Date && (p.Demand == nil || n.Summary.CountsRiders()) {
			byDate[n.Date] = n.Summary
		}
	}
	if len(byDate) == 1 {
		return nil
	}
	dates := slices.Sorted(maps.Keys(byDate))
	dates = dates[max(len(dates)-shown, 0):]
	measure := func(date string) (whole, part int64) {
		s := byDate[date]
		if p.Demand != nil && s.CountsRiders() {
			return int64(math.Round(*s.TurnedAwayBefore)), int64(math.Round(*s.TurnedAwayAfter))
		}
		if p.Kind == plan.KindRebalance {
			return s.ShortfallBefore, s.ShortfallAfter
		}
		return int64(s.Requests), int64(s.Served)
	}
	var most int64
	for _, date := range dates {
		whole, part := measure(date)
		most = max(most, whole, part)
	}
	nights := make([]trendNight, len(dates))
	for i, date := range dates {
		whole, part := measure(date)
		nights[i] = trendNight{
			Day: date, Whole: phrase.Number(whole), Part: phrase.Number(part),
			WholeHeight: percent(whole, most), PartHeight: percent(part, most),
			Vehicles: byDate[date].Vehicles, Distance: phrase.Distance(byDate[date].DistanceM, o.Units),
		}
		if day, err := time.Parse(time.DateOnly, date); err == nil {
			nights[i].Weekday, nights[i].Day = day.Format("Mon"), day.Format("2 Jan")
		}
	}
	return nights
}

package phrase

import (
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

func TestWording(t *testing.T) {
	start := time.Date(2026, 12, 21, 23, 30, 0, 0, time.UTC)
	route := plan.Route{Stops: []plan.Stop{{}, {Dropoff: 4, BrokenPickup: 2}, {}}}
	for _, c := range [][2]string{
		{Number(-123), "-123"}, {Number(1234567), "1,234,567"},
		{Count(1, "van"), "1 van"}, {Count(0, "van"), "0 vans"},
		{Distance(4249, "km"), "4.2 km"}, {Distance(99_960, ""), "100 km"}, {Distance(16_093, "miles"), "10.0 mi"},
		{Duration(3575), "1 h 00 min"}, {Duration(89), "1 min"},
		{Instruction(route, 0), "Start"}, {Instruction(route, 1), "Drop off 4, Pick up 2 broken"},
		{Instruction(route, 2), "Finish"},
		{Window(plan.Stop{Start: start}), ""},
		{Window(plan.Stop{Start: start, Closes: start.Add(time.Hour)}), "by 00:30"},
		{Window(plan.Stop{Start: start, Opens: start, Closes: start.Add(48 * time.Hour)}), "23:30–23 Dec 23:30"},
		{Why("from_a_later_version"), "from a later version"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestHeadline(t *testing.T) {
	night := func(kind plan.Kind, s plan.Summary) plan.Plan {
		s.Moved, s.DistanceM = 40, 12_000
		return plan.Plan{Kind: kind, Summary: s, Routes: make([]plan.Route, s.Vehicles)}
	}
	for want, p := range map[string]plan.Plan{
		"1 van moves 40 bikes over 12.0 km and clears the whole shortfall.": night(plan.KindRebalance,
			plan.Summary{Vehicles: 1, ShortfallBefore: 9}),
		"2 vans move 40 bikes over 12.0 km and cut the shortfall by 99%.": night(plan.KindRebalance,
			plan.Summary{Vehicles: 2, ShortfallBefore: 900, ShortfallAfter: 1}),
		"2 vans move 40 bikes and 3 broken ones over 12.0 km.": night(plan.KindRebalance,
			plan.Summary{Vehicles: 2, BrokenCollected: 3}),
		"2 vehicles deliver all 5 requests, carrying 40 units over 12.0 km.": night(plan.KindTransfer,
			plan.Summary{Vehicles: 2, Requests: 5, Served: 5}),
		"1 vehicle delivers 4 of 5 requests, carrying 40 units over 12.0 km.": night(plan.KindTransfer,
			plan.Summary{Vehicles: 1, Requests: 5, Served: 4}),
		"No vehicle goes out: there is nothing to move.": night(plan.KindTransfer, plan.Summary{}),
	} {
		if got := Headline(p, "km"); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

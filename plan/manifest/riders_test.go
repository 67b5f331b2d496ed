package manifest

import (
	"context"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// demandPlan has a first station that loses 30 bikes each morning and gets 12 back, and a second with no history.
func demandPlan() plan.Plan {
	p := cityPlan(2, 1, 2, "<b>Home</b>")
	from := p.Routes[0].Stops[0].Depart
	from = time.Date(from.Year(), from.Month(), from.Day(), 22, 0, 0, 0, from.Location())
	p.Demand = &plan.Demand{From: from, Until: from.Add(24 * time.Hour), OnFill: 1}
	p.Summary.TurnedAwayBefore, p.Summary.TurnedAwayAfter = new(26.0), new(10.0)
	s := &p.Stations[0]
	s.Before, s.After, s.Usable = 4, 20, 20
	s.Riders = &plan.StationRiders{
		Before: plan.TurnedAway{NoBike: 26}, After: plan.TurnedAway{NoBike: 10}, Least: plan.TurnedAway{NoBike: 10},
		Best: 20, Days: 15, Source: "trips", Usual: []float64{2: -0.1, 9: -10, 10: -20, 19: 12, 23: 0},
	}
	return p
}

func ridersPage(browser context.Context, t *testing.T) {
	for _, size := range screens {
		page, p := newTab(browser, t, size), demandPlan()
		page.open(written(t, p, Options{}), "index.html")
		page.shows("h1", "about 16 fewer riders turned away tomorrow")
		page.shows(".days", p.Stations[0].Name, "With 20 bikes instead of 4, about 10 turned away instead of 26.",
			"It usually loses 30 bikes from 07:00 to 09:00, and gains 12 bikes from 17:00 to 18:00.")
		page.shows("#riders table", "At least 10 more docks, or a van bringing bikes at about 08:00.")
		page.click(".days a")
		page.shows("#tip", "From the trips of 15 days like it.")
		page.want(`["with", "without"].map(c => document.querySelector("#tip ." + c).points[0].y).join()`, "0,80")
	}
}

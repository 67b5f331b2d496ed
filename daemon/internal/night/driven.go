package night

import (
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/plan"
)

// DrivenSummary returns a published plan's summary with the requests served, or the shortfall left,
// as they turned out. driven is the same plan with all its reports.
func DrivenSummary(published, driven plan.Plan) plan.Summary {
	s := published.Summary
	expected, arrived := unitsBrought(published), unitsBrought(driven)
	for _, level := range published.Stations {
		station := plan.Station{Low: level.Low, High: level.High, Usable: level.Usable, Priority: level.Priority}
		bands := plan.Rebalance{Stations: []plan.Station{station}, EdgePenalty: edgePenalty}
		after := level.After + arrived[level.ID] - expected[level.ID]
		s.ShortfallAfter += bands.Shortfall(0, after) - bands.Shortfall(0, level.After)
	}
	for _, left := range published.Unserved {
		delete(expected, left.ID)
	}
	for request, units := range expected {
		if published.Kind == plan.KindTransfer && arrived[request] < units {
			s.Served--
		}
	}
	return s
}

// unitsBrought sums what a plan delivers of each request, or adds to each station.
func unitsBrought(p plan.Plan) map[string]plan.Load {
	units := map[string]plan.Load{}
	for d := range backlog.Deliveries(p) {
		units[d.Item.Request] += d.Units
	}
	for _, route := range p.Routes {
		for stop, loaded := range backlog.BikesLoaded(route.Stops) {
			if p.Kind == plan.KindRebalance && stop.Kind == plan.VisitStop {
				units[stop.Site] -= loaded
			}
		}
	}
	return units
}

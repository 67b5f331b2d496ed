package night

import (
	"math"

	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// This file words a plan from demand in riders. Those are counted plainly, without priorities or the users' limits.

// addRiders fills in what the plan's stations and its summary say of riders.
func (n *Night) addRiders(p *plan.Plan) {
	if n.Rebalance.Curves == nil {
		return
	}
	f := n.spec.Forecast
	p.Demand = &plan.Demand{From: f.Start.In(n.spec.Zone), Until: f.Until.In(n.spec.Zone)}
	var before, after demand.Riders
	for i := range p.Stations {
		s := &p.Stations[i]
		forecast, found := n.forecastOf(i)
		if !found {
			p.Demand.OnFill++
			continue
		}
		before, after = before+forecast.TurnedAway(s.Before), after+forecast.TurnedAway(s.After)
		s.Riders = stationRiders(forecast, s)
	}
	p.Summary.TurnedAwayBefore, p.Summary.TurnedAwayAfter = new(before.Float()), new(after.Float())
}

func stationRiders(forecast demand.Station, s *plan.StationLevel) *plan.StationRiders {
	at := func(level plan.Load) plan.TurnedAway {
		noBike, noDock := forecast.At(level)
		return plan.TurnedAway{NoBike: noBike.Float(), NoDock: noDock.Float()}
	}
	best := min(s.After, s.Usable)
	for level := range s.Usable + 1 {
		if forecast.TurnedAway(level) < forecast.TurnedAway(best) {
			best = level
		}
	}
	r := &plan.StationRiders{
		Before: at(s.Before), After: at(s.After), Least: at(best), Best: best, Days: forecast.Days, Source: "counts",
	}
	if forecast.FromTrips {
		r.Source = "trips"
	}
	for _, tenths := range forecast.Usual {
		r.Usual = append(r.Usual, float64(tenths)/10)
	}
	return r
}

// countingRiders returns the problem with riders alone as its objective, for a bound on them.
func (n *Night) countingRiders() *plan.Rebalance {
	p := *n.Rebalance
	p.Curves = &plan.Curves{ByStation: make([]plan.Curve, len(p.Stations)), Unit: 1}
	for i, s := range p.Stations {
		forecast, found := n.forecastOf(i)
		p.Curves.ByStation[i] = make(plan.Curve, max(s.Usable, s.Bikes)+1)
		for level := range p.Curves.ByStation[i] {
			if found {
				p.Curves.ByStation[i][level] = int64(forecast.TurnedAway(plan.Load(level)))
			}
		}
	}
	return &p
}

func setRidersBound(s *plan.Summary, bound demand.Riders) {
	riders := math.Floor(float64(bound)/float64(demand.Rider)*10) / 10
	s.TurnedAwayBound = &riders
	if riders >= 1 {
		s.Bound = "No plan with these vans can expect to turn away fewer than " + phrase.Number(int64(riders)) + "."
	}
}

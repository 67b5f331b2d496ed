package circuit

import (
	"fmt"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// Accept returns nil if p is an SD1PDTSP that this package models exactly, and
// otherwise a *plan.InputError that names the method and the variant it cannot take.
func Accept(p *plan.Rebalance, method string) error {
	variant := otherVariant(p)
	if variant == "" {
		return nil
	}
	return &plan.InputError{
		Cause:  fmt.Sprintf("method %q takes the one-van circuit (SD1PDTSP, format 1pdtsp), and this problem has %s", method, variant),
		Remedy: `use method "auto"`,
	}
}

func otherVariant(p *plan.Rebalance) string {
	switch {
	case !p.Circuit || len(p.Vehicles) != 1 || len(p.Stations) == 0:
		return "a fleet that works from depots"
	case !p.Complete:
		return "partial service"
	case p.Vehicles[0].Capacity.Room < 1:
		return "a van that holds nothing"
	case p.MinMove > 1:
		return "a minimum move for each visit"
	case p.StopTime != 0 || p.TimePerBike != 0:
		return "service times"
	}
	v := p.Vehicles[0]
	if v.MaxDistance > 0 || v.MaxDuration > 0 || v.Break.Length > 0 || v.Shift.Close-v.Shift.Open < plan.Unlimited {
		return "a limit on the route's length"
	}
	for _, s := range p.Stations {
		switch {
		case s.Low != s.High || s.Low < 0 || s.Low > max(s.Usable, s.Bikes):
			return "target bands"
		case s.Broken > 0:
			return "broken bikes"
		case s.Open.Intersect(v.Shift) != v.Shift:
			return "opening hours"
		}
	}
	if !near.Symmetric(p.Travel, places(p)) {
		return "asymmetric travel"
	}
	return ""
}

// Neighbours lists the k nearest stations to each station.
func Neighbours(p *plan.Rebalance, k int) [][]int32 { return near.Lists(p.Travel, places(p), k) }

func places(p *plan.Rebalance) []int {
	places := make([]int, len(p.Stations))
	for i, s := range p.Stations {
		places[i] = s.Place
	}
	return places
}

package night

import (
	"slices"

	"github.com/nighthaul/nighthaul/daemon/internal/mix"
	"github.com/nighthaul/nighthaul/plan"
)

// electricBikes returns each station's e-bikes in the inventory, or nil unless the system has both types.
func (n *Night) electricBikes() map[string]plan.Load {
	electric := map[string]plan.Load{}
	var some, all plan.Load
	for _, s := range n.spec.Inputs.Stations {
		electric[s.ID] = valueOr(s.Electric, 0)
		some, all = some+electric[s.ID], all+*s.Bikes
	}
	if some == 0 || some == all {
		return nil
	}
	return electric
}

// chooseMix says of each stop how many of its bikes are electric. Stops that are kept stay as they are.
func (n *Night) chooseMix(p *plan.Plan) {
	electric := n.electricBikes()
	if electric == nil {
		return
	}
	brought := map[string]plan.Load{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			if stop.Kept && stop.Kind == plan.VisitStop && stop.Electric != nil {
				change := stop.Electric.Dropoff - stop.Electric.Pickup
				brought[stop.Site] += change
				if stop.Start.After(n.spec.Inputs.Counted) {
					electric[stop.Site] += change
				}
			}
		}
	}
	stations := make(map[string]mix.Stock, len(p.Stations))
	for i, s := range n.Rebalance.Stations {
		id := p.Stations[i].ID
		stations[id] = mix.Stock{Bikes: s.Bikes, Electric: min(max(electric[id], 0), s.Bikes)}
	}
	routes := make([]mix.Route, len(p.Routes))
	for i, route := range p.Routes {
		first := slices.IndexFunc(route.Stops, func(s plan.Stop) bool { return !s.Kept })
		if first < 0 {
			continue
		}
		routes[i].Stops = route.Stops[first:]
		if first > 0 && route.Stops[first-1].Electric != nil {
			routes[i].ElectricOnBoard = route.Stops[first-1].Electric.Load
		}
	}
	after := mix.Choose(stations, routes)
	for i := range p.Stations {
		s := &p.Stations[i]
		before := min(max(stations[s.ID].Electric-brought[s.ID], 0), s.Before)
		s.ElectricBefore, s.ElectricAfter = &before, new(after[s.ID])
	}
}

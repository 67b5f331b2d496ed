package roads

import (
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// handleUnreachable names the places that lack a route to or from most others. They stay
// out of reach, except a depot: vehicles do leave it, whatever the map says, so
// its legs to the connected places come from the estimate, which r.Travel still holds.
func (r *Roads) handleUnreachable(job configs.Job, places []plan.Place, legs *travel.Matrix) {
	unreachable := findUnreachable(legs, len(places))
	var names []string
	for i, place := range places {
		if !unreachable[i] {
			continue
		}
		if len(depotsAt(job, place)) == 0 {
			names = append(names, label(place))
			continue
		}
		for j := range places {
			for _, pair := range [][2]int{{i, j}, {j, i}} {
				if from, to := pair[0], pair[1]; !unreachable[j] && blocked(legs, from, to) {
					legs.Set(from, to, r.Travel.Leg(from, to))
				}
			}
		}
		r.warn("OSRM finds no route between the depot %s and most sites, so those travel times are estimates. "+
			"Move its position onto a public road.", label(place))
	}
	if len(names) > 0 {
		r.warn("OSRM finds no route between the other sites and %s. No vehicle is sent where there is no route. "+
			"Check the positions, and the server's map.", joinNames(names, len(names)))
	}
}

func blocked(legs *travel.Matrix, from, to int) bool {
	return legs.Leg(from, to).Duration == plan.NoRoad
}

// findUnreachable marks the places that have no way to, or none back from, the place with the most legs.
func findUnreachable(legs *travel.Matrix, places int) []bool {
	lacking := make([]int, places)
	for from := range places {
		for to := range places {
			if blocked(legs, from, to) || !legs.Has(from, to) {
				lacking[from]++
				lacking[to]++
			}
		}
	}
	unreachable := make([]bool, places)
	if places > 0 {
		hub := slices.Index(lacking, slices.Min(lacking))
		for i := range unreachable {
			unreachable[i] = blocked(legs, hub, i) || blocked(legs, i, hub)
		}
	}
	return unreachable
}

package night

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// locate finds a depot by its position, else by its site, else in the middle of the known places.
func (n *Night) locate(d configs.Depot, known []plan.Place) (plan.Place, error) {
	place := plan.Place{ID: cmp.Or(d.Site, "depot"), Name: cmp.Or(d.Name, "Depot")}
	switch {
	case d.Position != nil:
		place.Position = *d.Position
	case d.Site != "":
		i := slices.IndexFunc(known, func(p plan.Place) bool { return p.ID == d.Site })
		if i < 0 {
			return place, &plan.InputError{
				Cause:  fmt.Sprintf("the depot is at site %q, which is not in the inputs", d.Site),
				Remedy: "correct the depot's site in the config, or give its lat and lon",
			}
		}
		place.Position, place.Name = known[i].Position, cmp.Or(d.Name, known[i].Name)
	default:
		place.Position = n.middle(known)
	}
	return place, nil
}

// middle is the mean of the positions. Where a feed covers several cities that
// lies between them, so it is then the mean of the city with most stations.
func (n *Night) middle(known []plan.Place) plan.Position {
	const cityRadius, outside = 60_000, 15_000 // metres
	all := mean(known)
	if n.spec.Job.Kind != plan.KindRebalance || len(within(known, all, outside)) > 0 {
		return all
	}
	var city []plan.Place
	for i := 0; i < len(known); i += 1 + len(known)/50 {
		if around := within(known, known[i].Position, cityRadius); len(around) > len(city) {
			city = around
		}
	}
	const warning = "The stations lie in several places far apart, so the depot is put amid the largest group. Give " +
		"--depot to choose another."
	if len(city) < len(known) && !slices.Contains(n.warnings, warning) {
		n.warnings = append(n.warnings, warning)
	}
	return mean(city)
}

func mean(places []plan.Place) plan.Position {
	var sum plan.Position
	for _, p := range places {
		sum.Lat, sum.Lon = sum.Lat+p.Lat, sum.Lon+p.Lon
	}
	rounded := func(degrees float64) float64 { return math.Round(degrees/float64(len(places))*1e6) / 1e6 }
	return plan.Position{Lat: rounded(sum.Lat), Lon: rounded(sum.Lon)}
}

func within(places []plan.Place, of plan.Position, radius plan.Distance) []plan.Place {
	straight := travel.NewEstimate(append(slices.Clip(places), plan.Place{Position: of}), 1, 1)
	var near []plan.Place
	for i, p := range places {
		if straight.Leg(i, len(places)).Distance <= radius {
			near = append(near, p)
		}
	}
	return near
}

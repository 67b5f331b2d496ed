package manifest

import (
	"regexp"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// withStreets lays a grid of n by n blocks under a plan's stations, with a lake. Every eighth street is a main road.
func withStreets(p plan.Plan, n int) plan.Plan {
	low, high := p.Stations[0].Position, p.Stations[0].Position
	for _, s := range p.Stations {
		low = plan.Position{Lat: min(low.Lat, s.Lat), Lon: min(low.Lon, s.Lon)}
		high = plan.Position{Lat: max(high.Lat, s.Lat), Lon: max(high.Lon, s.Lon)}
	}
	at := func(i, j int) plan.Position {
		return plan.Position{
			Lat: low.Lat + (high.Lat-low.Lat)*float64(i)/float64(n),
			Lon: low.Lon + (high.Lon-low.Lon)*float64(j)/float64(n),
		}
	}
	kind := func(number int) plan.ShapeKind {
		if number%8 == 0 {
			return plan.MainRoad
		}
		return plan.Street
	}
	shapes := []plan.Shape{{Kind: plan.Water, Points: []plan.Position{at(0, 0), at(n/4, 0), at(0, n/4)}}}
	for i := range n {
		for j := range n {
			shapes = append(shapes,
				plan.Shape{Kind: kind(i), Points: []plan.Position{at(i, j), at(i, j+1)}},
				plan.Shape{Kind: kind(j), Points: []plan.Position{at(i, j), at(i+1, j)}})
		}
	}
	p.Map = &plan.Map{Shapes: shapes}
	return p
}

func TestStreetsAreThinnedAndCredited(t *testing.T) {
	p := cityPlan(30, 1, 5)
	madeUp := withStreets(p, 20)
	madeUp.Map.MadeUp = true
	for name, test := range map[string]struct {
		plan    plan.Plan
		options Options
		layers  string
	}{
		"no map": {p, Options{}, ""},
		"a demo": {madeUp, Options{}, "water street main-road "},
		"a town": {withStreets(p, 20), Options{}, "water street main-road "},
		"a city": {withStreets(p, 250), Options{}, "water main-road "},
		"tiles":  {withStreets(p, 20), Options{Tiles: "https://tiles.example.org/{z}/{x}/{y}.png"}, ""},
	} {
		if test.options.Tiles != "" && !HasLeaflet() {
			continue
		}
		dir, layers := written(t, test.plan, test.options), ""
		page := read(t, dir, "index.html")
		for _, match := range regexp.MustCompile(`<path class="([a-z-]+)" d="m`).FindAllStringSubmatch(page, -1) {
			layers += match[1] + " "
		}
		if layers != test.layers {
			t.Errorf("%s: the layers are %q", name, layers)
		}
		for _, text := range []string{page, read(t, dir, "drivers/van-1.gpx")} {
			if strings.Contains(text, "OpenStreetMap contributors") != (test.plan.Map != nil && !test.plan.Map.MadeUp) {
				t.Errorf("%s: the credit is wrong in %.40q", name, text)
			}
		}
	}
}

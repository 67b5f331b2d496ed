package manifest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// mapView is the review page's map. It is one SVG drawing that is complete by
// itself: Leaflet, where the build has it, only slides tiles beneath it and moves its viewBox.
type mapView struct {
	Box    box
	Origin point
	Zoom   int
	// Pixel is the drawing's units in a screen pixel, until a script measures it.
	Pixel              float64
	Tiles, Attribution string
	Miles              bool
	// Layers are the streets and water, where there are no tiles. Credit is for them, and for routes along them.
	Layers []mapLayer
	Credit string
	Routes []mapRoute
	Places []mapPlace
	Depots []mapPlace
}

type mapRoute struct {
	Vehicle string
	Style   lineStyle
	Line    string
	Box     box
	Markers []mapMarker
}

// mapMarker is a numbered stop, which shows while its route is selected.
type mapMarker struct {
	At                  point
	Numbers, Place, Tip string
	// Seqs lists the stops that it stands for, and Half is half its width in pixels.
	Seqs string
	// Kind is that of the first order there.
	Kind string
	Half int
}

// mapPlace is a station, a site or a depot. Only a station has states.
type mapPlace struct {
	ID, Name, Tip string
	At            point
	Before, After state
	// Day is nil unless it is a station that was planned from demand.
	Day *stationDay
}

// newMap returns nil if the plan has nothing with a position.
func newMap(p plan.Plan, sheets []routeSheet, o Options) *mapView {
	var driven []plan.Position
	for _, r := range p.Routes {
		driven = append(append(driven, stopPositions(r)...), routeLine(r)...)
	}
	positions := slices.Clone(driven)
	for _, s := range p.Stations {
		positions = append(positions, s.Position)
	}
	if len(positions) == 0 {
		return nil
	}
	m := projectionAt(positions[0])
	b := boundingBox(m.all(positions))
	// A station in another city must not shrink the routes to a dot.
	if routes := boundingBox(m.all(driven)); len(driven) > 0 && b.W+b.H > 8*(routes.W+routes.H) {
		b = routes
	}
	view := &mapView{
		Box: box{b.X - b.W/50, b.Y - b.H/50, b.W * 1.04, b.H * 1.04}, Origin: m.origin, Zoom: mapZoom,
		Pixel: math.Ceil(max(b.W/800, b.H/550)), Tiles: o.Tiles, Attribution: o.Attribution, Miles: o.Units == "miles",
		Places: mapPlaces(p, sheets, m),
	}
	if p.Map != nil {
		if !p.Map.MadeUp {
			view.Credit = mapCredit
		}
		if o.Tiles == "" || !HasLeaflet() {
			view.Layers = newBasemap(p.Map).pageLayers(m, view.Box)
		}
	}
	depots := map[plan.Position]bool{}
	for i, s := range sheets {
		line := m.all(routeLine(s.Route))
		route := mapRoute{Vehicle: s.Vehicle, Style: lineStyleFor(i), Line: polyline(line), Box: boundingBox(line)}
		for _, h := range stopMarkers(s.Steps) {
			if h.Depot && !depots[h.Position] {
				depots[h.Position] = true
				view.Depots = append(view.Depots, mapPlace{Name: h.Place, Tip: h.Place, At: m.at(h.Position)})
			}
			if len(h.Steps) > 0 {
				route.Markers = append(route.Markers, newMapMarker(s, h, m))
			}
		}
		view.Routes = append(view.Routes, route)
	}
	return view
}

func polyline(points []point) string {
	var d strings.Builder
	for _, p := range points {
		d.WriteString(p.String() + " ")
	}
	return d.String()
}

func newMapMarker(s routeSheet, h stopMarker, m projection) mapMarker {
	mark := mapMarker{At: m.at(h.Position), Numbers: h.Numbers(), Place: h.Steps[0].Place, Tip: h.Steps[0].Place}
	mark.Half, mark.Kind = max(9, 3+3*len(mark.Numbers)), h.Steps[0].Orders[0].Kind
	for _, stop := range h.Steps {
		mark.Seqs += fmt.Sprintf("%d ", stop.Seq)
		mark.Tip += "\n" + s.describe(stop)
	}
	return mark
}

// describe is a stop in a tooltip.
func (s routeSheet) describe(stop step) string {
	return fmt.Sprintf("%s %s, stop %d: %s", stop.Time, s.Vehicle, stop.Seq, stop.Instruction)
}

// mapPlaces lists every station, or every site that a transfer visits, with the night's visits there.
func mapPlaces(p plan.Plan, sheets []routeSheet, m projection) []mapPlace {
	var places []mapPlace
	index, visits := map[string]int{}, map[int]int{}
	for i, s := range p.Stations {
		name := cmp.Or(s.Name, s.ID)
		bikes := fmt.Sprint(s.Before)
		if s.After != s.Before {
			bikes += fmt.Sprint(" → ", s.After)
		}
		index[s.ID] = i
		places = append(places, mapPlace{
			ID: s.ID, Name: name, At: m.at(s.Position), Before: stateOf(s, s.Before), After: stateOf(s, s.After),
			Tip: fmt.Sprintf("%s\nBikes %s · target %d–%d · docks %d", name, bikes, s.Low, s.High, s.Usable),
		})
		if s.Riders != nil && p.Demand != nil {
			day := newStationDay(s, p.Demand)
			places[i].Day, places[i].Tip = &day, places[i].Tip+"\n"+day.Effect+"\n"+day.Habit+" "+basis(s.Riders)
		} else if p.Demand != nil {
			places[i].Tip += "\nIt has too little history, and aims at the fill."
		}
	}
	for _, c := range visitsInOrder(p) {
		stop := sheets[c.route].Steps[c.seq]
		i, ok := index[stop.Site]
		if !ok {
			i, index[stop.Site] = len(places), len(places)
			places = append(places, mapPlace{ID: stop.Site, Name: stop.Place, Tip: stop.Place, At: m.at(stop.Position)})
		}
		// A warehouse may have more visits than a screen has lines.
		const shownVisits = 12
		visits[i]++
		if visits[i] <= shownVisits {
			places[i].Tip += "\n" + sheets[c.route].describe(stop)
		} else if visits[i] == shownVisits+1 {
			places[i].Tip += "\n…"
		}
	}
	return places
}

// Shape outlines a state's marker, so that colour is never the only difference.
func (s state) Shape() string {
	switch s {
	case empty:
		return "M0 7 7-5H-7z"
	case tooFew:
		return "M0 5 5-4H-5z"
	case tooMany:
		return "M0-5 5 4H-5z"
	case full:
		return "M0-7 7 5H-7z"
	}
	return "M-3 0a3 3 0 0 0 6 0 3 3 0 0 0-6 0"
}

// Width is the marker's width in pixels.
func (h mapMarker) Width() int { return 2 * h.Half }

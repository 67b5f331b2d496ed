package manifest

import (
	"fmt"
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// mapZoom is the web map zoom level whose pixels are the unit of every drawing: about a metre.
const mapZoom = 17

const worldSize = 256 << mapZoom

// point is a place on a drawing. Y grows southwards.
type point struct{ X, Y float64 }

func (p point) String() string { return fmt.Sprintf("%.0f %.0f", p.X, p.Y) }

// projection is Web Mercator, as map tiles are drawn, moved to an origin near
// the plan so that numbers stay small and the date line is no edge.
type projection struct {
	origin point
	// metres is the length of one unit at the origin.
	metres float64
}

func projectionAt(origin plan.Position) projection {
	const equator = 40_075_017
	at := mercator(origin)
	return projection{point{math.Round(at.X), math.Round(at.Y)}, equator * math.Cos(mapLatitude(origin)) / worldSize}
}

// mapLatitude is in radians, and keeps the poles on the map.
func mapLatitude(p plan.Position) float64 { return min(max(p.Lat, -85), 85) * math.Pi / 180 }

func mercator(p plan.Position) point {
	return point{worldSize * (0.5 + p.Lon/360), worldSize * (0.5 - math.Asinh(math.Tan(mapLatitude(p)))/(2*math.Pi))}
}

func (m projection) at(p plan.Position) point {
	at := mercator(p)
	return point{math.Remainder(at.X-m.origin.X, worldSize), at.Y - m.origin.Y}
}

func (m projection) all(positions []plan.Position) []point {
	points := make([]point, len(positions))
	for i, p := range positions {
		points[i] = m.at(p)
	}
	return points
}

// routeLine is a route's line: along the roads where the plan has them, else straight from stop to stop.
func routeLine(r plan.Route) []plan.Position {
	if len(r.Path) < 2 {
		return stopPositions(r)
	}
	positions := make([]plan.Position, len(r.Path))
	for i, p := range r.Path {
		positions[i] = plan.Position{Lon: p[0], Lat: p[1]}
	}
	return positions
}

func stopPositions(r plan.Route) []plan.Position {
	var positions []plan.Position
	for _, s := range r.Stops {
		if s.Kind != plan.BreakStop {
			positions = append(positions, s.Position)
		}
	}
	return positions
}

// box is a rectangle on a drawing. It prints as an SVG viewBox.
type box struct{ X, Y, W, H float64 }

func (b box) String() string { return fmt.Sprintf("%.0f %.0f %.0f %.0f", b.X, b.Y, b.W, b.H) }

func (b box) overlaps(o box) bool {
	return b.X < o.X+o.W && o.X < b.X+b.W && b.Y < o.Y+o.H && o.Y < b.Y+b.H
}

// boundingBox returns the box that holds the points. It is a few streets wide even for a single point.
func boundingBox(points []point) box {
	const least = 400
	var low, high point
	for i, p := range points {
		if i == 0 {
			low, high = p, p
		}
		low, high = point{min(low.X, p.X), min(low.Y, p.Y)}, point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	w, h := max(high.X-low.X, least), max(high.Y-low.Y, least)
	return box{(low.X + high.X - w) / 2, (low.Y + high.Y - h) / 2, w, h}
}

// stopMarker is a place on a route, with the numbers of all the stops made there.
type stopMarker struct {
	plan.Position
	Place string
	Depot bool
	Steps []step
}

// stopMarkers merges a route's stops by position, so that their numbers do not hide each other.
func stopMarkers(steps []step) []stopMarker {
	var markers []stopMarker
	index := map[plan.Position]int{}
	for _, stop := range steps {
		i, ok := index[stop.Position]
		if !ok {
			i, index[stop.Position] = len(markers), len(markers)
			markers = append(markers, stopMarker{Position: stop.Position, Place: stop.Place})
		}
		markers[i].Depot = markers[i].Depot || stop.Kind == plan.DepotStop
		if stop.Kind == plan.VisitStop {
			markers[i].Steps = append(markers[i].Steps, stop)
		}
	}
	return markers
}

// Numbers lists the marker's visits: "3, 17".
func (h stopMarker) Numbers() string {
	const shown = 4
	text := ""
	for i, s := range h.Steps {
		switch {
		case i == shown:
			return text + "…"
		case i > 0:
			text += ", "
		}
		text += fmt.Sprint(s.Seq)
	}
	return text
}

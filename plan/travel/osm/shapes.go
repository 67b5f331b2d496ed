package osm

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/clip/smartclip"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/area"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
)

// Map names the extract, and holds the streets and water around some positions.
func (r *Roads) Map(around []plan.Position) *plan.Map {
	m := r.source
	m.Shapes = shapes(r.network.drawing, around)
	return &m
}

// CachedShapes returns the Shapes of the Map with the given key, or nil if it is no longer in the cache.
func CachedShapes(cacheDir, key string, around []plan.Position) []plan.Shape {
	n := cache(cacheDir).load(key, (*network).drawingSections)
	if n == nil {
		return nil
	}
	return shapes(n.drawing, around)
}

func shapes(d area.Drawing, around []plan.Position) (all []plan.Shape) {
	points := make([]extract.Point, len(around))
	for i, p := range around {
		points[i] = extract.PointAt(p)
	}
	// A window is seldom the shape of the plan, so it shows more.
	box := core(points)
	box = box.Grow(min(1500+box.Min.MetresTo(box.Max)/2, margin*0.9), 1)
	bound := lineString([]extract.Point{box.Min, box.Max}).Bound()
	var coast []orb.LineString
	for _, s := range d.Shapes {
		if !extract.Bounds(d.Points[s.First:s.End]).Overlaps(box) {
			continue
		}
		switch line := lineString(d.Points[s.First:s.End]); {
		case s.Kind == plan.Water || s.Kind == plan.Island:
			all = appendShape(all, s.Kind, clip.Ring(bound, orb.Ring(line)))
		case s.Kind == plan.Shore && !s.Inland:
			coast = append(coast, line)
		default:
			all = appendShape(all, s.Kind, line)
		}
	}
	return append(sea(coast, bound), all...)
}

func appendShape(all []plan.Shape, kind plan.ShapeKind, line []orb.Point) []plan.Shape {
	if len(line) < 2 {
		return all
	}
	shape := plan.Shape{Kind: kind, Points: make([]plan.Position, len(line))}
	for i, p := range line {
		shape.Points[i] = plan.Position{Lat: p.Lat(), Lon: p.Lon()}
	}
	return append(all, shape)
}

// sea fills the part of the bound that is on the right of the coastlines. If one of them
// ends within it, as at the edge of an extract, that is not known, and they stay lines.
func sea(coast []orb.LineString, bound orb.Bound) (all []plan.Shape) {
	var shores, islands []plan.Shape
	var crossing orb.MultiPolygon
	whole := true
	for _, line := range coast {
		shores = appendShape(shores, plan.Shore, line)
		first, last := line[0], line[len(line)-1]
		switch extent := line.Bound(); {
		case first == last && bound.Contains(extent.Min) && bound.Contains(extent.Max):
			islands = appendShape(islands, plan.Island, line)
		case first != last && (bound.Contains(first) || bound.Contains(last)):
			whole = false
		case len(clip.LineString(bound, line.Clone())) > 0:
			crossing = append(crossing, orb.Polygon{orb.Ring(line)})
		}
	}
	if !whole {
		return shores
	}
	if len(crossing) == 0 && len(islands) > 0 {
		return append(appendShape(nil, plan.Water, bound.ToRing()), islands...)
	}
	err := work.Recover(func() error { // smartclip panics at coastlines that cross each other
		for _, polygon := range smartclip.MultiPolygon(bound, crossing, orb.CW) {
			all = appendShape(all, plan.Water, polygon[0])
		}
		return nil
	})
	if err != nil {
		return shores
	}
	return append(all, islands...)
}

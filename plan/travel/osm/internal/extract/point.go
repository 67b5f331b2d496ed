package extract

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// PerDegree is the units of a Point in one degree, which is OpenStreetMap's own precision.
const PerDegree = 1e7

// MetresPerUnit is the length of one unit of latitude.
const MetresPerUnit = 111_195.08 / PerDegree

// Point is a position in units of 1/PerDegree.
type Point struct{ Lat, Lon int32 }

// PointAt rounds a position.
func PointAt(p plan.Position) Point {
	return Point{int32(math.Round(p.Lat * PerDegree)), int32(math.Round(p.Lon * PerDegree))}
}

// Position returns the point in degrees.
func (p Point) Position() plan.Position {
	return plan.Position{Lat: float64(p.Lat) / PerDegree, Lon: float64(p.Lon) / PerDegree}
}

// EastScale is the length of a unit of longitude at the point, in units of latitude.
func (p Point) EastScale() float64 { return math.Cos(float64(p.Lat) / PerDegree * math.Pi / 180) }

// MetresTo returns the distance to a point that is near enough for the Earth to count as flat.
func (p Point) MetresTo(q Point) float64 {
	north, east := float64(q.Lat)-float64(p.Lat), (float64(q.Lon)-float64(p.Lon))*p.Towards(q, 0.5).EastScale()
	return math.Sqrt(north*north+east*east) * MetresPerUnit
}

// Towards returns the point that lies a share of the way to q.
func (p Point) Towards(q Point, share float64) Point {
	between := func(a, b int32) int32 { return int32(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return Point{between(p.Lat, q.Lat), between(p.Lon, q.Lon)}
}

// Box is an area between two corners. It does not cross the date line.
type Box struct{ Min, Max Point }

// Bounds returns the smallest box that holds the points.
func Bounds(points []Point) Box {
	if len(points) == 0 {
		return Box{}
	}
	b := Box{points[0], points[0]}
	for _, p := range points {
		b.Min = Point{min(b.Min.Lat, p.Lat), min(b.Min.Lon, p.Lon)}
		b.Max = Point{max(b.Max.Lat, p.Lat), max(b.Max.Lon, p.Lon)}
	}
	return b
}

// Contains reports whether p is in the box or on its edge.
func (b Box) Contains(p Point) bool { return b.Overlaps(Box{p, p}) }

// Overlaps reports whether the boxes share a point.
func (b Box) Overlaps(o Box) bool {
	return b.Min.Lat <= o.Max.Lat && o.Min.Lat <= b.Max.Lat && b.Min.Lon <= o.Max.Lon && o.Min.Lon <= b.Max.Lon
}

// Grow moves each side out by at least so many metres, to a multiple of step units.
func (b Box) Grow(metres, step float64) Box {
	north := metres / MetresPerUnit
	east := north / max(min(b.Min.EastScale(), b.Max.EastScale()), 0.01)
	out := func(side int32, by, limit float64) int32 { // towards greater values
		return int32(min(math.Ceil((float64(side)+by)/step)*step, limit*PerDegree))
	}
	return Box{
		Point{-out(-b.Min.Lat, north, 90), -out(-b.Min.Lon, east, 180)},
		Point{out(b.Max.Lat, north, 90), out(b.Max.Lon, east, 180)},
	}
}

// Package travel gives the legs between places: estimated from the great
// circle, read from a matrix file, or asked of an OSRM server.
package travel

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

const earthRadius = 6_371_008.8 // metres

// Estimate is travel along the great circle, lengthened by a detour factor, at
// one speed. It keeps no matrix, so its memory is linear in the places.
type Estimate struct {
	points          [][3]float64 // on the unit sphere
	metresPerRadian float64
	secondsPerMetre float64
}

// NewEstimate returns the estimate for the places.
func NewEstimate(places []plan.Place, speedKmh, detour float64) *Estimate {
	e := &Estimate{metresPerRadian: earthRadius * detour, secondsPerMetre: 3.6 / speedKmh}
	for _, p := range places {
		sinLat, cosLat := math.Sincos(p.Lat * math.Pi / 180)
		sinLon, cosLon := math.Sincos(p.Lon * math.Pi / 180)
		e.points = append(e.points, [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat})
	}
	return e
}

// Leg implements plan.Travel. It is symmetric, and times are rounded up so that no plan is optimistic.
func (e *Estimate) Leg(from, to int) plan.Leg {
	a, b := &e.points[from], &e.points[to]
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	squared := x*x + y*y + z*z
	angle := math.Sqrt(squared)
	if angle < 0.05 { // up to 300 km, the series is within a centimetre of the arcsine
		angle *= 1 + squared*(1.0/24+squared*(3.0/640))
	} else {
		angle = 2 * math.Asin(min(angle/2, 1))
	}
	metres := angle * e.metresPerRadian
	return plan.Leg{
		Distance: plan.Distance(metres + 0.5),
		Duration: plan.Duration(math.Ceil(metres * e.secondsPerMetre)),
	}
}

// Point returns a place's position in a space where nearer points have shorter
// legs. Solvers build their spatial index on it.
func (e *Estimate) Point(place int) [3]float64 { return e.points[place] }

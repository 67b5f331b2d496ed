// Package city makes up a city of any size, for the demo and for benchmarks.
// The same arguments always give the same records.
//
// The city is a bent street grid with a river through it. It is dense in the
// centre and in a few districts, and thins out between them.
package city

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

const kmPerDegree = 111.195

// Centre returns the middle of every made-up city, a good place for a depot.
func Centre() plan.Position { return plan.Position{Lat: 52.45, Lon: 5.55} }

// corner is a crossing of two streets, in kilometres east and north of the centre.
type corner struct {
	street, avenue int
	x, y           float64
	// score ranks the corners: the highest get a station or site.
	score float64
}

func (c corner) position() plan.Position {
	centre := Centre()
	return plan.Position{
		Lat: math.Round((centre.Lat+c.y/kmPerDegree)*1e5) / 1e5,
		Lon: math.Round((centre.Lon+c.x/kmPerDegree/math.Cos(centre.Lat*math.Pi/180))*1e5) / 1e5,
	}
}

// grid is every corner of a city, street by street, even those that the river covers.
type grid struct {
	corners []corner
	// Streets and avenues are numbered from -half to half.
	half              int
	blockKm, radiusKm float64
}

// newGrid returns a grid with room for n stations or sites, which reach about radiusKm from the centre.
func newGrid(n int, blockKm float64, rng *rand.Rand) grid {
	g := grid{half: int(1.3*math.Sqrt(float64(n))) + 3, blockKm: blockKm}
	g.radiusKm = 0.7 * float64(g.half) * blockKm
	lobes := rng.Float64() * 2 * math.Pi
	for street := -g.half; street <= g.half; street++ {
		for avenue := -g.half; avenue <= g.half; avenue++ {
			u, v := float64(avenue)*blockKm, float64(street)*blockKm
			c := corner{street: street, avenue: avenue}
			c.x = 0.96*u - 0.28*v + blockKm*(0.6*math.Sin(v/blockKm/5)+0.08*rng.NormFloat64())
			c.y = 0.28*u + 0.96*v + blockKm*(0.6*math.Sin(u/blockKm/6)+0.08*rng.NormFloat64())
			if !g.inRiver(c) {
				reach := g.radiusKm * (1 + 0.25*math.Sin(3*math.Atan2(c.y, c.x)+lobes))
				c.score = 1.6*rng.Float64() - math.Hypot(c.x, c.y)/reach
			}
			g.corners = append(g.corners, c)
		}
	}
	return g
}

// riverAt returns how far north the middle of the river is, x kilometres east of the centre.
func (g grid) riverAt(x float64) float64 { return g.radiusKm * (0.2*math.Sin(3*x/g.radiusKm) - 0.3) }

func (g grid) inRiver(c corner) bool { return math.Abs(c.y-g.riverAt(c.x)) < 0.8*g.blockKm }

// corners returns the n highest-scoring corners of a grid whose blocks are
// blockKm long, street by street, and about how far from the centre they reach.
func corners(n int, blockKm float64, rng *rand.Rand) (chosen []corner, radiusKm float64) {
	g := newGrid(n, blockKm, rng)
	all := slices.DeleteFunc(g.corners, g.inRiver)
	slices.SortStableFunc(all, func(a, b corner) int { return cmp.Compare(b.score, a.score) })
	chosen = all[:n]
	slices.SortFunc(chosen, func(a, b corner) int { return cmp.Or(a.street-b.street, a.avenue-b.avenue) })
	return chosen, g.radiusKm
}

func (c corner) kmTo(o corner) float64 { return math.Hypot(c.x-o.x, c.y-o.y) }

// between returns a whole number from least to most.
func between(rng *rand.Rand, least, most int) plan.Load {
	return plan.Load(least + rng.IntN(most-least+1))
}

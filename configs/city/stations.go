package city

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const stationBlockKm = 0.26

// Stations returns n bike stations as they stand in the evening: riders have
// drained the centre and the hills, and filled the docks where they live.
func Stations(n int, seed uint64) []record.Station {
	rng := rand.New(rand.NewPCG(seed, 1))
	places, radiusKm := corners(n, stationBlockKm, rng)
	east, north := rng.Float64()*2*math.Pi, rng.Float64()*2*math.Pi
	stations := make([]record.Station, n)
	for i, c := range places {
		central := math.Exp(-4 * (c.x*c.x + c.y*c.y) / (radiusKm * radiusKm))
		valley := math.Sin(c.x*1.3+east) * math.Sin(c.y*1.1+north) // hills are about 5 km apart
		fill := 0.53 - 0.28*central + 0.3*valley + 0.16*rng.NormFloat64()

		capacity := 3 * (between(rng, 4, 8) + plan.Load(4*central))
		var broken plan.Load
		if rng.IntN(12) == 0 {
			broken = between(rng, 1, 2)
		}
		usable := capacity - broken
		bikes := plan.Load(math.Round(min(max(fill, 0), 1) * float64(usable)))
		stations[i] = record.Station{
			ID: strconv.Itoa(101 + i), Name: c.streetName() + " / " + c.avenueName(), Position: new(c.position()),
			Bikes: &bikes, Capacity: &capacity, Docks: new(usable - bikes), Broken: &broken,
		}
	}
	return stations
}

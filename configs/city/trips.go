package city

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Trip is one ride. From and To are indexes of stations.
type Trip struct {
	Start, End time.Time
	From, To   int
}

// Trips returns the rides among the stations on so many days before until, in order of their start. On weekdays
// commuters ride to work, mostly in the centre, and most of them ride home again. Others ride about by day.
func Trips(stations []record.Station, days int, until time.Time, seed uint64) []Trip {
	const commutersPerStation, outingsPerStation, weekendOutings, ridesToday, ridesHome = 6, 3, 2.5, 0.7, 0.85
	r := newRiders(stations, seed)
	type commuter struct {
		home, work int
		leaves     float64
	}
	commuters := make([]commuter, commutersPerStation*len(stations))
	for i := range commuters {
		home := r.pick(r.homes, plan.Nowhere)
		commuters[i] = commuter{home, r.pick(r.jobs, home), 8 + 0.7*r.NormFloat64()}
	}
	for back := days; back >= 0; back-- {
		day, outings := until.AddDate(0, 0, -back), float64(outingsPerStation*len(stations))
		weekend := day.Weekday() == time.Saturday || day.Weekday() == time.Sunday
		if weekend {
			outings *= weekendOutings
		}
		for _, c := range commuters {
			if weekend || r.Float64() > ridesToday {
				continue
			}
			r.ride(day, c.leaves+0.15*r.NormFloat64(), c.home, c.work)
			if r.Float64() < ridesHome {
				r.ride(day, c.leaves+9+0.8*r.NormFloat64(), c.work, c.home)
			}
		}
		for range int(outings) {
			from := r.pick(r.homes, plan.Nowhere)
			r.ride(day, 14.5+3.5*r.NormFloat64(), from, r.pick(r.homes, from))
		}
	}
	trips := slices.DeleteFunc(r.trips, func(t Trip) bool { return t.End.After(until) })
	slices.SortStableFunc(trips, func(a, b Trip) int { return a.Start.Compare(b.Start) })
	return trips
}

type riders struct {
	*rand.Rand
	places []corner
	// homes and jobs say how many there are around each station, from 0 to 1.
	homes, jobs []float64
	trips       []Trip
}

func newRiders(stations []record.Station, seed uint64) *riders {
	const oneHubIn = 60
	r, centre := &riders{Rand: rand.New(rand.NewPCG(seed, 7))}, Centre()
	spread := 0.0
	for _, s := range stations {
		c := corner{y: (s.Lat - centre.Lat) * kmPerDegree}
		c.x = (s.Lon - centre.Lon) * kmPerDegree * math.Cos(centre.Lat*math.Pi/180)
		r.places, spread = append(r.places, c), spread+(c.x*c.x+c.y*c.y)/float64(len(stations))
	}
	for _, c := range r.places {
		central := math.Exp(-1.5 * (c.x*c.x + c.y*c.y) / (spread + 1e-9))
		homes, jobs := (1-0.8*central)*(0.2+0.8*r.Float64()), (0.03+0.35*central)*(0.3+0.7*r.Float64())
		if r.IntN(oneHubIn) == 0 { // a hospital, a college or a railway station
			jobs = 0.4 + 0.6*central
		}
		r.homes, r.jobs = append(r.homes, homes), append(r.jobs, jobs)
	}
	return r
}

// pick returns a station by its weight and, unless near is plan.Nowhere, more likely one close to that.
func (r *riders) pick(weights []float64, near int) int {
	const usualKm = 2
	for {
		i := r.IntN(len(weights))
		chance := weights[i]
		if near != plan.Nowhere {
			chance *= math.Exp(-r.places[i].kmTo(r.places[near]) / usualKm)
		}
		if r.Float64() < chance {
			return i
		}
	}
}

func (r *riders) ride(day time.Time, hour float64, from, to int) {
	const secondsPerKm, unlocking = 330, 120
	start := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, int(hour*3600), 0, day.Location())
	takes := time.Duration(unlocking+secondsPerKm*r.places[from].kmTo(r.places[to])) * time.Second
	r.trips = append(r.trips, Trip{start, start.Add(takes), from, to})
}

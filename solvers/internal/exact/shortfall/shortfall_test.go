package shortfall

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

type matrix [][]plan.Duration

func (m matrix) Leg(from, to int) plan.Leg { return plan.Leg{Duration: m[from][to]} }

// street has a place at each position, with the depot first.
func street(positions ...plan.Duration) matrix {
	m := make(matrix, len(positions))
	for i, a := range positions {
		for _, b := range positions {
			m[i] = append(m[i], max(a-b, b-a))
		}
	}
	return m
}

// randomNight draws every option of the model, with legs that obey no triangle inequality.
func randomNight(rng *rand.Rand) *plan.Rebalance {
	load := func(r int) plan.Load { return plan.Load(rng.IntN(r)) }
	time := func(r int) plan.Duration { return plan.Duration(rng.IntN(r)) }
	sometimes := func() bool { return rng.IntN(3) == 0 }
	places := 3 + rng.IntN(4)
	legs := street(make([]plan.Duration, places)...)
	p := &plan.Rebalance{
		Places: make([]plan.Place, places), Travel: legs, StopTime: time(6), TimePerBike: time(3),
		EdgePenalty: int64(load(4)),
		MaxVisits:   rng.IntN(3), MinMove: load(3), Preemption: sometimes(), Circuit: rng.IntN(8) == 0,
	}
	for i := range places {
		for j := range places {
			if i != j {
				legs[i][j] = time(15)
			}
		}
		s := plan.Station{
			Place: i, Bikes: load(8), Usable: load(8), Broken: load(2), Priority: 1 + int64(load(3)),
			Open: plan.Always(),
		}
		s.Low = load(int(s.Usable) + 1)
		s.High = min(s.Low+load(3), s.Usable)
		if rng.IntN(8) == 0 {
			s.Open = plan.Window{Open: time(40), Close: time(60)}
		}
		p.Stations = append(p.Stations, s)
	}
	for range 1 + rng.IntN(2) {
		v := plan.Vehicle{
			Start: rng.IntN(2), End: rng.IntN(2), Capacity: plan.Size{Room: 1 + int64(load(5))},
			Shift: plan.Window{Open: time(10), Close: 15 + time(60)},
		}
		if sometimes() {
			v.Break = plan.Break{Length: 1 + time(15), Start: plan.Window{Open: 15, Close: 15 + time(30)}}
		}
		if sometimes() {
			v.MaxDuration = time(50)
		}
		p.Vehicles = append(p.Vehicles, v)
		p.Depots = append(p.Depots, plan.Depot{Place: rng.IntN(2), Spare: load(2) * load(5), Room: load(2) * load(5)})
	}
	if p.Circuit {
		p.Vehicles, p.Depots = p.Vehicles[:1], nil
		p.Vehicles[0].Start, p.Vehicles[0].End = 0, 0
	}
	return p
}

// addShiftRules gives some vans a break by time worked, and starts some on their way with bikes on board.
func addShiftRules(p *plan.Rebalance, rng *rand.Rand) {
	for i := range p.Vehicles {
		v := &p.Vehicles[i]
		if rng.IntN(2) == 0 {
			v.Break = plan.Break{Length: 5, Start: plan.Always(), After: plan.Duration(10 + rng.IntN(25))}
		}
		if rng.IntN(3) > 0 && !p.Circuit {
			bikes := plan.Load(rng.Int64N(v.Capacity.Room + 1))
			v.Start, v.Underway = rng.IntN(len(p.Places)), &plan.Underway{
				Left: -plan.Duration(rng.IntN(5)), Bikes: bikes,
			}
			p.Depots = append(p.Depots, plan.Depot{Place: v.End, Room: bikes}) // so that the empty plan is valid
		}
	}
}

// randomWalk returns the least shortfall met on a random walk over valid plans.
func randomWalk(p *plan.Rebalance, rng *rand.Rand) int64 {
	tours := make([]plan.Tour, len(p.Vehicles))
	outcome, _ := p.Check(nil)
	least := outcome.Score.Shortfall
	for range 1500 {
		next, van := slices.Clone(tours), rng.IntN(len(tours))
		tour := plan.Tour{
			Vehicle: van, StartLoad: plan.Load(rng.IntN(2) * rng.IntN(5)), Visits: slices.Clone(tours[van].Visits),
		}
		if u := p.Vehicles[van].Underway; u != nil {
			tour.StartLoad = u.Bikes
		}
		tour.Visits = slices.DeleteFunc(tour.Visits, func(plan.Visit) bool { return rng.IntN(4) == 0 })
		change, at := plan.Load(rng.IntN(9)-5), rng.IntN(len(tour.Visits)+1)
		tour.Visits = slices.Insert(tour.Visits, at, plan.Visit{Station: rng.IntN(len(p.Stations)), Change: change})
		if rng.IntN(4) > 0 {
			tour.Visits = slices.Insert(tour.Visits, rng.IntN(at+1), plan.Visit{
				Station: rng.IntN(len(p.Stations)), Change: -change,
			})
		}
		next[van] = tour
		if outcome, err := p.Check(next); err == nil && outcome.Score.Shortfall <= least+2 {
			tours, least = next, min(least, outcome.Score.Shortfall)
		}
	}
	return least
}

func TestNoPlanBeatsTheBound(t *testing.T) {
	const nights = 500
	tight := 0
	for seed := range uint64(nights) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := randomNight(rng)
		if seed >= 300 {
			addShiftRules(p, rng)
		}
		bound, found := Bound(t.Context(), p), randomWalk(p, rng)
		if bound > found || bound < 0 {
			t.Errorf("seed %d: bound %d, but a plan leaves %d", seed, bound, found)
		}
		if bound == found && bound > 0 {
			tight++
		}
	}
	if tight < nights/10 {
		t.Errorf("only %d bounds of %d are met by a plan", tight, nights)
	}
}

func TestChoicesHoldTheCheapestLevel(t *testing.T) {
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := randomNight(rng)
		s, capacity := &p.Stations[0], plan.Load(2+rng.IntN(6))
		r := relaxation{choices: [][]choice{choices(p, 0, capacity)}}
		charge, at := 5*rng.Float64(), prices{second: rng.Float64(), bike: 3 * rng.NormFloat64()}
		c, seconds := r.choose(0, charge, 0, at)
		got := c.shortfall + at.second*seconds - at.bike*c.change
		for level := range max(s.Usable, s.Bikes) + 1 {
			moved := max(s.Bikes-level, level-s.Bikes)
			visits := (moved + capacity - 1) / capacity
			if moved < p.MinMove && !p.Preemption || p.MaxVisits > 0 && int(visits) > p.MaxVisits {
				continue
			}
			work := float64(moved)*float64(p.TimePerBike) + charge*float64(visits)
			cost := float64(p.Shortfall(0, level)) + at.second*work - at.bike*float64(s.Bikes-level)
			if cost < got-1e-9 {
				t.Fatalf("seed %d: level %d costs %g, the choice %g", seed, level, cost, got)
			}
		}
	}
}

// districts has two full stations at one end of a street, two empty ones at the other, and a van of 5.
func districts(shift plan.Duration) *plan.Rebalance {
	p := &plan.Rebalance{
		Travel: street(0, 0, 1, 100, 101), StopTime: 10,
		Vehicles: []plan.Vehicle{{Capacity: plan.Size{Room: 5}, Shift: plan.Window{Close: shift}}},
	}
	for i, bikes := range []plan.Load{20, 20, 0, 0} {
		p.Stations = append(p.Stations, plan.Station{
			Place: i + 1, Bikes: bikes, Usable: 20, Low: 10, High: 10, Priority: 1, Open: plan.Always(),
		})
	}
	return p
}

func TestBoundSeesWhatLimitsTheNight(t *testing.T) {
	for name, c := range map[string]struct {
		shift       plan.Duration
		change      func(*plan.Rebalance)
		least, most int64
	}{
		"nothing":        {plan.Unlimited, func(*plan.Rebalance) {}, 0, 0},
		"no vans":        {1000, func(p *plan.Rebalance) { p.Vehicles = nil }, 40, 40},
		"no stations":    {1000, func(p *plan.Rebalance) { p.Stations = nil }, 0, 0},
		"too few bikes":  {plan.Unlimited, func(p *plan.Rebalance) { p.Stations[0].Bikes = 13 }, 7, 7},
		"one visit each": {plan.Unlimited, func(p *plan.Rebalance) { p.MaxVisits = 1 }, 20, 20},
		"a closed site": {
			plan.Unlimited, func(p *plan.Rebalance) { p.Stations[3].Open = plan.Window{Open: 1} }, 20, 20,
		},
		"bikes on board": {plan.Unlimited, func(p *plan.Rebalance) {
			p.Stations[0].Bikes, p.Vehicles[0].Underway = 13, &plan.Underway{Bikes: 4}
		}, 3, 3},
		"time already worked": {1000, func(p *plan.Rebalance) {
			p.Vehicles[0].MaxDuration, p.Vehicles[0].Underway = 1000, &plan.Underway{Left: -556}
		}, 15, 20},
		"a break by time worked": {1000, func(p *plan.Rebalance) {
			p.Vehicles[0].Break = plan.Break{Length: 30, Start: plan.Always(), After: 222}
		}, 15, 20},
		// Two round trips fit. Nearest neighbours alone would let everything be done.
		"the long haul": {444, func(*plan.Rebalance) {}, 15, 20},
	} {
		p := districts(c.shift)
		c.change(p)
		if got := Bound(t.Context(), p); got < c.least || got > c.most {
			t.Errorf("%s: bound %d, want %d to %d", name, got, c.least, c.most)
		}
	}
}

func TestEndedContextStillGivesATrueBound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := Bound(ctx, districts(444)); got != 0 {
		t.Errorf("bound %d", got)
	}
}

// Package circuittest makes seeded SD1PDTSP instances, and solves tiny ones by brute force.
package circuittest

import (
	"math"
	"math/rand/v2"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// Legs is a matrix of distances, which are also durations.
type Legs [][]int64

// Leg implements plan.Travel.
func (l Legs) Leg(from, to int) plan.Leg {
	return plan.Leg{Distance: plan.Distance(l[from][to]), Duration: plan.Duration(l[from][to])}
}

func symmetric(size int, length func(a, b int) int64) Legs {
	legs := make(Legs, size)
	for a := range legs {
		legs[a] = make([]int64, size)
		for b := range a {
			legs[a][b] = length(a, b)
			legs[b][a] = legs[a][b]
		}
	}
	return legs
}

// AnyLegs returns symmetric legs that obey no triangle inequality.
func AnyLegs(rng *rand.Rand, size int) Legs {
	return symmetric(size, func(int, int) int64 { return 1 + rng.Int64N(8)*rng.Int64N(8) })
}

// Scattered returns stations on a plane, with demands of up to 10, a van of 10 and two visits.
func Scattered(seed uint64, size int) *plan.Rebalance {
	rng := rand.New(rand.NewPCG(seed, 0))
	points := make([][2]float64, size)
	for i := range points {
		points[i] = [2]float64{1000 * rng.Float64(), 1000 * rng.Float64()}
	}
	p := stations(rng, size, 10, 10)
	p.Travel = symmetric(size, func(a, b int) int64 {
		return int64(math.Round(math.Hypot(points[a][0]-points[b][0], points[a][1]-points[b][1])))
	})
	p.Vehicles[0].Capacity.Room, p.MaxVisits = 10, 2
	return p
}

// stations draws balanced demands, and gives each station up to spare bikes and docks beyond its needs.
func stations(rng *rand.Rand, size int, largest, spare int64) *plan.Rebalance {
	p := &plan.Rebalance{
		Places: make([]plan.Place, size), Vehicles: []plan.Vehicle{{Shift: plan.Window{Close: plan.Unlimited}}},
		Circuit: true, Complete: true, VisitAll: true,
	}
	demands := make([]int64, size)
	for range 3 * size {
		a, b, bikes := rng.IntN(size), rng.IntN(size), 1+rng.Int64N(largest)
		if a != b && demands[a]+bikes <= largest && demands[b]-bikes >= -largest {
			demands[a], demands[b] = demands[a]+bikes, demands[b]-bikes
		}
	}
	for i, demand := range demands {
		target := plan.Load(max(-demand, 0) + rng.Int64N(spare+1))
		bikes := target + plan.Load(demand)
		p.Stations = append(p.Stations, plan.Station{
			Place: i, Bikes: bikes, Usable: max(bikes, target) + plan.Load(rng.Int64N(spare+1)),
			Low: target, High: target, Priority: 1, Open: plan.Always(),
		})
	}
	return p
}

const tinySize = 6

// Tiny returns a problem that BruteForce can solve. The seed also picks its variant.
func Tiny(seed uint64) *plan.Rebalance {
	rng := rand.New(rand.NewPCG(seed, 1))
	size := []int{1, 2, 3, 4, 4, 4, 5, 5, 5, tinySize}[rng.IntN(10)]
	p := stations(rng, size, 3, 1)
	p.Travel, p.MaxVisits = AnyLegs(rng, size), rng.IntN(4)
	p.Preemption, p.VisitAll = size < 5 && rng.IntN(3) > 0, rng.IntN(4) > 0
	room := 1 + rng.Int64N(4)
	if rng.IntN(4) == 0 {
		p.StartLoad = new(plan.Load(rng.Int64N(room + 1)))
	}
	if rng.IntN(20) == 0 && p.StartLoad != nil {
		room = plan.Unlimited
	}
	p.Vehicles[0].Capacity.Room = room
	return p
}

// Bulky returns a problem that BruteForce can solve, in which short tours often split a demand.
func Bulky(seed uint64) *plan.Rebalance {
	rng := rand.New(rand.NewPCG(seed, 4))
	p := Scattered(seed, 5)
	for _, legs := range p.Travel.(Legs) {
		for to := range legs {
			legs[to] /= 20
		}
	}
	demands := [][]plan.Load{{4, 4, -3, -3, -2}, {3, 3, 2, -4, -4}, {5, 1, 3, -5, -4}}[rng.IntN(3)]
	for i, k := range rng.Perm(len(demands)) {
		s := &p.Stations[i]
		s.Bikes, s.Low, s.High, s.Usable = max(demands[k], 0), max(-demands[k], 0), max(-demands[k], 0), 5
	}
	p.Vehicles[0].Capacity.Room = 4
	if rng.IntN(4) == 0 {
		p.StartLoad = new(plan.Load(rng.IntN(3)))
	}
	return p
}

// state is everything that matters after a visit.
type state struct {
	levels, visits      [tinySize]int8
	at, load, firstLoad int8
}

// history holds the counts of visits with which each state was reached.
type history map[state][][tinySize]int8

// add reports whether a state is new. It is not if it was reached with no more visits to any station.
func (h history) add(s state) bool {
	visits := s.visits
	for i := range visits {
		s.visits[i] = min(visits[i], 1)
	}
	for _, earlier := range h[s] {
		more := false
		for i := range visits {
			more = more || earlier[i] > visits[i]
		}
		if !more {
			return false
		}
	}
	h[s] = append(h[s], visits)
	return true
}

// BruteForce returns the least cost of any tour of a Tiny problem, or branch.None.
// It runs Dijkstra's method over every state that visits of every size can reach.
func BruteForce(p *plan.Rebalance) int64 {
	seen, byCost := history{}, [][]state{nil}
	var first state
	for i, s := range p.Stations {
		first.levels[i] = int8(s.Bikes)
	}
	for load := range int8(min(p.Vehicles[0].Capacity.Room, 4) + 1) {
		first.load, first.firstLoad = load, load
		if p.StartLoad == nil || *p.StartLoad == plan.Load(load) {
			byCost[0] = append(byCost[0], visit(p, first, 0)...)
		}
	}
	best := int64(branch.None)
	for cost := 0; cost < len(byCost) && int64(cost) < best; cost++ {
		for k := 0; k < len(byCost[cost]); k++ {
			s := byCost[cost][k]
			if !seen.add(s) {
				continue
			}
			if finished(p, s) {
				best = min(best, int64(cost)+int64(p.Travel.Leg(int(s.at), 0).Duration))
			}
			for next := range p.Stations {
				then := cost + int(p.Travel.Leg(int(s.at), next).Duration)
				byCost = append(byCost, make([][]state, max(then+1-len(byCost), 0))...)
				byCost[then] = append(byCost[then], visit(p, s, next)...)
			}
		}
	}
	return best
}

func visit(p *plan.Rebalance, from state, station int) (after []state) {
	s := p.Stations[station]
	if p.MaxVisits > 0 && int(from.visits[station]) == p.MaxVisits {
		return nil
	}
	level := plan.Load(from.levels[station])
	low, high := min(level, s.Low), max(level, s.Low)
	if p.Preemption {
		low, high = 0, s.Usable
	}
	for left := low; left <= high; left++ {
		if left != level && max(left-level, level-left) < p.LeastMove(station) {
			continue
		}
		if load := plan.Load(from.load) + level - left; load >= 0 && int64(load) <= p.Vehicles[0].Capacity.Room {
			next := from
			next.at, next.load, next.levels[station] = int8(station), int8(load), int8(left)
			next.visits[station] = min(next.visits[station]+1, int8(max(p.MaxVisits, 1)))
			after = append(after, next)
		}
	}
	return after
}

func finished(p *plan.Rebalance, at state) bool {
	for i, s := range p.Stations {
		if plan.Load(at.levels[i]) != s.Low || p.VisitAll && at.visits[i] == 0 {
			return false
		}
	}
	return at.load == at.firstLoad
}

package rebalance

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/nighthaul/nighthaul/plan"
)

// table is travel by a matrix, in which distance is three times duration.
type table [][]int64

func (t table) Leg(from, to int) plan.Leg {
	return plan.Leg{Distance: plan.Distance(3 * t[from][to]), Duration: plan.Duration(t[from][to])}
}

// town scatters places on a square. Its legs obey the triangle inequality, also when hills make them asymmetric.
func town(r *rand.Rand, places int, hilly bool) ([]plan.Place, table) {
	named, points, legs := make([]plan.Place, places), make([][3]float64, places), make(table, places)
	for i := range points {
		named[i].ID, points[i] = strconv.Itoa(i), [3]float64{100 * r.Float64(), 100 * r.Float64()}
		if hilly {
			points[i][2] = 30 * r.Float64()
		}
	}
	for i, a := range points {
		for _, b := range points {
			legs[i] = append(legs[i], int64(math.Ceil(math.Hypot(a[0]-b[0], a[1]-b[1])+max(b[2]-a[2], 0))))
		}
	}
	return named, legs
}

// randomNight mixes every option that a night can have. Docks bounds the size of stations and vans.
func randomNight(r *rand.Rand, stations, vans, docks int) *plan.Rebalance {
	sometimes := func() bool { return r.IntN(3) == 0 }
	upTo := func(n int) plan.Load { return plan.Load(r.IntN(n + 1)) }
	p := &plan.Rebalance{
		StopTime: plan.Duration(r.IntN(20)), TimePerBike: plan.Duration(r.IntN(4)), EdgePenalty: int64(r.IntN(4)),
		MaxVisits: r.IntN(3), Preemption: sometimes(),
	}
	p.Places, p.Travel = town(r, stations+2, sometimes())
	if sometimes() {
		p.MinMove = upTo(3)
	}
	hours, broken := sometimes(), sometimes()
	for i := range stations {
		s := plan.Station{Place: i, Usable: 1 + upTo(docks-1), Priority: 1 + int64(r.IntN(5)/2), Open: plan.Always()}
		s.Bikes, s.Low = upTo(int(s.Usable)+1), upTo(int(s.Usable))
		s.High = min(s.Low+upTo(docks/3), s.Usable)
		if hours && sometimes() {
			s.Open.Open = plan.Duration(r.IntN(400))
			s.Open.Close = s.Open.Open + plan.Duration(r.IntN(300)-20)
		}
		if broken && sometimes() {
			s.Broken = upTo(docks / 3)
		}
		p.Stations = append(p.Stations, s)
	}
	for i := range vans {
		v := plan.Vehicle{Name: "van " + strconv.Itoa(i), Start: stations + r.IntN(2), End: stations + r.IntN(2)}
		v.Capacity.Room, v.Shift.Open = int64(1+upTo(docks-1)), plan.Duration(r.IntN(100))
		v.Shift.Close = v.Shift.Open + plan.Duration(100+r.IntN(700))
		if sometimes() {
			opens := plan.Duration(r.IntN(400))
			v.Break = plan.Break{Length: 40, Start: plan.Window{Open: opens, Close: opens + plan.Duration(r.IntN(150))}}
		}
		if sometimes() {
			v.MaxDuration = plan.Duration(200 + r.IntN(400))
		}
		if sometimes() {
			v.MaxDistance = plan.Distance(500 + r.IntN(1000))
		}
		p.Vehicles = append(p.Vehicles, v)
	}
	for place := stations; place < stations+2; place++ {
		if sometimes() {
			p.Depots = append(p.Depots, plan.Depot{Place: place, Spare: upTo(docks), Room: upTo(docks)})
		}
	}
	return p
}

// withBreaksByTimeWorked gives most vans such a break. Those that had a break keep its window.
func withBreaksByTimeWorked(r *rand.Rand, p *plan.Rebalance) *plan.Rebalance {
	for i := range p.Vehicles {
		if rule := &p.Vehicles[i].Break; r.IntN(4) > 0 {
			if rule.Length == 0 {
				rule.Start = plan.Always()
			}
			rule.Length, rule.After = 30, plan.Duration(60+r.IntN(200))
		}
	}
	return p
}

// withVansUnderWay starts most vans at some place on their way, with bikes on board that their depots may not take.
func withVansUnderWay(r *rand.Rand, p *plan.Rebalance) *plan.Rebalance {
	for i := range p.Vehicles {
		if v := &p.Vehicles[i]; i == 0 || r.IntN(3) > 0 {
			bikes := r.Int64N(v.Capacity.Room + 1)
			v.Group, v.Start = 1+i, r.IntN(len(p.Places))
			v.Underway = &plan.Underway{
				Left: v.Shift.Open - plan.Duration(r.IntN(100)), Bikes: plan.Load(bikes),
				Broken: plan.Load(r.Int64N(v.Capacity.Room-bikes+1) / 2),
			}
		}
	}
	return p
}

// withShiftRules adds breaks by time worked, vans under way, or both.
func withShiftRules(r *rand.Rand, p *plan.Rebalance) *plan.Rebalance {
	choice := r.IntN(3)
	if choice != 0 {
		p = withBreaksByTimeWorked(r, p)
	}
	if choice != 1 && !p.Circuit {
		p = withVansUnderWay(r, p)
	}
	return p
}

// randomShift is randomProblem with those rules. It may have no valid plan.
func randomShift(seed uint64) *plan.Rebalance {
	r, p := rand.New(rand.NewPCG(seed, 3)), randomProblem(seed)
	p.Complete = p.Complete && seed%8 == 0
	return withShiftRules(r, p)
}

// asCircuit turns a night into a one-van circuit with partial service.
func asCircuit(r *rand.Rand, p *plan.Rebalance) *plan.Rebalance {
	p.Circuit, p.Depots, p.Vehicles = true, nil, p.Vehicles[:1]
	p.Vehicles[0].Start, p.Vehicles[0].End = 0, 0
	if r.IntN(2) == 0 {
		p.StartLoad = new(plan.Load(r.Int64N(p.Vehicles[0].Capacity.Room + 1)))
	}
	return p
}

// randomDemands is a published kind of problem that is known to have an answer:
// its demands are the changes along a random walk of loads.
func randomDemands(r *rand.Rand, stations int, capacity plan.Load) *plan.Rebalance {
	p := &plan.Rebalance{
		Complete: true, VisitAll: r.IntN(3) > 0, MaxVisits: r.IntN(3),
		Circuit: r.IntN(3) > 0, Preemption: r.IntN(4) == 0,
	}
	p.Places, p.Travel = town(r, stations+1, r.IntN(3) == 0)
	opening := plan.Load(r.Int64N(int64(capacity) + 1))
	load := opening
	for i := range stations {
		next := plan.Load(r.Int64N(int64(capacity) + 1))
		if i == stations-1 {
			next = opening
		}
		p.Stations = append(p.Stations, plan.Station{
			Place: i, Bikes: capacity + next - load, Usable: 2 * capacity, Low: capacity, High: capacity,
			Priority: 1, Open: plan.Always(),
		})
		load = next
	}
	van := plan.Vehicle{Capacity: plan.Size{Room: int64(capacity)}, Shift: plan.Window{Close: plan.Unlimited}}
	p.Vehicles, p.MinMove = []plan.Vehicle{van}, plan.Load(r.IntN(3))
	if !p.Circuit {
		van.Start, van.End = stations, stations
		p.Vehicles = []plan.Vehicle{van, van}
		p.Depots = []plan.Depot{{Place: stations, Spare: plan.Unlimited, Room: plan.Unlimited}}
	} else if r.IntN(3) == 0 {
		p.StartLoad = &opening
	}
	return p
}

// randomProblem draws one of the three kinds.
func randomProblem(seed uint64) *plan.Rebalance {
	r := rand.New(rand.NewPCG(seed, 1))
	switch seed % 4 {
	case 0:
		return randomDemands(r, 1+r.IntN(30), plan.Load(2+r.IntN(9)))
	case 1:
		return asCircuit(r, randomNight(r, 1+r.IntN(15), 1, 12))
	}
	return randomNight(r, 1+r.IntN(40), 1+r.IntN(12), 12)
}

// withCurvesZonesOrTimeCost gives a night any of those. The curves are convex, and have nothing to do with the bands.
func withCurvesZonesOrTimeCost(r *rand.Rand, p *plan.Rebalance) *plan.Rebalance {
	if r.IntN(4) > 0 {
		p.Curves = &plan.Curves{Unit: 1 + r.Int64N(10), ByStation: make([]plan.Curve, len(p.Stations))}
		for i, s := range p.Stations {
			if r.IntN(5) == 0 {
				continue
			}
			top := max(s.Usable, s.Bikes)
			best, steepness := r.Int64N(int64(top)+1), 1+r.Int64N(8)
			for level := range int64(top) + 1 {
				p.Curves.ByStation[i] = append(p.Curves.ByStation[i], 3+steepness*(level-best)*(level-best))
			}
		}
	}
	if r.IntN(2) == 0 {
		p.TimeCost = float64(p.Unit()) / float64(int(32)<<r.IntN(4)) // exact in binary, so that ties are ties
	}
	if r.IntN(2) == 0 {
		p.Allowed = make([]plan.Groups, len(p.Stations))
		for i := range p.Vehicles {
			p.Vehicles[i].Group = i
		}
		for i := range p.Allowed {
			for range p.Vehicles {
				p.Allowed[i] = append(p.Allowed[i], r.IntN(4) > 0)
			}
		}
	}
	return p
}

package method

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// rebalanceRules gives each feature to a circuit. Those that can leave work undone start from an overbooked night.
var rebalanceRules = map[feature.Feature]func(*plan.Rebalance){
	feature.VisitLimit:     func(*plan.Rebalance) {}, // brute force needs one, so every example has it
	feature.OptionalVisits: func(p *plan.Rebalance) { p.VisitAll = false },
	feature.Preemption: func(p *plan.Rebalance) {
		p.Preemption, p.MaxVisits, p.Stations = true, 2, p.Stations[:3]
		p.Stations[0].Bikes, p.Stations[1].Bikes, p.Stations[2].Bikes = 2, 0, 4
	},
	feature.FixedStartLoad: func(p *plan.Rebalance) { p.StartLoad = new(plan.Load(1)) },
	feature.AsymmetricTravel: func(p *plan.Rebalance) {
		for from, legs := range p.Travel.(circuittest.Legs) {
			for to := range from {
				legs[to] += 100
			}
		}
	},
	feature.PartialService: overbookCircuit,
	feature.RouteLimits:    atNight(func(p *plan.Rebalance) { p.Vehicles[0].MaxDistance = 1200 }),
	feature.Depots: func(p *plan.Rebalance) { // split deliveries
		p.Circuit, p.MaxVisits, p.Stations, p.Depots = false, 2, p.Stations[1:], []plan.Depot{{Spare: 9}}
		p.Vehicles = slices.Repeat(p.Vehicles, 2)
		p.Stations[0].Bikes, p.Stations[1].Bikes, p.Stations[2].Bikes = 1, 0, 1
	},
	feature.MinMove: func(p *plan.Rebalance) {
		p.MinMovePercent, p.MaxVisits, p.Stations = 60, 2, p.Stations[:3]
		p.Stations[0].Bikes, p.Stations[1].Bikes, p.Stations[2].Bikes = 2, 0, 4
	},
	feature.MinMoveWithPreemption: atNight(func(p *plan.Rebalance) { p.MinMove, p.Preemption = 2, true }),
	feature.BeyondDeliveries: atNight(func(p *plan.Rebalance) {
		p.Vehicles, p.Depots = slices.Repeat(p.Vehicles, 2), []plan.Depot{{Spare: 1, Room: 1}}
	}),
	feature.ServiceTimes: atNight(func(p *plan.Rebalance) { p.StopTime, p.TimePerBike = 50, 30 }),
	feature.TimeWindows:  atNight(func(p *plan.Rebalance) { p.Stations[1].Open = plan.Window{Open: 900, Close: 1000} }),
	feature.Breaks: atNight(func(p *plan.Rebalance) {
		p.Vehicles[0].Break = plan.Break{Length: 200, Start: plan.Window{Open: 300, Close: 800}}
	}),
	feature.BreakAfterWork: atNight(func(p *plan.Rebalance) {
		p.Vehicles[0].Break = plan.Break{Length: 200, Start: plan.Always(), After: 800}
	}),
	feature.Underway: atNight(func(p *plan.Rebalance) {
		p.Vehicles[0].Start, p.Vehicles[0].Underway = 2, &plan.Underway{Bikes: 1}
		p.Depots = []plan.Depot{{Room: 1}}
	}),
	feature.TargetBands: atNight(func(p *plan.Rebalance) { p.Stations[1].Low--; p.Stations[2].High++ }),
	feature.BrokenBikes: atNight(func(p *plan.Rebalance) { p.Stations[1].Broken = 2 }),
	feature.EmptyVan:    atNight(func(p *plan.Rebalance) { p.Vehicles[0].Capacity.Room = 0 }),
	feature.TimeCost:    atNight(func(p *plan.Rebalance) { p.TimeCost = 0.004 }),
	feature.Zones: atNight(func(p *plan.Rebalance) {
		p.Vehicles = slices.Repeat(p.Vehicles, 2)
		p.Vehicles[1].Group = 1
		p.Allowed = []plan.Groups{{true, false}, {false, true}, nil, {true, false}}
	}),
	// The curves have their least at other levels than the bands, and one has two hollows.
	feature.Curves: atNight(func(p *plan.Rebalance) {
		curves := []plan.Curve{{90, 40, 10, 0, 30}, {5, 20, 15, 0, 60}, nil, {70, 0, 10, 30, 80}}
		p.Curves = &plan.Curves{ByStation: curves, Unit: 7}
	}),
}

// smallCircuit has four stations, of which two have bikes for the other two.
func smallCircuit(seed uint64) *plan.Rebalance {
	p := circuittest.Scattered(seed, 4)
	p.Vehicles[0].Capacity.Room, p.MaxVisits = 2, 1
	for i := range p.Stations {
		s := &p.Stations[i]
		s.Bikes, s.Low, s.High, s.Usable = []plan.Load{3, 0, 4, 1}[(i+int(seed))%4], 2, 2, 4
	}
	return p
}

// overbookCircuit leaves too little time for all stations, and gives them priorities of 0, 1 and a million.
func overbookCircuit(p *plan.Rebalance) {
	p.Complete, p.VisitAll, p.Vehicles[0].Shift.Close = false, false, 1500
	for i, priority := range []int64{1, 0, 1, 1_000_000} {
		p.Stations[i].Priority = priority
	}
}

func atNight(add func(*plan.Rebalance)) func(*plan.Rebalance) {
	return func(p *plan.Rebalance) {
		overbookCircuit(p)
		p.Circuit = false
		add(p)
	}
}

func TestEveryRebalancingMethodConforms(t *testing.T) {
	var examples []example[*plan.Rebalance, plan.Tour]
	for _, f := range slices.Sorted(maps.Keys(rebalanceRules)) {
		for seed := range uint64(3) {
			p := smallCircuit(seed)
			rebalanceRules[f](p)
			if want := tiny.BestTours(p); want != nil {
				name := fmt.Sprintf("%s, seed %d", feature.Names[*plan.Rebalance]()[f], seed)
				examples = append(examples, rebalanceExample(name, p, want))
			}
		}
	}
	conform(t, rebalanceMethods, examples, 300_000)
}

func rebalanceExample(name string, p *plan.Rebalance, want *plan.Outcome) example[*plan.Rebalance, plan.Tour] {
	judge := func(tours []plan.Tour) (faults, worse error) {
		got, err := p.Check(tours)
		if tiny.CompareTours(p, got, want) > 0 {
			worse = fmt.Errorf("got %+v, and the best is %+v", got.Score, want.Score)
		}
		return brokenRules(err), cmp.Or(worse, err)
	}
	return example[*plan.Rebalance, plan.Tour]{name: name, problem: p, judge: judge}
}

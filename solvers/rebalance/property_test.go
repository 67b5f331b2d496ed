package rebalance

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/shortfall"
)

func solve(t *testing.T, p *plan.Rebalance, opts solvers.Options) ([]plan.Tour, *plan.Outcome) {
	t.Helper()
	result, err := Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatalf("seed %d: %v", opts.Seed, err)
	}
	outcome, err := p.Check(result.Routes)
	if err != nil {
		t.Fatalf("seed %d: %v\n%+v", opts.Seed, err, result.Routes)
	}
	return result.Routes, outcome
}

func TestEveryPlanPassesTheChecker(t *testing.T) {
	for seed := range uint64(200) {
		p := randomProblem(seed)
		tours, _ := solve(t, p, solvers.Options{Seed: seed, Iterations: 10_000, Threads: 1 + int(seed%3)})
		for _, tour := range tours {
			for step, v := range tour.Visits {
				if v.Change == 0 && v.Broken == 0 && !p.VisitAll && (!p.Circuit || step > 0) {
					t.Errorf("seed %d: the visit to %d does nothing", seed, v.Station)
				}
			}
		}
	}
}

// breaksOnlyDepotRoom reports whether the checker's error is nothing, or only a depot that gets too many bikes.
func breaksOnlyDepotRoom(err error) bool {
	faults, _ := errors.AsType[plan.Faults](err)
	return !slices.ContainsFunc(faults, func(f plan.Fault) bool { return !strings.Contains(f.Detail, "comes back") })
}

func TestShiftsPassTheCheckerOrWarn(t *testing.T) {
	const problems = 200
	valid := 0
	for seed := range uint64(problems) {
		p := randomShift(seed)
		p.Complete, p.VisitAll = false, false
		result, err := Solve(t.Context(), p, solvers.Options{Seed: seed, Iterations: 10_000, Threads: 1 + int(seed%3)})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		outcome, err := p.Check(result.Routes)
		if (err == nil) != (result.Warnings == nil) || !breaksOnlyDepotRoom(err) {
			t.Errorf("seed %d: %v, with the warnings %q", seed, err, result.Warnings)
		}
		if err == nil {
			valid++
			if bound := shortfall.Bound(t.Context(), p); bound > outcome.Score.Shortfall {
				t.Errorf("seed %d: the bound is %d, and a plan leaves %d", seed, bound, outcome.Score.Shortfall)
			}
		}
		if _, err := p.Check(Greedy(p)); !breaksOnlyDepotRoom(err) {
			t.Errorf("seed %d: Greedy: %v", seed, err)
		}
	}
	if valid < problems/2 {
		t.Errorf("only %d of %d plans are valid", valid, problems)
	}
}

func TestGreedyPassesTheChecker(t *testing.T) {
	for seed := range uint64(300) {
		p := randomProblem(seed)
		p.Complete, p.VisitAll = false, false
		if _, err := p.Check(Greedy(p)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestIteratedLocalSearchShortensALargeCircuit(t *testing.T) {
	p := randomDemands(rand.New(rand.NewPCG(4, 4)), 90, 10)
	p.Places, p.Travel = town(rand.New(rand.NewPCG(4, 5)), 91, false)
	p.Circuit, p.VisitAll, p.Preemption, p.StartLoad, p.MaxVisits, p.MinMove = true, true, false, nil, 2, 0
	p.Vehicles, p.Depots = p.Vehicles[:1], nil
	p.Vehicles[0].Start, p.Vehicles[0].End = 0, 0
	s := newSearch(newModel(p), 1, 0)
	if s.model.params.ilsFrom == 0 {
		t.Fatal("the circuit gets no iterated local search")
	}
	s.builder.build()
	first := s.state.score.time
	for step := range 200 {
		s.ils.advance(float64(step) / 200)
		if err := audit(&s.state); err != nil {
			t.Fatalf("step %d: %v", step, err)
		}
	}
	if best := s.state.best.score; best.undone > 0 || best.time > first*2/3 {
		t.Errorf("went from %d to %+v", first, best)
	}
}

func TestCurvesZonesAndATimeCostPassTheChecker(t *testing.T) {
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 6))
		p := withCurvesZonesOrTimeCost(r, randomNight(r, 1+r.IntN(40), 1+r.IntN(12), 12))
		if seed%2 == 0 {
			p.Allowed = nil
			p = withShiftRules(r, p)
			p.Depots = append(p.Depots, plan.Depot{Place: len(p.Stations), Room: 200},
				plan.Depot{Place: len(p.Stations) + 1, Room: 200})
		}
		_, outcome := solve(t, p, solvers.Options{Seed: seed, Iterations: 10_000, Threads: 1 + int(seed%3)})
		if idle, _ := p.Check(nil); p.Objective(outcome.Score) > p.Objective(idle.Score) {
			t.Errorf("seed %d: the plan has %+v, and doing nothing %+v", seed, outcome.Score, idle.Score)
		}
		if bound := shortfall.Bound(t.Context(), p); bound > p.TotalLoss(outcome.Score) {
			t.Errorf("seed %d: the bound is %d, and a plan leaves %d", seed, bound, p.TotalLoss(outcome.Score))
		}
		if _, err := p.Check(Greedy(p)); err != nil {
			t.Errorf("seed %d: Greedy: %v", seed, err)
		}
	}
}

func TestAVanStaysAtHomeUnlessItsWholeRouteIsWorthTheDrive(t *testing.T) {
	const stations, drive = 12, 2000
	p := &plan.Rebalance{Places: make([]plan.Place, stations+1), StopTime: 10}
	legs := make(table, stations+1)
	for i := range legs {
		legs[i] = slices.Repeat([]int64{10}, stations+1)
		legs[i][stations], legs[i][i] = drive, 0
	}
	for i := range stations {
		legs[stations][i] = drive
		p.Stations = append(p.Stations, plan.Station{
			Place: i, Bikes: plan.Load(4 + i%2*2), Usable: 10, Low: 5, High: 5, Priority: 1, Open: plan.Always(),
		})
	}
	p.Travel, p.Vehicles = legs, []plan.Vehicle{{
		Start: stations, End: stations, Capacity: plan.Size{Room: 5}, Shift: plan.Window{Close: 10_000},
	}}
	// The whole route takes 4,230, and gains 12.
	for timeCost, want := range map[float64]int64{1.0 / 400: 0, 1.0 / 300: stations} {
		p.TimeCost = timeCost
		_, outcome := solve(t, p, solvers.Options{Seed: 1, Iterations: 200_000, Threads: 1})
		if outcome.Score.Shortfall != want {
			t.Errorf("at a time cost of %v the shortfall is %d, want %d", timeCost, outcome.Score.Shortfall, want)
		}
		for _, left := range Reasons(p, outcome) {
			if left.Reason != plan.NotWorth {
				t.Errorf("a station is left for the reason %+v", left)
			}
		}
	}
}

func TestALeastWorthDoesNotKeepAVanFromWorkingPastItsBreak(t *testing.T) {
	const stations, hour = 300, 3600
	rng := rand.New(rand.NewPCG(1, 6))
	p := &plan.Rebalance{Places: make([]plan.Place, stations+1), StopTime: 180, TimePerBike: 30, TimeCost: 4.0 / hour}
	legs, x, y := make(table, stations+1), make([]float64, stations+1), make([]float64, stations+1)
	for i := range stations {
		x[i], y[i] = 1200*(rng.Float64()-0.5), 1200*(rng.Float64()-0.5)
		p.Stations = append(p.Stations, plan.Station{
			Place: i, Bikes: plan.Load(10 + rng.NormFloat64()*3), Usable: 30, Low: 9, High: 10, Priority: 1,
			Open: plan.Always(),
		})
	}
	for i := range legs {
		for j := range legs {
			legs[i] = append(legs[i], int64(math.Hypot(x[i]-x[j], y[i]-y[j])))
		}
	}
	p.Travel, p.Vehicles = legs, slices.Repeat([]plan.Vehicle{{
		Start: stations, End: stations, Capacity: plan.Size{Room: 20}, Shift: plan.Window{Close: 7 * hour},
		Break: plan.Break{Length: hour, Start: plan.Window{Open: 2 * hour, Close: 4 * hour}},
	}}, 3)
	for seed := range uint64(4) {
		_, outcome := solve(t, p, solvers.Options{Seed: seed, Iterations: 300_000, Threads: 1})
		if outcome.Score.Duration < 20*hour {
			t.Errorf("seed %d: the vans work %d s, and leave %d", seed, outcome.Score.Duration, outcome.Score.Shortfall)
		}
	}
}

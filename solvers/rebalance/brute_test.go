package rebalance

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/shortfall"
)

// bruteForce tries every plan of a problem with a visit limit, and lets the checker judge each.
// Like the search, it never makes two visits in a row to one station, which only a break between them could repay.
type bruteForce struct {
	*plan.Rebalance
	tours []plan.Tour
	used  []plan.Visit // by station: what is taken so far, with Station counting the visits
	best  rank
}

// rank is the checker's view of a plan: its objective, then its working time.
type rank struct {
	objective float64
	time      plan.Duration
}

func rankOf(p *plan.Rebalance, o *plan.Outcome) rank {
	return rank{p.Objective(o.Score), o.Score.Duration}
}

func (a rank) beats(b rank) bool {
	return a.objective < b.objective || a.objective == b.objective && a.time < b.time
}

func optimum(p *plan.Rebalance) rank {
	b := bruteForce{
		Rebalance: p, tours: make([]plan.Tour, len(p.Vehicles)), used: make([]plan.Visit, len(p.Stations)),
		best: rank{objective: math.Inf(1)},
	}
	b.begin(0)
	return b.best
}

func (b *bruteForce) begin(van int) {
	if van == len(b.tours) {
		if outcome, err := b.Check(b.tours); err == nil && rankOf(b.Rebalance, outcome).beats(b.best) {
			b.best = rankOf(b.Rebalance, outcome)
		}
		return
	}
	if u := b.Vehicles[van].Underway; u != nil {
		b.tours[van] = plan.Tour{Vehicle: van, StartLoad: u.Bikes}
		b.extend(van, u.Bikes, u.Broken)
		return
	}
	for load := range plan.Load(b.Vehicles[van].Capacity.Room) + 1 {
		if load == 0 || b.Circuit || len(b.Depots) > 0 {
			b.tours[van] = plan.Tour{Vehicle: van, StartLoad: load}
			b.extend(van, load, 0)
		}
	}
}

func (b *bruteForce) extend(van int, load, held plan.Load) {
	tour := &b.tours[van]
	if load == 0 || load == tour.StartLoad || len(b.Depots) > 0 && len(tour.Visits) > 0 {
		b.begin(van + 1)
	}
	for i, s := range b.Stations {
		was := b.used[i]
		again := len(tour.Visits) > 0 && tour.Visits[len(tour.Visits)-1].Station == i
		if was.Station == b.MaxVisits || again {
			continue
		}
		for broken := range s.Broken - was.Broken + 1 {
			for next := range plan.Load(b.Vehicles[van].Capacity.Room) - held - broken + 1 {
				change := next - load
				idle := change == 0 && broken == 0 && !b.VisitAll && (!b.Circuit || len(tour.Visits) > 0)
				level := s.Bikes - was.Change - change
				if idle || level < 0 || level > max(s.Usable, s.Bikes) || change*was.Change < 0 && !b.Preemption {
					continue
				}
				b.used[i] = plan.Visit{
					Station: was.Station + 1, Change: was.Change + change, Broken: was.Broken + broken,
				}
				tour.Visits = append(tour.Visits, plan.Visit{Station: i, Change: change, Broken: broken})
				b.extend(van, next, held+broken)
				tour.Visits, b.used[i] = tour.Visits[:len(tour.Visits)-1], was
			}
		}
	}
}

func tinyProblem(seed uint64) *plan.Rebalance {
	r := rand.New(rand.NewPCG(seed, 2))
	var p *plan.Rebalance
	switch seed % 4 {
	case 0:
		p = randomDemands(r, 4, 2)
		p.Vehicles, p.MaxVisits = p.Vehicles[:1], 1
	case 1:
		p = asCircuit(r, randomNight(r, 4, 1, 3))
		p.MaxVisits = 1
	case 2:
		p = randomNight(r, 3, 1, 3)
		p.MaxVisits = 2
	default:
		p = randomNight(r, 4, 2, 3)
		p.MaxVisits = 1
	}
	return p
}

func TestTinyProblemsEqualBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		p := tinyProblem(seed)
		tours, outcome := solve(t, p, solvers.Options{Seed: seed, Iterations: 60_000, Threads: 1})
		if got, want := rankOf(p, outcome), optimum(p); got != want {
			t.Errorf("seed %d: got %+v with %v, and the best is %+v", seed, got, tours, want)
		}
	}
}

func TestTinyShiftsEqualBruteForce(t *testing.T) {
	const problems = 90
	possible := 0
	for seed := range uint64(problems) {
		p := tinyProblem(seed/2*4 + 2 + seed%2) // the two kinds of night
		p = withShiftRules(rand.New(rand.NewPCG(seed, 4)), p)
		want := optimum(p)
		result, err := Solve(t.Context(), p, solvers.Options{Seed: seed, Iterations: 120_000, Threads: 1})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if math.IsInf(want.objective, 1) {
			if len(result.Warnings) != 1 {
				t.Errorf("seed %d has no valid plan, yet the warnings are %q", seed, result.Warnings)
			}
			continue
		}
		possible++
		if outcome, err := p.Check(result.Routes); err != nil || rankOf(p, outcome) != want {
			t.Errorf("seed %d: got %+v (%v) with %v, and the best is %+v",
				seed, rankOf(p, outcome), err, result.Routes, want)
		}
		if bound := shortfall.Bound(t.Context(), p); float64(bound) > want.objective {
			t.Errorf("seed %d: the shortfall bound is %d, and a plan leaves %v", seed, bound, want.objective)
		}
	}
	if possible < problems/2 || possible == problems {
		t.Errorf("%d of %d problems have a valid plan, which tests one side too little", possible, problems)
	}
}

func TestTinyNightsWithCurvesZonesAndATimeCostEqualBruteForce(t *testing.T) {
	const problems = 120
	working := 0
	for seed := range uint64(problems) {
		p := withCurvesZonesOrTimeCost(rand.New(rand.NewPCG(seed, 5)), tinyProblem(seed/2*4+2+seed%2))
		tours, outcome := solve(t, p, solvers.Options{Seed: seed, Iterations: 60_000, Threads: 1})
		if got, want := rankOf(p, outcome), optimum(p); got != want {
			t.Errorf("seed %d: got %+v with %v, and the best is %+v", seed, got, tours, want)
		}
		if bound := shortfall.Bound(t.Context(), p); bound > p.TotalLoss(outcome.Score) {
			t.Errorf("seed %d: the bound is %d, and a plan leaves %d", seed, bound, p.TotalLoss(outcome.Score))
		}
		working += min(len(tours), 1)
	}
	if working < problems/4 {
		t.Errorf("only %d of %d plans have any work", working, problems)
	}
}

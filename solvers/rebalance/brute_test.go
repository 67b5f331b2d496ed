package rebalance

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// bruteForce tries every plan of a problem with a visit limit, and lets the checker judge each.
type bruteForce struct {
	*plan.Rebalance
	tours []plan.Tour
	used  []plan.Visit // by station: what is taken so far, with Station counting the visits
	best  score
}

func scoreOf(o *plan.Outcome) score {
	return score{o.Score.Shortfall + int64(o.Score.BrokenLeft), int64(o.Score.Duration)}
}

func optimum(p *plan.Rebalance) score {
	b := bruteForce{
		Rebalance: p, tours: make([]plan.Tour, len(p.Vehicles)), used: make([]plan.Visit, len(p.Stations)),
		best: score{undone: math.MaxInt64},
	}
	b.begin(0)
	return b.best
}

func (b *bruteForce) begin(van int) {
	if van == len(b.tours) {
		if outcome, err := b.Check(b.tours); err == nil && scoreOf(outcome).beats(b.best) {
			b.best = scoreOf(outcome)
		}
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
	if load == tour.StartLoad || len(b.Depots) > 0 && len(tour.Visits) > 0 {
		b.begin(van + 1)
	}
	for i, s := range b.Stations {
		was := b.used[i]
		if was.Station == b.MaxVisits {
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
		if got, want := scoreOf(outcome), optimum(p); got != want {
			t.Errorf("seed %d: got %+v with %v, and the best is %+v", seed, got, tours, want)
		}
	}
}

package routing

import (
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// eachProblem calls check with an empty solution for many mixes of the features. Every other model has no table of legs.
func eachProblem(features tiny.Feature, check func(seed uint64, s *Solution)) {
	for seed := range uint64(200) {
		p := tiny.Problem(seed, 9, tiny.Feature(stir(seed+1)>>40)&features|tiny.Optional)
		compile := Compile
		if seed%2 == 1 {
			compile = Sketch
		}
		check(seed, NewSolution(compile(p), seed, 0))
	}
}

const everything = tiny.Breaks<<1 - 1

// mustAgree fails unless the checker accepts the solution and gives it the same score.
func mustAgree(t *testing.T, seed uint64, s *Solution) {
	t.Helper()
	outcome, err := s.Problem.Check(s.Trips(s.Routes))
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	want := outcome.Score
	if missed := float64(s.Missed)/s.WorthOfPriority - want.Missed; float64(want.Cost) != s.Cost || want.Vehicles != s.Used || max(missed, -missed) > 1e-6 {
		t.Fatalf("seed %d: score %+v, but the checker says %+v", seed, s.Score, want)
	}
}

func TestInsertionsCostWhatTheyPredict(t *testing.T) {
	applied := 0
	eachProblem(everything, func(seed uint64, s *Solution) {
		var in Insertion
		for job := range int32(len(s.Jobs)) {
			in.Reset(job, s.Missing[job], Infinite)
			if s.tryAll(&in); in.Units > 1 {
				s.divide(&in, s.AppendOpen(nil))
			}
			if in.Route == None {
				continue
			}
			want := s.Cost + in.Cost
			if s.Apply(&in); s.Cost != want {
				t.Fatalf("seed %d, job %d: cost %v, predicted %v", seed, job, s.Cost, want)
			}
			s.Commit()
			mustAgree(t, seed, s)
			applied++
		}
	})
	if applied < 1000 {
		t.Errorf("only %d insertions were tried", applied)
	}
}

// cheapestByChecker puts a job with at most one pickup in every place on the route, and asks the checker what each costs.
func cheapestByChecker(s *Solution, index, route int32) float64 {
	job, work, best := &s.Jobs[index], s.Work(route), Infinite
	for drop := range len(work) + 1 {
		for pickup := range drop + 1 {
			visits := slices.Insert(slices.Clone(work), drop, s.Visit(job.Drop, job.Units))
			if !s.OnBoard {
				visits = slices.Insert(visits, pickup, s.Visit(job.First, job.Units))
			}
			r := Route{Visits: slices.Concat([]Visit{{}}, visits, []Visit{{}})}
			if outcome, err := s.Problem.Check([]plan.Trip{s.Trip(route, &r)}); err == nil {
				best = min(best, float64(outcome.Score.Cost)-s.Routes[route].Cost)
			}
		}
	}
	return best
}

func TestInsertionFindsTheCheapestFeasiblePlace(t *testing.T) {
	eachProblem(everything&^(tiny.MultiPickup|tiny.Rough), func(seed uint64, s *Solution) {
		var in Insertion
		for job := range int32(len(s.Jobs)) {
			route := int32(s.Rand.Below(len(s.Routes)))
			in.Reset(job, s.Missing[job], Infinite)
			s.Try(&in, route)
			if want := cheapestByChecker(s, job, route); in.Cost != want {
				t.Fatalf("seed %d, job %d: cheapest insertion costs %v, found %v", seed, job, want, in.Cost)
			}
			if in.Route != None {
				s.Apply(&in)
				s.Commit()
			}
		}
	})
}

func TestEveryChangeKeepsThePlanValidAndCanBeUndone(t *testing.T) {
	eachProblem(everything, func(seed uint64, s *Solution) {
		for job := range int32(len(s.Jobs)) {
			s.Place(job, Infinite)
		}
		s.Commit()
		score, trips, missing := s.Score, s.Trips(s.Routes), slices.Clone(s.Missing)
		for range 3 {
			if s.Used == 0 {
				break
			}
			route := s.RandomRoute()
			if other := s.RandomRoute(); s.OnBoard && other != route {
				s.Cross(route, other)
			}
			before := s.Cost
			if s.Polish(route); s.Cost > before {
				t.Fatalf("seed %d: polishing raised the cost from %v to %v", seed, before, s.Cost)
			}
			mustAgree(t, seed, s)
			if jobs := s.JobsOn(route, nil); len(jobs) > 0 {
				s.Remove(route, jobs[s.Rand.Below(len(jobs))])
			}
			mustAgree(t, seed, s)
		}
		s.Undo()
		mustAgree(t, seed, s)
		if s.Score != score || len(s.Trips(s.Routes)) != len(trips) || !slices.Equal(s.Missing, missing) {
			t.Fatalf("seed %d: Undo left %+v, not %+v", seed, s.Score, score)
		}
		other := NewSolution(s.Model, seed, 1)
		if other.Adopt(trips); other.Score != score {
			t.Fatalf("seed %d: adopted trips score %+v, not %+v", seed, other.Score, score)
		}
	})
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	threads.SideBySide(2, func(index int) {
		if index == 1 {
			panic("broken")
		}
	})
}

package routing

import (
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// eachProblem calls check with an empty solution for many mixes of the features.
// Every other model has no table of legs, and every third has merged loads.
func eachProblem(features tiny.Feature, check func(seed uint64, s *Solution)) {
	for seed := range uint64(600) {
		p := tiny.Problem(seed, 9, tiny.Feature(mix(seed+1)>>40)&features|tiny.Optional)
		network := NewNetwork(p)
		if seed%2 == 1 {
			clear(network.table)
		}
		loads := network.Separate()
		if seed%3 == 0 {
			loads = network.Merge().Whole
		}
		s := NewSolution(network.Compile(loads), seed, 0)
		// No plan is valid before the goods of a vehicle under way are on its route.
		for job := range int32(len(s.Jobs)) {
			if s.isUnderway(job) {
				s.Place(job, Infinite)
			}
		}
		s.Commit()
		check(seed, s)
	}
}

func (m *Model) isUnderway(job int32) bool { return m.carrier[m.Jobs[job].Lines[0].Request] != None }

// mustAgree fails unless the checker accepts the solution and gives it the same score.
func mustAgree(t *testing.T, seed uint64, s *Solution) {
	t.Helper()
	outcome, err := s.Problem.Check(s.Trips(s.Routes))
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	want := outcome.Score
	missed, cost := float64(s.Missed)/s.WorthOfPriority-want.Missed, s.Cost
	for _, kind := range s.Kinds {
		cost += kind.homeCost
	}
	if float64(want.Cost) != cost || want.Vehicles != s.Used || max(missed, -missed) > 1e-6 {
		t.Fatalf("seed %d: score %+v, but the checker says %+v", seed, s.Score, want)
	}
}

func TestInsertionsCostWhatTheyPredict(t *testing.T) {
	applied := 0
	eachProblem(tiny.Everything, func(seed uint64, s *Solution) {
		var in Insertion
		for job := range int32(len(s.Jobs)) {
			if s.Missing[job] == 0 {
				continue
			}
			in.Reset(job, s.Missing[job], Infinite)
			s.tryAmong(&in, s.touchedFirst())
			if in.Units > 1 {
				s.divide(&in, s.AppendOpen(nil))
			}
			if in.Route == None {
				continue
			}
			want := s.Cost + in.Cost
			s.Apply(&in)
			if s.Cost != want {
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

// cheapestByChecker puts a job with at most one pickup in every place on
// the route, with and without a new loading, and asks the checker what each costs.
func cheapestByChecker(s *Solution, index, route int32) float64 {
	job, work, best := &s.Jobs[index], s.Work(route), Infinite
	alone := *s.Problem
	alone.Vehicles = alone.Vehicles[route : route+1]
	if !job.Allows(s.Routes[route].Kind) {
		return best
	}
	try := func(visits []Visit) {
		r := Route{Kind: s.Routes[route].Kind}
		s.lay(&r, visits)
		s.stow(&r) // to find which loadings take which goods
		if outcome, err := alone.Check([]plan.Trip{s.Trip(0, &r)}); err == nil {
			best = min(best, float64(outcome.Score.Cost)-r.Kind.homeCost-s.Routes[route].Cost)
		}
	}
	for drop := range len(work) + 1 {
		visits := slices.Insert(slices.Clone(work), drop, s.Visit(job.Drop, job.Units))
		try(visits)
		for pickup := 0; pickup <= drop && job.Source != AtStart; pickup++ {
			try(slices.Insert(slices.Clone(visits), pickup, s.Visit(s.collectionOf(job, 0).node, job.Units)))
		}
	}
	return best
}

func TestInsertionFindsTheCheapestFeasiblePlace(t *testing.T) {
	eachProblem(tiny.Everything&^(tiny.MultiPickup|tiny.Rough), func(seed uint64, s *Solution) {
		var in Insertion
		for job := range int32(len(s.Jobs)) {
			if s.Missing[job] == 0 {
				continue
			}
			route := int32(s.Rand.Below(len(s.Routes)))
			in.Reset(job, s.Missing[job], Infinite)
			s.Try(&in, route)
			if want := cheapestByChecker(s, job, route); in.Cost != want {
				t.Errorf("seed %d, job %d: cheapest insertion costs %v, found %v", seed, job, want, in.Cost)
			}
			if in.Route != None {
				s.Apply(&in)
				s.Commit()
			}
		}
	})
}

func TestEveryChangeKeepsThePlanValidAndCanBeUndone(t *testing.T) {
	eachProblem(tiny.Everything, func(seed uint64, s *Solution) {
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
			if other := s.RandomRoute(); other != route {
				s.Cross(route, other)
			}
			before := s.Cost
			s.Polish(route)
			if s.Cost > before {
				t.Fatalf("seed %d: polishing raised the cost from %v to %v", seed, before, s.Cost)
			}
			mustAgree(t, seed, s)
			if jobs := s.JobsOn(route, nil); len(jobs) > 0 {
				s.Remove(route, jobs[s.Rand.Below(len(jobs))])
			}
			if slices.ContainsFunc(s.Bank, s.isUnderway) {
				break
			}
			mustAgree(t, seed, s)
		}
		s.Undo()
		mustAgree(t, seed, s)
		if s.Score != score || len(s.Trips(s.Routes)) != len(trips) || !slices.Equal(s.Missing, missing) {
			t.Fatalf("seed %d: Undo left %+v, not %+v", seed, s.Score, score)
		}
		other := NewSolution(s.Model, seed, 1)
		other.Adopt(trips)
		if other.Score != score {
			t.Fatalf("seed %d: adopted trips score %+v, not %+v", seed, other.Score, score)
		}
	})
}

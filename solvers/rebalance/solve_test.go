package rebalance

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// street is a night with a depot at place 0 and a station every 100 s along a line.
// Each should end with 10 of 20 bikes.
func street(vans int, bikes ...plan.Load) *plan.Rebalance {
	p := &plan.Rebalance{StopTime: 60, TimePerBike: 10, Places: []plan.Place{{ID: "depot"}}}
	legs := make(table, len(bikes)+1)
	for from := range legs {
		for to := range legs {
			legs[from] = append(legs[from], int64(100*max(from-to, to-from)))
		}
	}
	for i, n := range bikes {
		p.Places = append(p.Places, plan.Place{ID: string(rune('A' + i))})
		p.Stations = append(p.Stations, plan.Station{
			Place: i + 1, Bikes: n, Usable: 20, Low: 10, High: 10, Priority: 1, Open: plan.Always(),
		})
	}
	for range vans {
		p.Vehicles = append(p.Vehicles, plan.Vehicle{Capacity: plan.Size{Room: 10}, Shift: plan.Window{Close: 10_000}})
	}
	p.Travel = legs
	return p
}

// busyNight has enough routes for threads to share them out.
func busyNight() *plan.Rebalance {
	p := randomNight(rand.New(rand.NewPCG(7, 7)), 150, 16, 12)
	p.Preemption = false
	return p
}

var quick = solvers.Options{Seed: 1, Iterations: 20_000, Threads: 1}

// scoreOf is the search's score of a plan for a problem without curves.
func scoreOf(o *plan.Outcome) score {
	return score{o.Score.Shortfall + int64(o.Score.BrokenLeft), int64(o.Score.Duration)}
}

func TestSpareVansStayAtHome(t *testing.T) {
	tours, outcome := solve(t, street(5, 15, 5, 18, 2), quick)
	if len(tours) != 1 || tours[0].Vehicle != 0 || scoreOf(outcome) != (score{0, 800 + 4*60 + 26*10}) {
		t.Errorf("got %+v, scoring %+v", tours, outcome.Score)
	}
}

func TestNothingToDo(t *testing.T) {
	if tours, _ := solve(t, street(1, 10, 10), solvers.Options{TimeLimit: time.Hour}); len(tours) != 0 {
		t.Errorf("got %+v", tours)
	}
}

func TestPreemptionParksBikes(t *testing.T) {
	p := street(1, 20, 10, 0)
	p.Stations[0].Open.Close, p.Stations[0].Bikes, p.Stations[2].Bikes, p.Stations[2].Usable = 1000, 30, 0, 40
	p.Stations[2].Low, p.Stations[2].High, p.Stations[2].Open.Open = 20, 20, 2000
	_, without := solve(t, p, quick)
	p.Preemption = true
	_, with := solve(t, p, solvers.Options{Iterations: 100_000, Threads: 1})
	if with.Score.Shortfall != 0 || without.Score.Shortfall != 20 {
		t.Errorf("shortfall is %d with preemption and %d without", with.Score.Shortfall, without.Score.Shortfall)
	}
}

func TestABreakByTimeWorkedCannotBeAvoidedByLeavingLate(t *testing.T) {
	const work = 800 + 4*60 + 26*10
	p := street(1, 15, 5, 18, 2)
	for after, want := range map[plan.Duration]plan.Duration{work: work, work - 1: work + 300} {
		p.Vehicles[0].Break = plan.Break{Length: 300, Start: plan.Always(), After: after}
		if _, outcome := solve(t, p, quick); outcome.Score.Shortfall != 0 || outcome.Score.Duration != want {
			t.Errorf("with a break after %d, the score is %+v", after, outcome.Score)
		}
	}
}

func TestSearchBeatsGreedy(t *testing.T) {
	p := busyNight()
	greedy, err := p.Check(Greedy(p))
	if err != nil {
		t.Fatal(err)
	}
	_, outcome := solve(t, p, solvers.Options{Iterations: 100_000, Threads: 2})
	if outcome.Score.Shortfall >= greedy.Score.Shortfall {
		t.Errorf("shortfall is %d, and greedy leaves %d", outcome.Score.Shortfall, greedy.Score.Shortfall)
	}
}

func TestSeedAndIterationsFixTheAnswer(t *testing.T) {
	for _, p := range []*plan.Rebalance{busyNight(), randomDemands(rand.New(rand.NewPCG(3, 3)), 60, 10)} {
		opts := solvers.Options{Seed: 5, Iterations: 30_000, Threads: 3}
		first, _ := solve(t, p, opts)
		again, _ := solve(t, p, opts)
		opts.Seed++
		other, _ := solve(t, p, opts)
		if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
			t.Errorf("the same seed must give the same tours, and another seed others:\n%v\n%v\n%v",
				first, again, other)
		}
	}
}

func TestReplayRepeatsATimedSearch(t *testing.T) {
	for _, p := range []*plan.Rebalance{busyNight(), randomDemands(rand.New(rand.NewPCG(3, 3)), 20, 10)} {
		for threads := 1; threads <= 3; threads += 2 {
			opts := solvers.Options{Seed: 2, TimeLimit: 100 * time.Millisecond, Threads: threads}
			timed, err := Solve(t.Context(), p, opts)
			if err != nil {
				t.Fatal(err)
			}
			again, _ := solve(t, p, solvers.Options{Seed: 2, Replay: timed.Trace})
			if !reflect.DeepEqual(again, timed.Routes) {
				t.Errorf("%d threads: replay gives\n%v, not\n%v", threads, again, timed.Routes)
			}
		}
	}
}

func TestCancellingKeepsTheBestPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := busyNight()
	var reported solvers.Progress
	result, err := Solve(ctx, p, solvers.Options{Iterations: 200_000, Threads: 2, Progress: func(now solvers.Progress) {
		if now.Done >= 0.2 && ctx.Err() == nil {
			reported = now
			cancel()
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := p.Check(result.Routes)
	if err != nil || len(result.Routes) == 0 || float64(scoreOf(outcome).undone) > reported.Undone {
		t.Errorf("got %+v (%v) after a report of %+v", outcome.Score, err, reported)
	}
}

func TestImpossibleProblemsAreRefused(t *testing.T) {
	for cause, change := range map[string]func(*plan.Rebalance){
		"no vehicles":                  func(p *plan.Rebalance) { p.Vehicles = nil },
		"2 more must be picked up":     func(p *plan.Rebalance) { p.Stations[0].Bikes += 2 },
		"1 more must be dropped off":   func(p *plan.Rebalance) { p.Stations[0].Bikes-- },
		"takes 3 visits":               func(p *plan.Rebalance) { p.Vehicles[0].Capacity.Room, p.MaxVisits = 3, 2 },
		"visits that each move 5 to 6": func(p *plan.Rebalance) { p.Vehicles[0].Capacity.Room, p.MinMove = 6, 5 },
		"no vehicle holds anything":    func(p *plan.Rebalance) { p.Vehicles[0].Capacity.Room = 0 },
		"the starting load is 11": func(p *plan.Rebalance) {
			p.Circuit, p.StartLoad = true, new(plan.Load(11))
		},
		"has a quantity of 1099511627776,": func(p *plan.Rebalance) { p.Stations[0].Bikes = 1 << 40 },
		"the vehicles together hold 10": func(p *plan.Rebalance) {
			p.Stations[0].Bikes, p.Depots = 2, []plan.Depot{{Spare: plan.Unlimited}}
		},
	} {
		p := street(1, 18, 2)
		p.Complete = true
		change(p)
		var refusal *plan.InputError
		_, err := Solve(t.Context(), p, quick)
		if !errors.As(err, &refusal) || !strings.Contains(refusal.Cause, cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

func TestAnUnsolvedProblemIsFlagged(t *testing.T) {
	p := street(1, 18, 2)
	p.Complete, p.Vehicles[0].Shift.Close = true, 300
	if result, err := Solve(t.Context(), p, quick); err != nil || len(result.Warnings) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestReasons(t *testing.T) {
	for _, c := range []struct {
		want   plan.Reason
		detail string
		change func(p *plan.Rebalance, last *plan.Station)
	}{
		{plan.NoTime, "bikes short: the shifts", func(p *plan.Rebalance, _ *plan.Station) {
			p.Vehicles[0].Shift.Close = 600
		}},
		{plan.NoBikes, "8 bikes short: no station", func(p *plan.Rebalance, _ *plan.Station) {
			p.Stations[0].Bikes = 10
		}},
		{plan.NoRoom, "1 bike too many", func(p *plan.Rebalance, s *plan.Station) {
			p.Stations[0].Bikes, s.Bikes = 10, 11
		}},
		{plan.Closed, "closed", func(_ *plan.Rebalance, s *plan.Station) {
			s.Open.Close = 199
		}},
		{plan.OutOfReach, "home again", func(p *plan.Rebalance, _ *plan.Station) {
			p.Vehicles[0].Shift.Close = 400
		}},
		{plan.OutOfReach, "home again", func(p *plan.Rebalance, _ *plan.Station) {
			p.Vehicles[0].MaxDistance = 1000
		}},
		{plan.Restricted, "priority", func(p *plan.Rebalance, s *plan.Station) {
			p.Stations[0].Priority, s.Priority = 0, 0
		}},
		{plan.Restricted, "min_move", func(p *plan.Rebalance, s *plan.Station) {
			p.Stations[0].Bikes, s.Bikes, p.MinMove = 11, 9, 4
		}},
		{plan.Restricted, "max_visits", func(p *plan.Rebalance, _ *plan.Station) {
			p.Vehicles[0].Capacity.Room, p.MaxVisits = 3, 1
		}},
	} {
		p := street(1, 18, 2)
		c.change(p, &p.Stations[1])
		_, outcome := solve(t, p, quick)
		all := Reasons(p, outcome)
		if len(all) == 0 {
			t.Fatalf("%s: nothing is unserved", c.want)
		}
		if got := all[len(all)-1]; got.ID != "B" || got.Reason != c.want || !strings.Contains(got.Detail, c.detail) {
			t.Errorf("want %s (%s), got %+v", c.want, c.detail, got)
		}
	}
}

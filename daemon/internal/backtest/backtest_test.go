package backtest

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
	"github.com/nighthaul/nighthaul/solvers"
)

// town has two stations of 20 docks, half full. Its history begins on Monday 3 March 2031, and riders gives
// for each day how many ride from home to work at 08:00 and back at 21:00; the other way if negative.
func town(riders ...int) Test {
	var b usage.Builder
	for day, n := range riders {
		from, to := b.Station("home", ""), b.Station("work", "")
		if n < 0 {
			from, to, n = to, from, -n
		}
		for i := range n {
			leaves := time.Date(2031, 3, 3+day, 8, 0, i, 0, time.UTC)
			b.AddTrip(usage.TripEnd{Station: from, Time: leaves},
				usage.TripEnd{Station: to, Time: leaves.Add(20 * time.Minute)}, "")
			b.AddTrip(usage.TripEnd{Station: to, Time: leaves.Add(13 * time.Hour)},
				usage.TripEnd{Station: from, Time: leaves.Add(13*time.Hour + 20*time.Minute)}, "")
		}
	}
	t := Test{Spec: night.Spec{Job: configs.DefaultJob(plan.KindRebalance), Zone: time.UTC}, History: b.History()}
	t.Spec.Job.Vehicles = []configs.Vehicle{configs.DefaultVehicle()}
	for i, id := range []string{"home", "work"} {
		t.Spec.Inputs.Stations = append(t.Spec.Inputs.Stations, record.Station{
			ID: id, Position: &plan.Position{Lat: 60 + float64(i)/100, Lon: 10},
			Bikes: new(plan.Load(10)), Capacity: new(plan.Load(20)),
		})
	}
	t.Plan = func(ctx context.Context, spec night.Spec) (plan.Plan, error) {
		problem, err := night.Prepare(ctx, spec)
		if err != nil {
			return plan.Plan{}, err
		}
		return problem.Routes(ctx, solvers.Options{Iterations: 5000, Threads: 1})
	}
	return t
}

func mustRun(t *testing.T, test Test) Result {
	t.Helper()
	result, err := test.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestDemandSavesTheRidersThatTheFillLoses(t *testing.T) {
	result := mustRun(t, town(slices.Repeat([]int{14}, 11)...))
	if len(result.Nights) != 3 || result.Nights[0].Date != "2031-03-10" || result.Source != "trips" {
		t.Fatalf("got %+v", result)
	}
	// Four find no bike at home, so only ten reach work, which then has room for them and bikes for all.
	first := result.Nights[0]
	if first.NoVans != 4 || first.Fill != 4 || first.FillDistanceM != 0 || first.DemandDistanceM == 0 {
		t.Errorf("the first night is %+v", first)
	}
	if total := result.Total(); total.Demand != 0 {
		t.Errorf("the total is %+v", total)
	}
}

func TestCountsAreScoredWithTheRidersThatTheyHide(t *testing.T) {
	// Sixteen want to ride to work from 07:00, and back from 16:00. On most days home had only ten bikes for them.
	test, b := town(), new(usage.Builder)
	for day := range 18 {
		start := 10 + 8*(day%3/2)
		home := start
		for quarter := range 96 {
			at := time.Date(2031, 3, 3+day, 0, 15*quarter, 0, 0, time.UTC)
			b.AddCount(b.Station("home", ""), at, home, 20-home)
			b.AddCount(b.Station("work", ""), at, 20-home, home)
			if hour := quarter / 4; hour >= 7 && hour < 11 {
				home = max(home-1, 0)
			} else if hour >= 16 && hour < 20 {
				home = min(home+1, start)
			}
		}
	}
	test.History, test.From, test.Nights = b.History(), "2031-03-17", 1
	// The counts of that day show ten riders, so taken as they are, the fill would turn nobody away.
	if result := mustRun(t, test); result.Source != "counts" || result.Total().Fill <= result.Total().Demand {
		t.Errorf("got %+v", result)
	}
}

func TestTheDayThatIsScoredIsNotLearnedFrom(t *testing.T) {
	test := town(append(slices.Repeat([]int{14}, 8), slices.Repeat([]int{-14}, 30)...)...)
	test.From, test.Nights = "2031-03-10", 1
	// The van takes the bikes home as ever, and on that morning eight find none at work.
	if n := mustRun(t, test).Nights[0]; n.Demand != 8 || n.NoVans != 4 {
		t.Errorf("got %+v", n)
	}
}

func TestVansGoOutOnlyOnTheNightsOfTheSchedule(t *testing.T) {
	test := town(slices.Repeat([]int{14}, 11)...)
	test.Spec.Job.Schedule = "30 21 * * 2"
	// Every night, Monday's demand and Tuesday's fill would each send the van out.
	if nights := mustRun(t, test).Nights; nights[0].DemandDistanceM != 0 || nights[1].FillDistanceM == 0 {
		t.Errorf("got %+v", nights)
	}
}

func TestNightsThatTheHistoryLacksAreNamed(t *testing.T) {
	result := mustRun(t, town(14, 14, 14, 14, 14, 14, 14, 14, 14, 0, 0, 14, 14, 14))
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "(2, the first on 2031-03-11)") {
		t.Errorf("got %+v", result)
	}
}

func TestABacktestSaysWhatItLacks(t *testing.T) {
	late, misspelt := town(14, 14, 14), town(14, 14, 14)
	late.From, misspelt.From = "2031-04-01", "monday"
	for want, test := range map[string]Test{
		"has no history": town(), "too short": town(14, 14, 14), "runs from 2031-03-03 to 2031-03-05, so": late,
		"is not a date": misspelt,
	} {
		_, err := test.Run(t.Context())
		if mistake, ok := errors.AsType[*plan.InputError](err); !ok || !strings.Contains(mistake.Cause, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAStoppedBacktestKeepsItsNights(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	test := town(slices.Repeat([]int{14}, 14)...)
	test.Progress = func(done float64) {
		if done > 0.3 {
			stop()
		}
	}
	if result, err := test.Run(ctx); err != nil || len(result.Nights) != 2 {
		t.Errorf("got %+v and %v", result, err)
	}
}

func TestARiderWhoFindsNoDockRidesOnToTheNearest(t *testing.T) {
	stations := town().Spec.Inputs.Stations
	c := city{network: newNetwork(stations), bikes: []int{19, 5}}
	if lost := c.ride(step{changes: [][3]int{{4}, {}}}); lost != 3 || !slices.Equal(c.bikes, []int{20, 8}) {
		t.Errorf("%d are turned away, leaving %v", lost, c.bikes)
	}
}

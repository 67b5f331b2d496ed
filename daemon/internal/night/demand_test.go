package night

import (
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// commuterSpec has three half-full stations. On each of the last 14 mornings, 16 rode from home to work.
// Nothing is known of the station new.
func commuterSpec(t *testing.T, change func(*Spec)) Spec {
	t.Helper()
	spec := bikeSpec()
	spec.Job.Rebalance.Demand, spec.Now = true, time.Date(2026, 12, 21, 21, 30, 0, 0, oslo)
	spec.Inputs.Stations = []record.Station{station("home", 1, 10), station("work", 2, 10), station("new", 3, 10)}
	var b usage.Builder
	for day := range 14 {
		for i := range 16 {
			leaves := time.Date(2026, 12, 21-day, 8, i, 0, 0, oslo)
			b.AddTrip(usage.TripEnd{Station: b.Station("home", ""), Time: leaves},
				usage.TripEnd{Station: b.Station("work", ""), Time: leaves.Add(10 * time.Minute)}, "")
		}
	}
	change(&spec)
	var err error
	spec.Forecast, err = spec.Learn(b.History(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func TestBikesGoWhereRidersWillNeedThem(t *testing.T) {
	_, p := solve(t, commuterSpec(t, func(*Spec) {}))
	home, work, fresh, s := p.Stations[0], p.Stations[1], p.Stations[2], p.Summary
	if home.After != 16 || work.After != 4 || fresh.After != 10 {
		t.Errorf("the levels are %d, %d and %d", home.After, work.After, fresh.After)
	}
	if *s.TurnedAwayBefore != 12 || *s.TurnedAwayAfter != 0 || *s.TurnedAwayBound != 0 || *s.ShortfallBound != 0 {
		t.Errorf("riders turned away go from %v to %v", *s.TurnedAwayBefore, *s.TurnedAwayAfter)
	}
	if home.Low != 16 || home.High != 20 || work.Low != 0 || work.High != 4 || s.ShortfallBefore != 12 {
		t.Errorf("the bands are %+v and %+v, and the shortfall %d", home, work, s.ShortfallBefore)
	}
	if home.Riders.Before != (plan.TurnedAway{NoBike: 6}) || work.Riders.Before != (plan.TurnedAway{NoDock: 6}) {
		t.Errorf("the riders are %+v and %+v", home.Riders, work.Riders)
	}
	if fresh.Riders != nil || p.Demand.OnFill != 1 || !warns(p, "too little history (1 of 3)") {
		t.Errorf("the new station has %+v, and the warnings are %q", fresh.Riders, p.Warnings)
	}
}

func TestAUsersLimitsHoldAgainstDemand(t *testing.T) {
	_, p := solve(t, commuterSpec(t, func(s *Spec) {
		s.Inputs.Stations[0].Max, s.Inputs.Stations[1].Min = new(plan.Load(13)), new(plan.Load(8))
	}))
	if home, work := p.Stations[0], p.Stations[1]; home.After > 13 || home.High != 13 || work.After != 8 {
		t.Errorf("got %+v and %+v", home, work)
	}
	if after := *p.Summary.TurnedAwayAfter; after != float64(16-p.Stations[0].After+4) {
		t.Errorf("%v riders are turned away: the limits must not count as riders", after)
	}
}

func TestPriorityDecidesWhoGetsScarceBikes(t *testing.T) {
	for priority, want := range map[int64]plan.Load{0: 4, 5: 16} {
		_, p := solve(t, commuterSpec(t, func(s *Spec) {
			s.Inputs.Stations = []record.Station{station("home", 1, 10), station("new", 3, 6)}
			s.Inputs.Stations[0].Priority, s.Inputs.Stations[1].Target = &priority, new(plan.Load(12))
		}))
		if got := p.Stations[0].After; got != want {
			t.Errorf("with a priority of %d, home ends with %d bikes, want %d", priority, got, want)
		}
	}
}

func TestTheHorizonEndsWhereTheJobSays(t *testing.T) {
	for want, change := range map[string]func(*configs.Job){
		"Tue 22:00": func(j *configs.Job) { j.Schedule = "30 21 24 12 *" },
		"Wed 22:00": func(j *configs.Job) { j.Schedule = "30 21 * * 1,3" },
		"Tue 07:00": func(j *configs.Job) { j.Rebalance.Horizon = time.Hour },
	} {
		_, p := solve(t, commuterSpec(t, func(s *Spec) { change(&s.Job) }))
		if got := p.Demand.Until.Format("Mon 15:04"); got != want || (len(p.Routes) == 0) != (want == "Tue 07:00") {
			t.Errorf("riders are counted until %s, want %s, and there are %d routes", got, want, len(p.Routes))
		}
	}
}

func TestWithoutHistoryDemandPlansAsTheFillDoes(t *testing.T) {
	spec := bikeSpec()
	_, want := solve(t, spec)
	spec.Job.Rebalance.Demand = true
	spec.Forecast, _ = spec.Learn(usage.History{}, nil)
	_, p := solve(t, spec)
	if p.Summary.ShortfallAfter != want.Summary.ShortfallAfter || p.Summary.Moved != want.Summary.Moved ||
		p.Demand != nil || p.Summary.CountsRiders() || !warns(p, "all 3 stations aim at the fill") {
		t.Errorf("got %+v with %q, want %+v", p.Summary, p.Warnings, want.Summary)
	}
}

func TestAVanDoesNotDriveFarForAlmostNothing(t *testing.T) {
	spec := bikeSpec()
	spec.Inputs.Stations = []record.Station{station("a", 30, 13), station("b", 31, 7)}
	if _, p := solve(t, spec); len(p.Routes) != 0 || reasons(p)["a"] != plan.NotWorth {
		t.Errorf("got %+v, leaving %v", p.Summary, reasons(p))
	}
	spec.Job.Rebalance.MinWorth = 0
	if _, p := solve(t, spec); p.Summary.ShortfallAfter != 0 {
		t.Errorf("with no least worth, got %+v", p.Summary)
	}
}

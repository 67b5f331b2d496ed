package night

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func TestAStopTakesTimeForEachUnit(t *testing.T) {
	spec := goodsSpec(request("many", "A", "B", 18), request("one", "A", "C", 1))
	spec.Job.Transfer.TimePerUnit = time.Minute
	spec.Inputs.Sites[0].SecondsPerUnit = new(10.0)
	_, p := solve(t, spec)
	got := map[string]time.Duration{}
	for _, stop := range p.Routes[0].Stops {
		if stop.Kind == plan.VisitStop {
			got[stop.Site] += stop.Depart.Sub(stop.Start) - spec.Job.Transfer.ServiceTime
		}
	}
	want := map[string]time.Duration{"A": 190 * time.Second, "B": 18 * time.Minute, "C": time.Minute}
	if !maps.Equal(got, want) {
		t.Errorf("handling took %v, want %v", got, want)
	}
}

// longNight is about seven hours of work of either kind for one vehicle, on a shift of ten.
func longNight(kind plan.Kind, rest configs.Break) Spec {
	spec := Spec{Job: jobWith(kind, "20:00-06:00"), Zone: oslo, Date: "2026-12-21"}
	spec.Job.Vehicles[0].Count, spec.Job.Vehicles[0].Break = 1, &rest
	spec.Job.Transfer.ServiceTime, spec.Job.Rebalance.StopTime = 30*time.Minute, 28*time.Minute
	for i := range 12 {
		id := fmt.Sprint("S", i)
		if kind == plan.KindRebalance {
			spec.Inputs.Stations = append(spec.Inputs.Stations, station(id, float64(i)/4, plan.Load(i%2*20)))
			continue
		}
		spec.Inputs.Sites = append(spec.Inputs.Sites, record.Site{ID: id, Position: north(float64(i) / 2)})
		if i > 0 {
			spec.Inputs.Requests = append(spec.Inputs.Requests, request(id, "S0", id, 1))
		}
	}
	return spec
}

func TestALongRouteHasItsBreak(t *testing.T) {
	const after = 4*time.Hour + 30*time.Minute
	for _, kind := range []plan.Kind{plan.KindRebalance, plan.KindTransfer} {
		for _, between := range []configs.Span{{From: 20 * 3600, To: 6 * 3600}, {From: 22 * 3600, To: 2 * 3600}} {
			_, p := solve(t, longNight(kind, configs.Break{Length: 45 * time.Minute, Between: between, After: after}))
			stops := p.Routes[0].Stops
			at := slices.IndexFunc(stops, func(s plan.Stop) bool { return s.Kind == plan.BreakStop })
			if at < 0 || len(p.Unserved) > 0 || len(p.Warnings) > 0 {
				t.Fatalf("%s, %s: break at %d, unserved %v, warnings %v", kind, between, at, p.Unserved, p.Warnings)
			}
			before, later := stops[at].Start.Sub(stops[0].Start), stops[len(stops)-1].Depart.Sub(stops[at].Depart)
			if max(before, later) > after {
				t.Errorf("%s, %s: %s before the break and %s after it", kind, between, before, later)
			}
		}
	}
}

func TestALongRouteThatLeavesAfterItsBreakIsNamed(t *testing.T) {
	rest := configs.Break{Length: 45 * time.Minute, Between: configs.Span{From: 22 * 3600, To: 2 * 3600}}
	for _, kind := range []plan.Kind{plan.KindRebalance, plan.KindTransfer} {
		_, p := solve(t, longNight(kind, rest))
		if len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], "with no break, because it leaves at 22:45") {
			t.Errorf("%s: warnings %q", kind, p.Warnings)
		}
	}
}

func TestUrgencyDecidesBetweenEqualPriorities(t *testing.T) {
	now := time.Date(2026, 12, 21, 21, 0, 0, 0, oslo)
	due := func(day int) func(*record.Request) {
		return func(r *record.Request) {
			r.DeliverBefore = &record.Moment{Instant: time.Date(2026, 12, day, 6, 0, 0, 0, oslo)}
		}
	}
	waited := func(d time.Duration) func(*record.Request) {
		return func(r *record.Request) { r.Arrived = now.Add(-d) }
	}
	for name, c := range map[string]struct {
		// The vehicle has time for the far request, or for all the near ones, which cost less.
		far, near func(*record.Request)
		nearCount int
		schedule  string
		farGoes   bool
	}{
		"nothing to tell them apart":      {far: due(30), near: due(31), nearCount: 1},
		"last night":                      {far: due(22), near: due(31), nearCount: 1, farGoes: true},
		"last night against several":      {far: due(22), near: due(31), nearCount: 5, farGoes: true},
		"last night against an old one":   {far: due(22), near: waited(900 * time.Hour), nearCount: 1, farGoes: true},
		"one more night":                  {far: due(23), near: due(31), nearCount: 1},
		"the schedule has no further one": {due(23), due(31), 1, "0 21 * * mon,fri", true},
		"older by a second": {far: waited(2 * time.Second), near: waited(time.Second),
			nearCount: 1, farGoes: true},
		"a week old against two new ones": {far: waited(7 * 24 * time.Hour), near: waited(0),
			nearCount: 2, farGoes: true},
		"a higher priority still goes first": {
			far: due(22), near: func(r *record.Request) { r.Priority = new(int64(2)) }, nearCount: 1,
		},
	} {
		t.Run(name, func(t *testing.T) {
			spec := goodsSpec(request("far", "A", "C", 10))
			c.far(&spec.Inputs.Requests[0])
			for i := range c.nearCount {
				near := request(fmt.Sprint("near", i), "A", "B", 1)
				c.near(&near)
				spec.Inputs.Requests = append(spec.Inputs.Requests, near)
			}
			spec.Job, spec.Now = jobWith(plan.KindTransfer, "22:00-23:15"), now
			spec.Job.Schedule, spec.Job.Vehicles[0].Count = c.schedule, 1
			spec.Job.Vehicles[0].Depot = configs.Depot{Site: "A"}
			spec.Job.Vehicles[0].EndDepot = spec.Job.Vehicles[0].Depot
			_, p := solve(t, spec)
			got := delivered(p)
			if (got["far A>C"] > 0) != c.farGoes || (got["near0 A>B"] > 0) == c.farGoes {
				t.Errorf("delivered %v", got)
			}
		})
	}
}

package sp

import (
	"reflect"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

func score(t *testing.T, p *plan.Transfer, trips []plan.Trip) plan.Score {
	t.Helper()
	outcome, err := p.Check(trips)
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Score
}

func TestImprovesOnTheSearchAndReplays(t *testing.T) {
	highstest.Require(t)
	improved := 0
	for seed, features := range []tiny.Feature{
		tiny.OnBoard, tiny.OnBoard | tiny.Mixed, tiny.OnBoard | tiny.Windows | tiny.Fewest,
		tiny.Windows | tiny.MultiPickup | tiny.Breaks,
		tiny.Split | tiny.MultiPickup | tiny.Shared, tiny.Windows | tiny.Mixed,
	} {
		p := tiny.Problem(uint64(seed), 30, features|tiny.Optional)
		opts := solvers.Options{Iterations: 150, Threads: 1, Seed: 1}
		searched, _ := transfer.Solve(t.Context(), p, opts)
		result, err := Solve(t.Context(), p, opts)
		if err != nil || len(result.Warnings) > 0 {
			t.Fatalf("features %b: %v, %v", features, err, result.Warnings)
		}
		switch order := tiny.Compare(p, score(t, p, result.Routes), score(t, p, searched.Routes)); {
		case order > 0:
			t.Errorf("features %b: worse than the search", features)
		case order < 0:
			improved++
			opts.Replay = result.Trace
			if again, _ := Solve(t.Context(), p, opts); !reflect.DeepEqual(again.Routes, result.Routes) {
				t.Errorf("features %b: the replay differs", features)
			}
		}
	}
	if improved == 0 {
		t.Error("set partitioning never improved on a short search")
	}
}

func TestWithoutHiGHSWarns(t *testing.T) {
	p := tiny.Problem(1, 5, tiny.Optional)
	result, err := solve(t.Context(), p, solvers.Options{Iterations: 20, Threads: 1}, false)
	if err != nil || score(t, p, result.Routes).Vehicles == 0 || len(result.Warnings) != 1 ||
		!strings.Contains(result.Warnings[0], "no HiGHS") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAVehicleUnderWayMayOnlyDriveHome(t *testing.T) {
	p := tiny.Problem(1, 2, tiny.Optional)
	v := p.Vehicles[0]
	v.Shift.Close, v.Capacity.Room, v.FixedCost = plan.Unlimited, 100, 1000
	p.Vehicles = []plan.Vehicle{v, v, v}
	idle := &p.Vehicles[2]
	idle.Group, idle.Start, idle.Underway = 1, 1, &plan.Underway{}
	serving := func(vehicle int, requests ...int) plan.Trip {
		trip := plan.Trip{Vehicle: vehicle}
		for _, r := range requests {
			units := p.Requests[r].Quantity()
			trip.Actions = append(trip.Actions,
				plan.Action{Request: r, Change: units}, plan.Action{Request: r, Change: -units})
		}
		return trip
	}
	apart, together := []plan.Trip{serving(0, 0), serving(1, 1)}, []plan.Trip{serving(0, 0, 1)}
	routes, best := newPool(p), relax.Proof{}
	routes.add(together[0], score(t, p, together).Cost-score(t, p, nil).Cost)
	best.Offer(p, apart)

	ctx, run := stage.Begin(t.Context(), solvers.Options{Iterations: 1})
	defer run.End()
	_, err := partition(ctx, highstest.Open(t), routes, &best, run)
	if err != nil || !reflect.DeepEqual(best.Trips, together) {
		t.Errorf("got %+v, %v", best.Trips, err)
	}
}

func TestPoolKeepsTheCheapestOrder(t *testing.T) {
	p := tiny.Problem(1, 3, tiny.OnBoard)
	trip := func(requests ...int) (trip plan.Trip) {
		for _, r := range requests {
			trip.Actions = append(trip.Actions, plan.Action{Request: r, Change: -p.Requests[r].Quantity()})
		}
		return trip
	}
	routes := newPool(p)
	routes.add(trip(0, 1), 9)
	routes.add(trip(1, 0), 7)
	routes.add(trip(0, 1), 8)
	routes.add(trip(0, 2), 1)
	kept := routes.routes[routes.keyOf(trip(0, 1))]
	if len(routes.routes) != 2 || kept.cost != 7 || !reflect.DeepEqual(kept.trip, trip(1, 0)) {
		t.Errorf("kept %+v among %d routes", kept, len(routes.routes))
	}
}

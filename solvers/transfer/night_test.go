package transfer_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/ils"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// road is travel between points on a line, at one unit of distance for each of time.
type road []int

func (r road) Leg(from, to int) plan.Leg {
	length := max(r[from]-r[to], r[to]-r[from])
	return plan.Leg{Distance: plan.Distance(length), Duration: plan.Duration(length)}
}

// night returns a problem with no requests and so many vans of capacity
// 10, based at the first point, on a shift of 1000.
func night(vans int, points ...int) *plan.Transfer {
	p := &plan.Transfer{Travel: road(points)}
	for i := range points {
		p.Sites = append(p.Sites, plan.Site{Place: plan.Place{ID: fmt.Sprint("S", i)}, Open: plan.Always(), Service: 5})
	}
	for i := range vans {
		p.Vehicles = append(p.Vehicles, plan.Vehicle{
			Name: fmt.Sprint("van-", i+1), Shift: plan.Window{Close: 1000}, PerDistance: 1,
			Capacity: plan.Size{Room: 10, Weight: plan.Unlimited, Volume: plan.Unlimited},
		})
	}
	return p
}

// ask adds a request, which the caller may change until it adds the next.
func ask(p *plan.Transfer, from, to int, quantity plan.Load) *plan.Request {
	p.Requests = append(p.Requests, plan.Request{
		ID: fmt.Sprint("R", len(p.Requests)+1), To: to, Window: plan.Always(), Priority: 1,
		Lines: []plan.Line{{From: from, Window: plan.Always(), Quantity: quantity, Unit: plan.Size{Room: 1}}},
	})
	return &p.Requests[len(p.Requests)-1]
}

func solve(t *testing.T, p *plan.Transfer) []plan.Trip {
	t.Helper()
	result, err := transfer.Solve(t.Context(), p, solvers.Options{Iterations: 3000, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result.Routes
}

// expect solves the problem, and fails unless exactly the given requests are unserved, for the given reasons.
func expect(t *testing.T, p *plan.Transfer, unserved map[string]plan.Reason) *plan.Outcome {
	t.Helper()
	trips := solve(t, p)
	var got map[string]plan.Reason
	for _, u := range transfer.Reasons(p, trips) {
		if got == nil {
			got = map[string]plan.Reason{}
		}
		got[u.ID] = u.Reason
		if u.Detail == "" {
			t.Errorf("%s has no detail", u.ID)
		}
	}
	if !reflect.DeepEqual(got, unserved) {
		t.Errorf("unserved: got %v, want %v", got, unserved)
	}
	return check(t, p, trips)
}

func TestNoVehiclesIsAnInputError(t *testing.T) {
	p := night(0, 0, 10)
	ask(p, 0, 1, 1)
	for _, m := range methods {
		if _, err := m.solve(t.Context(), p, solvers.Options{}); !errors.As(err, new(*plan.InputError)) {
			t.Errorf("%s: got %v", m.name, err)
		}
	}
}

func TestILSRefusesGoodsWithoutAPickup(t *testing.T) {
	if _, err := ils.Solve(
		t.Context(),
		tiny.Problem(1, 3, tiny.OnBoard),
		solvers.Options{},
	); !errors.As(
		err,
		new(*plan.InputError),
	) {
		t.Errorf("got %v", err)
	}
}

func TestNoRequestsGiveNoRoutes(t *testing.T) {
	for _, m := range methods {
		if result, err := m.solve(t.Context(), night(2, 0), solvers.Options{}); err != nil || len(result.Routes) > 0 {
			t.Errorf("%s: got %v, %v", m.name, result.Routes, err)
		}
	}
}

func TestTheOnlyStopIsAtTheDepot(t *testing.T) {
	p := night(1, 0)
	ask(p, 0, 0, 3)
	if score := expect(t, p, nil).Score; score.Vehicles != 1 || score.Distance != 0 || score.Duration != 5 {
		t.Errorf("got %+v, want one stop and no driving", score)
	}
}

func TestEveryLegIsLongerThanTheShift(t *testing.T) {
	p := night(2, 0, 2000, plan.NoRoad)
	ask(p, 0, 1, 1)
	ask(p, 2, 1, 1).Split = true
	if score := expect(
		t,
		p,
		map[string]plan.Reason{"R1": plan.ImpossibleAlone, "R2": plan.ImpossibleAlone},
	).Score; score.Vehicles != 0 {
		t.Errorf("got %+v, want an empty plan", score)
	}
}

func TestABreakMayStartAtADeadline(t *testing.T) {
	p := night(1, 0, 100)
	p.Sites[0].Service, p.Sites[1].Service = 0, 0
	p.Vehicles[0].Break = plan.Break{Length: 30, Start: plan.Window{Open: 100, Close: 100}}
	ask(p, 0, 1, 1).Window = plan.Window{Close: 100}
	calls := expect(t, p, nil).Timetables[0].Calls
	if len(calls) != 5 || calls[2].Kind != plan.VisitStop || calls[3].Kind != plan.BreakStop {
		t.Errorf("got %+v, want the delivery and then the break", calls)
	}
}

func TestAnIdleVehicleTakesWhatIsLeftHoweverDear(t *testing.T) {
	p := night(2, 0, 450, -450)
	p.Vehicles[1].Group, p.Vehicles[1].FixedCost = 1, 1e12
	ask(p, 0, 1, 1).Priority = 1000
	ask(p, 0, 2, 1).Priority = 0
	expect(t, p, nil)
}

func TestPriorityDecidesWhatIsLeft(t *testing.T) {
	p := night(1, 0, 480, -30, -40)
	ask(p, 0, 1, 1).Priority = 3
	ask(p, 0, 2, 1)
	ask(p, 0, 3, 1)
	expect(t, p, map[string]plan.Reason{"R2": plan.FleetFull, "R3": plan.FleetFull})
}

func TestALoadLargerThanEveryVehicleIsSplitOrNamed(t *testing.T) {
	p := night(1, 0, 50)
	ask(p, 0, 1, 35).Split = true
	ask(p, 0, 1, 11)
	ask(p, 0, 1, 5)
	if distance := expect(t, p, map[string]plan.Reason{"R2": plan.TooLarge}).Score.Distance; distance != 400 {
		t.Errorf("drove %d, want four round trips of 100", distance)
	}
}

func TestLoadsAreSplitOnlyWhereThatSaves(t *testing.T) {
	for loads, wantActions := range map[int]int{2: 4, 3: 8} {
		p := night(2, 0, 100)
		for range loads {
			ask(p, 0, 1, 6).Split = true
		}
		trips, actions := solve(t, p), 0
		for _, trip := range trips {
			actions += len(trip.Actions)
		}
		if distance := check(t, p, trips).Score.Distance; distance != 400 || actions != wantActions {
			t.Errorf("%d loads: drove %d with %d actions, want 400 with %d", loads, distance, actions, wantActions)
		}
	}
}

func TestEachReason(t *testing.T) {
	p := night(1, 0, 100, 200, 300)
	p.Sites[2].Open, p.Sites[3].Allowed = plan.Window{Open: 2000, Close: 3000}, plan.Groups{false}
	ask(p, 0, 1, 1).Lines[0].Unit.Room = 11
	ask(p, 0, 1, 1).Window = plan.Window{Close: 50}
	ask(p, 0, 2, 1)
	ask(p, 3, 1, 1)
	ask(p, 0, 1, 1).Lines[0].Window = plan.Window{Open: 1500, Close: 1600}
	ask(p, 0, 1, 100).Split = true
	expect(t, p, map[string]plan.Reason{
		"R1": plan.TooLarge, "R2": plan.ImpossibleAlone, "R3": plan.SiteClosed,
		"R4": plan.NoVehicleAllowed, "R5": plan.NotYetDue, "R6": plan.FleetFull,
	})
}

func TestAbsurdNumbersCostOnlyTheirOwnRequest(t *testing.T) {
	p := night(1, 0, 10)
	heavy := ask(p, 0, 1, plan.Unlimited)
	for range 5000 {
		heavy.Lines = append(heavy.Lines, heavy.Lines[0])
	}
	ask(p, 0, 1, 1).Window = plan.Window{Open: 1 << 62, Close: 1<<63 - 1}
	ask(p, 0, 1, 1).Priority = 1<<63 - 1
	ask(p, 0, 1, 1).Window = plan.Window{Open: -1 << 63, Close: 1<<63 - 1}
	expect(t, p, map[string]plan.Reason{"R1": plan.TooLarge, "R2": plan.NotYetDue})
}

func TestAVastLoadBetweenSitesNoTimeApartComesToAnEnd(t *testing.T) {
	p := night(1, 0, 0)
	p.Sites[0].Service, p.Sites[1].Service = 0, 0
	ask(p, 0, 1, plan.Unlimited).Split = true
	result, err := transfer.Solve(t.Context(), p, solvers.Options{Iterations: 1, Threads: 1})
	if delivered := check(t, p, result.Routes).Delivered[0]; err != nil || delivered == 0 {
		t.Errorf("delivered %d (%v)", delivered, err)
	}
}

// crowd returns a night with many small requests along the road.
func crowd(requests, sites, vans int) *plan.Transfer {
	random := rand.New(rand.NewPCG(1, 1))
	points := make([]int, sites)
	for i := range points {
		points[i] = random.IntN(100)
	}
	p := night(vans, points...)
	for range requests {
		ask(p, random.IntN(sites), random.IntN(sites), plan.Load(1+random.IntN(4)))
	}
	return p
}

func TestTheLimitCoversTheFirstPlan(t *testing.T) {
	for _, m := range methods {
		ctx, cancel := context.WithCancel(t.Context())
		p := crowd(2000, 50, 100)
		cancel()
		result, err := m.solve(ctx, p, solvers.Options{Iterations: 1 << 40, Threads: 1})
		if missed := check(t, p, result.Routes).Score.Missed; err != nil || missed == 0 || missed == 2000 {
			t.Errorf("%s: %v of 2000 missed (%v), want a first plan that stopped part way", m.name, missed, err)
		}
	}
}

func TestThreadsShareALargeNightOut(t *testing.T) {
	p := crowd(600, 200, 60)
	run := func(iterations int64) []plan.Trip {
		result, err := transfer.Solve(t.Context(), p, solvers.Options{Iterations: iterations, Threads: 2})
		if err != nil {
			t.Fatal(err)
		}
		return result.Routes
	}
	for i := range p.Vehicles {
		p.Vehicles[i].Shift.Close = 400
	}
	trips := run(3000)
	if first, last := check(t, p, run(1)).Score, check(t, p, trips).Score; last.Missed > 0 || last.Cost >= first.Cost {
		t.Errorf("the search went from %+v to %+v", first, last)
	}
	if !reflect.DeepEqual(trips, run(3000)) {
		t.Error("the same seed gave different routes")
	}
}

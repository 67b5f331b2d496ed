package transfer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// plane is travel in straight lines, at 10 units of distance for each of time.
type plane [][2]float64

func (p plane) Leg(from, to int) plan.Leg {
	length := math.Ceil(math.Hypot(p[from][0]-p[to][0], p[from][1]-p[to][1]))
	return plan.Leg{Distance: plan.Distance(length), Duration: plan.Duration(math.Ceil(length / 10))}
}

// hubNight has a warehouse at site 0 that supplies so many shops. Each truck has time for about three
// trips. Half the shops have a window, some goods are ready late, and every tenth shop sends something on.
func hubNight(shops int) *plan.Transfer {
	random := rand.New(rand.NewPCG(uint64(shops), 1))
	p := night(1+shops/16, make([]int, shops+1)...)
	points := plane{{400, 500}}
	for range shops {
		points = append(points, [2]float64{1000 * random.Float64(), 1000 * random.Float64()})
	}
	p.Travel = points
	for i := range p.Vehicles {
		p.Vehicles[i].Capacity.Room, p.Vehicles[i].Shift.Close, p.Vehicles[i].PerDuration = 30_000, 700, 2
	}
	for shop := 1; shop <= shops; shop++ {
		r := ask(p, 0, shop, plan.Load(1+random.IntN(6)))
		r.Lines[0].Unit.Room = 1000
		switch opens := plan.Duration(random.IntN(400)); shop % 6 {
		case 0, 2, 4:
			r.Window = plan.Window{Open: opens, Close: opens + 200}
		case 1:
			r.Lines[0].Window.Open = opens / 2
		}
		if shop%10 == 0 {
			ask(p, shop, random.IntN(2)*random.IntN(shops), 2).Lines[0].Unit.Room = 1000
		}
	}
	return p
}

func scoreAfter(t *testing.T, p *plan.Transfer, iterations int64, seed uint64) plan.Score {
	t.Helper()
	result, err := transfer.Solve(t.Context(), p, solvers.Options{Iterations: iterations, Threads: 1, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return check(t, p, result.Routes).Score
}

// This guards against a retuning that loses much quality. The reference is the cheapest plan of three runs of two
// million iterations. The limit leaves room for chance above the 3% that the search reaches.
func TestAHubNightIsPlannedWellInFewIterations(t *testing.T) {
	const reference, mostGap, seeds = 26_346, 0.045, 3
	gap := 0.0
	for seed := range uint64(seeds) {
		score := scoreAfter(t, hubNight(150), 25_000, seed)
		if score.Missed > 0 {
			t.Fatalf("seed %d leaves work undone: %+v", seed, score)
		}
		gap += (float64(score.Cost)/reference - 1) / seeds
	}
	if gap > mostGap {
		t.Errorf("the mean gap is %.2f%%, and may be %.2f%%", 100*gap, 100*mostGap)
	}
}

// inLines makes each of the warehouse's orders a thousand lines of the same total size.
func inLines(p *plan.Transfer) *plan.Transfer {
	for i := range p.Requests {
		if r := &p.Requests[i]; r.Lines[0].From == 0 {
			r.Lines[0].Unit.Room /= 1000
			r.Lines = slices.Repeat(r.Lines, 1000)
		}
	}
	return p
}

func splittable(p *plan.Transfer) *plan.Transfer {
	for i := range p.Requests {
		p.Requests[i].Split = true
	}
	return p
}

// aRequestForEachLine gives each line a request of its own.
func aRequestForEachLine(p *plan.Transfer) *plan.Transfer {
	var requests []plan.Request
	for _, r := range p.Requests {
		for i := range r.Lines {
			one := r
			one.ID, one.Lines = fmt.Sprint(r.ID, "-", i), r.Lines[i:i+1]
			requests = append(requests, one)
		}
	}
	p.Requests = requests
	return p
}

func TestManyLinesAndSplitsCostNoMoreThanSummedLoads(t *testing.T) {
	const shops, iterations = 40, 3000
	for seed := range uint64(3) {
		summed := scoreAfter(t, hubNight(shops), iterations, seed)
		for name, p := range map[string]*plan.Transfer{
			"lines":                   inLines(hubNight(shops)),
			"summed, split":           splittable(hubNight(shops)),
			"lines, split":            splittable(inLines(hubNight(shops))),
			"a request for each line": aRequestForEachLine(inLines(hubNight(shops))),
		} {
			if got := scoreAfter(t, p, iterations, seed); got.Missed > 0 || got.Cost > summed.Cost {
				t.Errorf("%s, seed %d: got %+v, where summed loads give %+v", name, seed, got, summed)
			}
		}
	}
}

func TestSingleLinesFillTheLastOfTheRoom(t *testing.T) {
	p := night(1, 0, 490)
	p.Vehicles[0].Capacity.Room = 1000
	ask(p, 0, 1, 333).Priority = 5
	r := ask(p, 0, 1, 1)
	r.Window.Open, r.Split, r.Lines = 1, true, slices.Repeat(r.Lines, 900)
	if got := check(t, p, solve(t, p)).Delivered; got[0] != 333 || got[1] != 667 {
		t.Errorf("delivered %v in the one trip, want 333 and 667", got)
	}
}

func TestATripWaitsOnlyForItsOwnGoods(t *testing.T) {
	p := night(1, 0, 100, 110, 120)
	ask(p, 0, 1, 2).Window.Close = 200
	ask(p, 0, 2, 2).Lines[0].Window.Open = 400
	ask(p, 0, 3, 2)
	var loadings []plan.Duration
	for _, call := range expect(t, p, nil).Timetables[0].Calls {
		if call.Kind == plan.VisitStop && call.Place == 0 {
			loadings = append(loadings, call.Start)
		}
	}
	if len(loadings) != 2 || loadings[0] > 95 || loadings[1] != 400 {
		t.Errorf("loaded at %v, want once by 95 and once at 400", loadings)
	}
}

func TestOneTripLoadsAtTwoWarehousesAndBringsReturnsHome(t *testing.T) {
	p := night(2, 0, 50, 100, 110, 120, 130, 140)
	for shop := 2; shop < len(p.Sites); shop++ {
		ask(p, 0, shop, 1)
		ask(p, 1, shop, 1)
		ask(p, shop, 0, 2)
	}
	if score := expect(t, p, nil).Score; score.Distance != 280 {
		t.Errorf("got %+v, want one round trip of 280", score)
	}
}

func TestTripsGoOnOneVehicleWhereThatCostsNoMore(t *testing.T) {
	p := night(3, 0, 100, -100, 90)
	for shop := 1; shop <= 3; shop++ {
		ask(p, 0, shop, 10)
	}
	if score := expect(t, p, nil).Score; score.Vehicles != 1 || score.Distance != 580 {
		t.Errorf("got %+v, want three trips of one vehicle", score)
	}
}

func TestGoodsOnBoardAreDeliveredBeforeAnyPriority(t *testing.T) {
	p := night(1, 0, 200, 500, -300)
	ask(p, plan.OnBoard, 2, 10).Priority = 0
	ask(p, 0, 3, 1).Priority = 1000
	p.Vehicles[0].Start, p.Vehicles[0].Shift.Open = 1, 100
	p.Vehicles[0].Underway = &plan.Underway{Requests: []int{0}}
	if got := check(t, p, solve(t, p)).Delivered; got[0] != 10 || got[1] != 0 {
		t.Errorf("delivered %v, want what is on board and no more", got)
	}
}

func TestAVehicleStaysHomeIfOthersCanShareItsTrips(t *testing.T) {
	p := night(4, 0, 340, -340, 130, -130)
	for shop := 1; shop <= 4; shop++ {
		ask(p, 0, shop, 10)
	}
	for seed := range uint64(10) {
		if score := scoreAfter(t, p, 200, seed); score.Vehicles != 2 {
			t.Errorf("seed %d: got %+v, want two vehicles with a long trip and a short one each", seed, score)
		}
	}
}

package mix

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// randomNight returns stations, routes that they allow, and the stops in order of time, each with its route.
func randomNight(r *rand.Rand) (stations map[string]Stock, routes []Route, order [][2]int) {
	below := func(n plan.Load) plan.Load { return plan.Load(r.Int64N(int64(n))) }
	stations, levels := map[string]Stock{}, map[string]plan.Load{}
	for _, id := range []string{"a", "b", "c", "d"} {
		levels[id] = below(7)
		stations[id] = Stock{Bikes: levels[id], Electric: below(levels[id] + 1)}
	}
	routes, loads := make([]Route, 2), make([]plan.Load, 2)
	add := func(van int, stop plan.Stop) {
		stop.Start = time.Unix(int64(len(order)), 0)
		order = append(order, [2]int{van, len(routes[van].Stops)})
		routes[van].Stops = append(routes[van].Stops, stop)
		loads[van] += stop.Pickup - stop.Dropoff
	}
	add(0, plan.Stop{Kind: plan.DepotStop, Pickup: below(2)})
	for range 7 {
		van, stop := r.IntN(2), plan.Stop{Kind: plan.VisitStop, Site: string(rune('a' + r.IntN(4)))}
		if loads[van] > 0 && r.IntN(3) > 0 {
			stop.Dropoff = 1 + below(loads[van])
		} else {
			stop.Pickup = below(levels[stop.Site] + 1)
		}
		levels[stop.Site] += stop.Dropoff - stop.Pickup
		add(van, stop)
	}
	for van := range routes {
		add(van, plan.Stop{Kind: plan.DepotStop, Dropoff: loads[van]})
	}
	return stations, routes, order
}

// state is a night part of the way through.
type state struct {
	stations map[string]Stock
	vans     [2]Stock
	atDepots plan.Load
}

// after returns the state once a stop has handled so many e-bikes, and whether both types allow that.
func (s state) after(van int, stop plan.Stop, electric plan.Load) (state, bool) {
	all := stop.Pickup - stop.Dropoff
	if all < 0 {
		electric = -electric
	}
	s.vans[van] = Stock{s.vans[van].Bikes + all, s.vans[van].Electric + electric}
	sound := func(s Stock) bool { return 0 <= s.Electric && s.Electric <= s.Bikes }
	if stop.Kind == plan.DepotStop {
		s.atDepots -= electric
		return s, sound(s.vans[van]) && electric <= 0
	}
	s.stations = maps.Clone(s.stations)
	s.stations[stop.Site] = Stock{s.stations[stop.Site].Bikes - all, s.stations[stop.Site].Electric - electric}
	return s, sound(s.vans[van]) && sound(s.stations[stop.Site])
}

// unevenness is least where shares are equal. An e-bike at a depot outweighs all of it.
func (s state) unevenness() float64 {
	sum := 1000 * float64(s.atDepots)
	for _, stock := range s.stations {
		sum += float64(stock.Electric*stock.Electric) / float64(max(stock.Bikes, 1))
	}
	return sum
}

func leastUnevenness(s state, routes []Route, order [][2]int) float64 {
	if len(order) == 0 {
		return s.unevenness()
	}
	van, stop, tried := order[0][0], routes[order[0][0]].Stops[order[0][1]], []float64{1e9}
	for electric := range stop.Pickup + stop.Dropoff + 1 {
		if next, ok := s.after(van, stop, electric); ok {
			tried = append(tried, leastUnevenness(next, routes, order[1:]))
		}
	}
	return slices.Min(tried)
}

func TestMixAddsUpAndIsTheMostEven(t *testing.T) {
	for seed := range uint64(500) {
		stations, routes, order := randomNight(rand.New(rand.NewPCG(seed, 1)))
		after := Choose(stations, routes)
		s := state{stations: stations}
		var ok bool
		for _, at := range order {
			stop := routes[at[0]].Stops[at[1]]
			c, e := *stop.Classic, *stop.Electric
			s, ok = s.after(at[0], stop, e.Pickup+e.Dropoff)
			if !ok || min(c.Pickup, c.Dropoff, e.Pickup, e.Dropoff) < 0 ||
				c.Pickup+e.Pickup != stop.Pickup || c.Dropoff+e.Dropoff != stop.Dropoff ||
				s.vans[at[0]] != (Stock{c.Load + e.Load, e.Load}) {
				t.Fatalf("seed %d: stop %v has %v and %v, which leaves %v", seed, at, c, e, s)
			}
		}
		for id, stock := range s.stations {
			if after[id] != stock.Electric {
				t.Fatalf("seed %d: %s ends with %d, not %d", seed, id, stock.Electric, after[id])
			}
		}
		if got, want := s.unevenness(), leastUnevenness(state{stations: stations}, routes, order); got > want+1e-9 {
			t.Fatalf("seed %d: the unevenness is %g, and could be %g", seed, got, want)
		}
	}
}

func TestBikesOnBoardKeepTheirType(t *testing.T) {
	stops := []plan.Stop{{Kind: plan.VisitStop, Site: "a", Dropoff: 4}, {Kind: plan.VisitStop, Site: "b", Dropoff: 4}}
	stations := map[string]Stock{"a": {4, 4}, "b": {1_000_000_000, 0}}
	after := Choose(stations, []Route{{Stops: stops, ElectricOnBoard: 5}})
	if got := fmt.Sprint(after, *stops[0].Electric); got != "map[a:5 b:4] {0 1 4}" {
		t.Error(got)
	}
}

package night

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/solvers"
)

func north(km float64) plan.Position { return plan.Position{Lat: 60 + km/111, Lon: 10} }

func station(id string, km float64, bikes plan.Load) record.Station {
	return record.Station{ID: id, Position: new(north(km)), Bikes: &bikes, Capacity: new(plan.Load(20))}
}

func bikeSpec() Spec {
	return Spec{Job: jobWith(plan.KindRebalance, "22:00-06:00"), Zone: oslo, Date: "2026-12-21", Inputs: record.Inputs{
		Stations: []record.Station{station("full", 1, 20), station("empty", 2, 0), station("fine", 3, 10)},
	}}
}

func request(id, from, to string, quantity plan.Load) record.Request {
	return record.Request{ID: id, To: to, Lines: []record.Line{{From: from, Quantity: quantity}}}
}

func goodsSpec(requests ...record.Request) Spec {
	return Spec{Job: jobWith(plan.KindTransfer, "22:00-06:00"), Zone: oslo, Date: "2026-12-21", Inputs: record.Inputs{
		Sites: []record.Site{{ID: "A", Position: north(1)}, {ID: "B", Position: north(2)},
			{ID: "C", Position: north(9)}},
		Requests: requests,
	}}
}

func solve(t *testing.T, spec Spec) (*Night, plan.Plan) {
	t.Helper()
	n, err := Prepare(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	opts := solvers.Options{Iterations: 2000, Threads: 1, Seed: 1}
	if n.Rebalance != nil {
		opts.Iterations = 200_000 // its iterations are single moves
	}
	p, _, err := n.Solve(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return n, p
}

// delivered sums the units that reach their site, by "request from>to".
func delivered(p plan.Plan) map[string]plan.Load {
	sums := map[string]plan.Load{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				if item.Dropoff > 0 {
					sums[item.Request+" "+item.From+">"+item.To] += item.Dropoff
				}
			}
		}
	}
	return sums
}

func reasons(p plan.Plan) map[string]plan.Reason {
	byID := map[string]plan.Reason{}
	for _, u := range p.Unserved {
		byID[u.ID] = u.Reason
	}
	return byID
}

func warns(p plan.Plan, text string) bool {
	return slices.ContainsFunc(p.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

func TestBands(t *testing.T) {
	load := func(n plan.Load) *plan.Load { return &n }
	for name, c := range map[string]struct {
		station   record.Station
		fill      float64
		low, high plan.Load
	}{
		"exact tenths":       {record.Station{Capacity: load(10)}, 0.3, 2, 4},
		"free docks win":     {record.Station{Capacity: load(99), Docks: load(18)}, 0.5, 8, 12},
		"broken take docks":  {record.Station{Capacity: load(25), Broken: load(5)}, 0.5, 8, 12},
		"never empty":        {record.Station{Capacity: load(10)}, 0, 1, 1},
		"a rack may be full": {record.Station{Capacity: load(2)}, 1, 1, 2},
		"target":             {record.Station{Capacity: load(10), Target: load(0)}, 0.5, 0, 0},
		"only a minimum":     {record.Station{Capacity: load(10), Min: load(7)}, 0.5, 7, 10},
		"above capacity":     {record.Station{Capacity: load(10), Min: load(12), Max: load(15)}, 0.5, 10, 10},
	} {
		c.station.Bikes = load(2)
		if low, high := band(c.station, usable(c.station), c.fill, 0.1); low != c.low || high != c.high {
			t.Errorf("%s: band is %d..%d, want %d..%d", name, low, high, c.low, c.high)
		}
	}
}

func TestRebalancePlan(t *testing.T) {
	spec := bikeSpec()
	resting := station("resting", 4, 20)
	resting.Active = new(false)
	spec.Inputs.Stations = append(spec.Inputs.Stations, resting)
	spec.Now = time.Date(2026, 12, 21, 23, 10, 30, 0, oslo)
	spec.NotBefore, spec.Inputs.Counted = spec.Now, spec.Now.AddDate(0, -1, 0)
	_, p := solve(t, spec)

	s := p.Summary
	if s.ShortfallBefore != 22 || s.ShortfallAfter != 0 || s.Moved != 8 || *s.ShortfallBound != 0 ||
		len(p.Stations) != 3 || len(p.Unserved) != 0 {
		t.Errorf("summary %+v, %d stations, unserved %v", s, len(p.Stations), p.Unserved)
	}
	var loads []plan.Load
	for _, stop := range p.Routes[0].Stops {
		loads = append(loads, stop.Load)
	}
	if diff := cmp.Diff([]plan.Load{0, 8, 0, 0}, loads); diff != "" {
		t.Error(diff)
	}
	if leaves := p.Routes[0].Stops[0].Depart.Format(time.RFC3339); leaves != "2026-12-21T23:11:00+01:00" {
		t.Errorf("a late plan leaves at %s", leaves)
	}
	if !warns(p, "older than max_age") || !warns(p, "23:11") {
		t.Errorf("warnings are %q", p.Warnings)
	}
}

func TestDefaultDepotIsNotBetweenCities(t *testing.T) {
	spec := bikeSpec()
	spec.Job.Vehicles[0].Depot, spec.Job.Vehicles[0].EndDepot = configs.Depot{}, configs.Depot{}
	spec.Inputs.Stations = append(spec.Inputs.Stations, station("abroad", 1600, 10))
	_, p := solve(t, spec)
	if depot := p.Routes[0].Stops[0]; depot.Lat != 60.018018 || p.Summary.ShortfallAfter != 0 ||
		!warns(p, "far apart") {
		t.Errorf("depot at %v, shortfall %d, warnings %q", depot.Position, p.Summary.ShortfallAfter, p.Warnings)
	}
}

func TestRefusingMethodDoesNotCostTheNight(t *testing.T) {
	spec := bikeSpec()
	spec.Job.Method = "gvns"
	if _, p := solve(t, spec); p.Summary.ShortfallAfter != 0 || !warns(p, "instead of gvns") {
		t.Errorf("shortfall %d, warnings %q", p.Summary.ShortfallAfter, p.Warnings)
	}
}

func TestUnplannableNights(t *testing.T) {
	for want, spoil := range map[string]func(*Spec){
		"has no vehicles":      func(s *Spec) { s.Job.Vehicles[0].Count = 0 },
		"has no inventory yet": func(s *Spec) { s.Inputs.Stations = nil },
		"has no sites yet":     func(s *Spec) { *s = goodsSpec(request("R", "A", "B", 1)); s.Inputs.Sites = nil },
		"is not a date":        func(s *Spec) { s.Date = "21/12" },
		"is over":              func(s *Spec) { s.NotBefore = time.Date(2026, 12, 22, 7, 0, 0, 0, oslo) },
		"not in the inputs":    func(s *Spec) { s.Job.Vehicles[0].Depot = configs.Depot{Site: "nowhere"} },
	} {
		spec := bikeSpec()
		spoil(&spec)
		_, err := Prepare(t.Context(), spec)
		if _, mistake := errors.AsType[*plan.InputError](err); !mistake || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}

func TestEachRequestIsRoutedOrExplained(t *testing.T) {
	with := func(id string, change func(*record.Request)) record.Request {
		r := request(id, "A", "B", 3)
		change(&r)
		return r
	}
	spec := goodsSpec(
		request("plain", "A", "B", 3), request("large", "A", "B", 25), request("lost", "A", "Z", 1),
		request("absurd", "A", "B", 1e9),
		with("whole", func(r *record.Request) { r.Lines[0].Quantity, r.Split = 25, new(false) }),
		with("heavy", func(r *record.Request) { r.Lines[0].UnitWeight = 1e300 }),
		with("exact weight", func(r *record.Request) { r.Lines[0].UnitWeight, r.Split = 1000.0/3, new(false) }),
		with("past", func(r *record.Request) { r.DeliverBefore = moment("2026-12-20T12:00:00") }),
		with("future", func(r *record.Request) { r.Lines[0].PickupAfter = moment("9999-01-01T00:00:00") }),
		with("daytime", func(r *record.Request) { r.DeliverAfter, r.DeliverBefore = moment("12:00"), moment("16:00") }),
		with("crane", func(r *record.Request) { r.Vehicles = []string{"crane"} }),
		with("second van", func(r *record.Request) { r.Vehicles = []string{"VAN-2"} }),
	)
	spec.Job.Vehicles[0].Count, spec.Job.Vehicles[0].MaxWeight = 2, 1000
	_, p := solve(t, spec)
	if diff := cmp.Diff(map[string]plan.Load{"plain A>B": 3, "large A>B": 25, "exact weight A>B": 3,
		"second van A>B": 3}, delivered(p)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(map[string]plan.Reason{
		"lost": plan.UnknownSite, "absurd": plan.TooLarge, "whole": plan.TooLarge, "heavy": plan.TooLarge,
		"past":   plan.Expired,
		"future": plan.NotYetDue, "daytime": plan.ImpossibleAlone, "crane": plan.NoVehicleAllowed,
	}, reasons(p)); diff != "" {
		t.Error(diff)
	}
	if last := p.Routes[len(p.Routes)-1]; last.Vehicle != "van-2" || !warns(p, `"crane"`) ||
		p.Summary.Requests != 12 || p.Summary.Served != 4 {
		t.Errorf("last route is %s's, summary %+v, warnings %q", last.Vehicle, p.Summary, p.Warnings)
	}
}

func TestTransfersFromStock(t *testing.T) {
	spec := goodsSpec()
	spec.Inputs.Stock = []record.StockLevel{
		{Site: "A", Item: "tyre", OnHand: 0, Min: 6}, {Site: "B", Item: "tyre", OnHand: 9, Min: 5},
		{Site: "C", Item: "tyre", OnHand: 50, Min: 5},
		{Site: "A", Item: "bell", OnHand: 1, Min: 4}, {Site: "B", Item: "bell", OnHand: 3, Min: 2},
	}
	_, p := solve(t, spec)
	if diff := cmp.Diff(map[string]plan.Load{"stock:A B>A": 4 + 1, "stock:A C>A": 2}, delivered(p)); diff != "" {
		t.Error(diff)
	}
	if len(p.Unserved) != 1 || p.Unserved[0].Reason != plan.NoSurplus || p.Unserved[0].Quantity != 2 {
		t.Errorf("unserved is %+v, want 2 bells", p.Unserved)
	}

	spec.Underway = []plan.Item{{Item: "tyre", From: "B", To: "A", Dropoff: 4},
		{Item: "bell", From: "B", To: "A", Dropoff: 1}}
	spec.Inputs.Requests = []record.Request{{ID: "R", To: "A",
		Lines: []record.Line{{From: "C", Item: "tyre", Quantity: 1}}}}
	_, p = solve(t, spec)
	if diff := cmp.Diff(map[string]plan.Load{"stock:A C>A": 1, "R C>A": 1}, delivered(p)); diff != "" {
		t.Errorf("with goods underway: %s", diff)
	}
}

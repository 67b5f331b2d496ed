package night

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func TestLevels(t *testing.T) {
	load := func(n plan.Load) *plan.Load { return &n }
	for name, c := range map[string]struct {
		station record.Station
		// want is the count at which the station is full, and its band.
		want [3]plan.Load
	}{
		"free docks above the capacity": {
			record.Station{Bikes: load(10), Docks: load(999), Capacity: load(20)}, [3]plan.Load{20, 8, 12}},
		"bikes above the capacity": {
			record.Station{Bikes: load(40), Docks: load(0), Capacity: load(10)}, [3]plan.Load{10, 4, 6}},
		"a capacity of 0 is unknown": {
			record.Station{Bikes: load(4), Docks: load(6), Capacity: load(0)}, [3]plan.Load{10, 4, 6}},
		"not renting": {
			record.Station{Bikes: load(3), Capacity: load(20), NotRenting: true}, [3]plan.Load{3, 0, 3}},
		"no docks": {record.Station{Bikes: load(30), Dockless: true}, [3]plan.Load{40, 4, 6}},
		"no docks, and a target": {
			record.Station{Bikes: load(0), Dockless: true, Target: load(50)}, [3]plan.Load{60, 50, 50}},
	} {
		full, low, high := levels(c.station, 10, 0.5, 0.1)
		if got := [3]plan.Load{full, low, high}; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestASystemWithoutDocksIsEvenedOut(t *testing.T) {
	spec := bikeSpec()
	for i := range spec.Inputs.Stations {
		spec.Inputs.Stations[i].Capacity, spec.Inputs.Stations[i].Dockless = nil, true
	}
	_, p := solve(t, spec)
	if p.Summary.Moved != 8 || p.Summary.ShortfallAfter != 0 || !warns(p, "(3 of 3) aim at 8 to 12 bikes") {
		t.Errorf("got %+v with %q", p.Summary, p.Warnings)
	}
}

func TestOpeningHours(t *testing.T) {
	c, err := newClock(jobWith(plan.KindTransfer, "22:00-06:00"), oslo, "2026-12-21") // a Monday
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		week, closedOn, want string
		spells               int
	}{
		{"Mo 23:00-04:00", "", "23:00-04:00", 1},
		{"Su 22:00-06:00; Tu 22:00-06:00", "", "closed", 0},
		{"Mo 06:00-23:00; Tu 04:00-20:00", "", "04:00-06:00", 2},
		{"Mo 00:02-23:58; Tu 00:02-23:58", "", "22:00-06:00", 1},
		{"Mo 22:00-06:00", "Tu", "22:00-23:59", 1},
		{"", "2026-12-19..2026-12-21", "00:00-06:00", 1},
		{"", "Mo,2026-12-22", "closed", 0},
		{"", "Su,We", "22:00-06:00", 1},
	} {
		h := openingHours{closedOn: &record.Days{}}
		if test.week != "" {
			h.week = &record.Week{}
			err = h.week.UnmarshalText([]byte(test.week))
		}
		if err != nil || h.closedOn.UnmarshalText([]byte(test.closedOn)) != nil {
			t.Fatalf("cannot read %+v", test)
		}
		w, spells := c.hours(h)
		got := "closed"
		if open := w.Intersect(c.span); !open.Empty() {
			got = c.time(open.Open).Format("15:04-") + c.time(open.Close).Format("15:04")
		}
		if got != test.want || spells != test.spells {
			t.Errorf("%+v: got %s in %d spells", test, got, spells)
		}
	}
}

func TestRequestsWaitForTheirDateAndTheirSite(t *testing.T) {
	dated := func(id, date string, hour int) record.Request {
		r := request(id, "A", "B", 1)
		r.Date = date
		if hour > 0 {
			r.DateTime = new(record.Clock(hour * 3600))
		}
		return r
	}
	spec := goodsSpec(dated("past", "2026-12-01", 0), dated("today", "2026-12-21", 0), dated("next", "2026-12-22", 0),
		dated("small hours", "2026-12-22", 2), dated("noon", "2026-12-22", 12), request("shut", "A", "C", 1))
	spec.Inputs.Sites[2].Active = new(false)
	_, p := solve(t, spec)
	want := map[string]plan.Reason{"next": plan.NotYetDue, "noon": plan.NotYetDue, "shut": plan.SiteClosed}
	if diff := cmp.Diff(want, reasons(p)); diff != "" || p.Summary.Served != 3 || !warns(p, "not active: C") {
		t.Errorf("served %d, with %q\n%s", p.Summary.Served, p.Warnings, diff)
	}
}

func TestCommittedAndInTransit(t *testing.T) {
	spec := goodsSpec()
	spec.Inputs.Stock = []record.StockLevel{
		{Site: "A", Item: "Tea", OnHand: 20, Committed: 18}, {Site: "B", Item: "Tea", Min: 10},
		{Site: "A", Item: "Jam", OnHand: 50}, {Site: "C", Item: "Jam", OnHand: 4, Committed: 3, InTransit: 6, Min: 10},
	}
	_, p := solve(t, spec)
	if diff := cmp.Diff(map[string]plan.Load{"stock:B A>B": 2, "stock:C A>C": 3}, delivered(p)); diff != "" {
		t.Error(diff)
	}
	spec.Inputs.Stock = spec.Inputs.Stock[:1]
	if _, p := solve(t, spec); !warns(p, "No site has a minimum") {
		t.Errorf("got the warnings %q", p.Warnings)
	}
}

func TestDeliveriesWithTheirOwnSites(t *testing.T) {
	delivery := func(id string, km float64, origin *record.Site) record.Request {
		r := request(id, record.Depot, id, 2)
		r.Site, r.Origin = &record.Site{ID: id, Position: north(km)}, origin
		return r
	}
	for name, c := range map[string]struct {
		depot    configs.Depot
		delivery record.Request
		want     string
	}{
		"from the depot's position": {configs.Depot{Position: new(north(0))}, delivery("D", 5, nil), "D depot>D"},
		"from the depot's site":     {configs.Depot{Site: "A"}, delivery("D", 5, nil), "D A>D"},
		"with the id of a site":     {configs.Depot{Site: "A"}, delivery("B", 5, nil), "B A>B+"},
		"from the list's own depot": {configs.Depot{}, delivery("D", 5, &record.Site{ID: "W", Position: north(3)}),
			"D W>D"},
	} {
		spec := goodsSpec(c.delivery)
		spec.Job.Vehicles[0].Depot, spec.Job.Vehicles[0].EndDepot = c.depot, c.depot
		_, p := solve(t, spec)
		if diff := cmp.Diff(map[string]plan.Load{c.want: 2}, delivered(p)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
		if spec.Inputs.Requests[0].Lines[0].From != record.Depot || spec.Job.Vehicles[0].Depot != c.depot {
			t.Errorf("%s: the caller's spec was changed", name)
		}
	}
}

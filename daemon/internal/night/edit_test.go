package night

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// rowsOf lists a plan as stops.csv does, from row 2.
func rowsOf(p plan.Plan) []record.StopRow {
	var rows []record.StopRow
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			items := stop.Items
			if len(items) == 0 {
				items = []plan.Item{{Pickup: stop.Pickup, Dropoff: stop.Dropoff}}
			}
			for _, item := range items {
				rows = append(rows, record.StopRow{
					Row: len(rows) + 2, Vehicle: route.Vehicle, Kind: string(stop.Kind), Site: stop.Site,
					Request: item.Request, Item: item.Item, From: item.From, Pickup: item.Pickup, Dropoff: item.Dropoff,
				})
			}
		}
	}
	return rows
}

func twoPickups() Spec {
	r := request("R", "A", "C", 3)
	r.Lines = append(r.Lines, record.Line{From: "B", Quantity: 2, PickupAfter: moment("23:00")})
	r.Lines[0].PickupBefore = moment("22:30")
	return goodsSpec(r)
}

func TestUneditedRowsGiveTheSameRoutes(t *testing.T) {
	spare := bikeSpec()
	spare.Job.Vehicles[0].Depot.SpareBikes, spare.Inputs.Stations = 9, spare.Inputs.Stations[1:2]
	spare.Job.Rebalance.TargetFill = new(0.5)
	for _, spec := range []Spec{bikeSpec(), spare, twoPickups(), goodsSpec(request("large", "A", "B", 25))} {
		n, p := solve(t, spec)
		again, err := n.Edit(t.Context(), "stops.csv", rowsOf(p), EditOptions{})
		if diff := cmp.Diff(p.Routes, again.Routes); err != nil || diff != "" || len(p.Routes) == 0 {
			t.Errorf("%s plan with %d routes: %v\n%s", p.Kind, len(p.Routes), err, diff)
		}
	}
}

func TestRemovedWorkIsListed(t *testing.T) {
	n, _ := solve(t, twoPickups())
	p, err := n.Edit(t.Context(), "stops.csv", nil, EditOptions{})
	if diff := cmp.Diff(map[string]plan.Reason{"R": plan.Edited}, reasons(p)); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestViolationsNameTheirRows(t *testing.T) {
	// The rows are depot, full, empty, depot; and depot, A, B, C, C, depot.
	for name, c := range map[string]struct {
		spec  Spec
		spoil func(rows []record.StopRow)
		want  Violation
	}{
		"overload": {bikeSpec(), func(r []record.StopRow) { r[1].Pickup, r[2].Dropoff = 11, 11 },
			Violation{Row: 3, Rule: plan.RuleCapacity}},
		"left on board": {bikeSpec(), func(r []record.StopRow) { r[2].Dropoff = 7 },
			Violation{Row: 5, Rule: plan.RuleDepot}},
		"unknown station": {bikeSpec(), func(r []record.StopRow) { r[3].Kind, r[3].Site = "", "moon" },
			Violation{Row: 5, Rule: plan.RuleReference}},
		"unknown vehicle": {bikeSpec(), func(r []record.StopRow) { r[0].Vehicle = "van-7" },
			Violation{Row: 2, Rule: plan.RuleReference}},
		"late": {twoPickups(), func(r []record.StopRow) { r[1], r[2] = r[2], r[1] },
			Violation{Row: 3, Rule: plan.RuleWindow}},
		"wrong site": {twoPickups(), func(r []record.StopRow) {
			r[5] = record.StopRow{Row: 7, Vehicle: "van-1", Site: "C", Request: "R", Pickup: 1}
		}, Violation{Row: 7, Rule: plan.RuleReference}},
	} {
		n, p := solve(t, c.spec)
		rows := rowsOf(p)
		c.spoil(rows)
		_, err := n.Edit(t.Context(), "stops.csv", rows, EditOptions{})
		got, _ := errors.AsType[Violations](err)
		if diff := cmp.Diff(Violations{c.want}, got, cmpopts.IgnoreFields(Violation{}, "Detail")); diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

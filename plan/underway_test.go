package plan_test

import (
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// truckUnderway has the first truck at site 2 at time 1000, 700 after it left, with the request on board.
func truckUnderway() *goodsNight {
	n := newGoodsNight()
	n.Requests[0].Lines[0].From, n.Requests[0].Lines[1].From = plan.OnBoard, plan.OnBoard
	truck := &n.Vehicles[0]
	truck.Group, truck.Start, truck.Shift.Open = 1, 2, 1000
	truck.Underway = &plan.Underway{Left: 300, Requests: []int{0}}
	n.drive(act(0, -4), act(1, -4))
	return n
}

func TestATruckUnderwayWorksFromWhenItLeft(t *testing.T) {
	n := truckUnderway()
	outcome, err := n.Check(n.trips)
	wantRule(t, err, "")
	if got := outcome.Score; got.Distance != 4000 || got.Duration != 700+400+50 {
		t.Errorf("got %+v", got)
	}
	n.Vehicles[0].MaxDuration = 1149
	_, err = n.Check(n.trips)
	wantRule(t, err, plan.RuleLength)
}

func TestATruckUnderwayMustDeliverItsOwnGoods(t *testing.T) {
	n := truckUnderway()
	for _, trips := range [][]plan.Trip{nil, {{Vehicle: 1, Actions: n.trips[0].Actions}}} {
		_, err := n.Check(trips)
		wantRule(t, err, plan.RulePrecedence)
	}
	n.Vehicles[0].Underway.Requests = nil
	_, err := n.Check(n.trips)
	wantRule(t, err, plan.RulePrecedence)
}

func TestAnEmptyTruckUnderwayDrivesHomeEvenIfLate(t *testing.T) {
	n := truckUnderway()
	n.Vehicles[0].Underway.Requests, n.Vehicles[0].Shift.Close = nil, 1100
	outcome, err := n.Check(nil)
	wantRule(t, err, "")
	if got := outcome.Score; got.Vehicles != 0 || got.Distance != 2000 || outcome.Timetables[0].Route != plan.Nowhere {
		t.Errorf("got %+v", outcome)
	}
}

func TestAVanUnderwayMustUnloadItsBikes(t *testing.T) {
	p, _ := bikeNight()
	van := &p.Vehicles[0]
	van.Group, van.Start, van.Underway = 1, 3, &plan.Underway{Bikes: 3, Broken: 2}
	unload := []plan.Visit{{Station: 1, Change: -3}}
	for name, c := range map[string]struct {
		tours []plan.Tour
		rule  plan.Rule
	}{
		"unloads":                {[]plan.Tour{{StartLoad: 3, Visits: unload}}, ""},
		"drives home with them":  {nil, plan.RuleDepot},
		"claims fewer":           {[]plan.Tour{{Visits: []plan.Visit{{Change: 3}, unload[0]}}}, plan.RuleDepot},
		"broken bikes take room": {[]plan.Tour{{StartLoad: 3, Visits: []plan.Visit{{Change: 1}}}}, plan.RuleCapacity},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := p.Check(c.tours)
			wantRule(t, err, c.rule)
		})
	}
}

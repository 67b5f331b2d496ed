package rebalance

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// underWay is a street whose van has worked for 1,000 s, and stands at the last station with bikes on board.
func underWay(onBoard plan.Load, bikes ...plan.Load) *plan.Rebalance {
	p := street(1, bikes...)
	v := &p.Vehicles[0]
	v.Start, v.Shift.Open, v.Underway = len(bikes), 1000, &plan.Underway{Bikes: onBoard}
	return p
}

func TestAVanUnderWayDeliversWhatItHasOnBoard(t *testing.T) {
	tours, outcome := solve(t, underWay(6, 4, 10), quick)
	want := []plan.Tour{{StartLoad: 6, Visits: []plan.Visit{{Station: 0, Change: -6}}}}
	if !reflect.DeepEqual(tours, want) || scoreOf(outcome) != (score{0, 1000 + 200 + 60 + 6*10}) {
		t.Errorf("got %+v, scoring %+v", tours, outcome.Score)
	}
}

func TestBikesThatNoStationWantsGoToTheDepotIfItHasRoom(t *testing.T) {
	p := underWay(6, 10, 10)
	if _, outcome := solve(t, p, quick); outcome.Score.Shortfall != 6 {
		t.Errorf("with no room at the depot, the score is %+v", outcome.Score)
	}
	p.Depots = []plan.Depot{{Room: 6}}
	if tours, _ := solve(t, p, quick); len(tours) != 0 {
		t.Errorf("with room at the depot, got %+v", tours)
	}
}

func TestBikesWithNoRoomAnywhereAreAWarning(t *testing.T) {
	noStations := underWay(6)
	for _, p := range []*plan.Rebalance{underWay(6, 20, 20), noStations} {
		result, err := Solve(t.Context(), p, quick)
		if err != nil || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "no room") {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestAnImpossibleVanUnderWayIsRefused(t *testing.T) {
	for cause, change := range map[string]func(*plan.Rebalance){
		"6 sound and 5 broken":  func(p *plan.Rebalance) { p.Vehicles[0].Underway.Broken = 5 },
		"left after":            func(p *plan.Rebalance) { p.Vehicles[0].Underway.Left = 1001 },
		"circuit":               func(p *plan.Rebalance) { p.Circuit = true },
		"1 more must be picked": func(p *plan.Rebalance) { p.Complete, p.Stations[0].Bikes = true, 5 },
	} {
		p := underWay(6, 4, 10)
		change(p)
		_, err := Solve(t.Context(), p, quick)
		if refusal, ok := errors.AsType[*plan.InputError](err); !ok || !strings.Contains(refusal.Cause, cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

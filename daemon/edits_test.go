package daemon

import (
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

const (
	stopHead = "vehicle,seq,kind,site,request,pickup,dropoff\n"
	// oneTruck delivers twoOrders, A first.
	oneTruck = stopHead + "truck-1,1,visit,W,R1,5,0\ntruck-1,1,visit,W,R2,6,0\ntruck-1,2,visit,A,R1,0,5\n" +
		"truck-1,3,visit,B,R2,0,6\n"
	twoTrucks = stopHead + "truck-1,1,visit,W,R1,5,0\ntruck-1,2,visit,A,R1,0,5\n" +
		"truck-2,1,visit,W,R2,6,0\ntruck-2,2,visit,B,R2,0,6\n"
)

func withEdit(t *testing.T, trucks, table string) *retailer {
	r := newRetailer(t, "", trucks)
	r.drop(twoOrders)
	r.planAt("06 18:00")
	r.Expect("violations", r.check("06 18:30", table, Edit{Publish: true}).Violations, "[]")
	return r
}

func TestEditSurvivesInputThatChangesNothing(t *testing.T) {
	r := withEdit(t, "", twoTrucks)
	r.drop(orderHead+"R2,W,B,Tea,6\nR1,W,A,Tea,5\n", shopsCSV)
	r.Expect("kept", visits(r.planAt("06 19:00"), "truck-2"), "W+6 B-6")
	r.drop(urgentCSV)
	r.ExpectIn("replaced", r.planAt("06 20:00").Warnings, "replaces the dispatcher's edit, which was run 3")
}

func TestEditGoesBySeqOrElseByRows(t *testing.T) {
	r := withEdit(t, "", oneTruck)
	renumbered := strings.Replace(oneTruck, "3,visit,B", "1.5,visit,B", 1)
	r.Expect("by seq", visits(*r.check("06 19:00", renumbered, Edit{}).Plan, "truck-1"), "W+11 B-6 A-5")
	rows := strings.SplitAfter(oneTruck, "\n")
	rows[3], rows[4] = rows[4], rows[3]
	moved := r.check("06 19:00", strings.Join(rows, ""), Edit{})
	r.Expect("by rows", visits(*moved.Plan, "truck-1"), "W+11 B-6 A-5")
}

func TestForcePublishesALateEditAndSaysSo(t *testing.T) {
	r := withEdit(t, "shift = '22:00-23:35'", twoTrucks)
	r.ExpectIn("without force", r.check("06 19:00", oneTruck, Edit{Publish: true}).Violations,
		"after the end of its shift")
	r.Expect("with force", r.check("06 19:00", oneTruck, Edit{Publish: true, Force: true}).Violations, "[]")
	r.ExpectIn("page", r.Read("outbox/shops/latest/drivers/truck-1.html"), `role="alert">Accepted by the dispatcher`)
	tooMuch := strings.ReplaceAll(oneTruck, "5", "7")
	r.ExpectIn("force is only for time", r.check("06 19:00", tooMuch, Edit{Force: true}).Violations, "quantity")
}

func TestEditDuringTheShift(t *testing.T) {
	r := withEdit(t, "", oneTruck)
	r.drop(urgentCSV)
	const added = "truck-2,1,visit,W,U,1,0\ntruck-2,2,visit,C,U,0,1\n"
	r.ExpectIn("changing the past", r.check("07 01:05", twoTrucks, Edit{}).Violations, "has begun")
	p := *r.check("07 01:05", oneTruck+added, Edit{Publish: true}).Plan
	r.Expect("delivered", testsite.Delivered(p), "map[R1:5 R2:6 U:1]")
	r.Expect("new work leaves at", routeOf(p, "truck-2").Stops[0].Start.Format("15:04"), "01:06")
	r.Expect("old work left at", routeOf(p, "truck-1").Stops[0].Start.Format("15:04"), "22:00")
}

func TestEditNamesTheDateThatHasARequest(t *testing.T) {
	r := withEdit(t, "", oneTruck)
	r.drop(urgentCSV)
	r.planWith("06 19:00", Overrides{Date: tuesday})
	rows := move("U", "C", 1)
	rows[0].Vehicle, rows[1].Vehicle = "truck-2", "truck-2"
	checked, err := r.client().Check(r.Context(), Edit{Run: "shops/" + monday, Rows: rows})
	r.Must(err)
	r.ExpectIn("violations", checked.Violations, "the plan for "+tuesday+" has it")
}

func TestNewInputDuringTheShiftGoesOnFromTheEdit(t *testing.T) {
	r := withEdit(t, "", twoTrucks)
	r.drop(urgentCSV)
	p := r.late("06 22:10")
	r.ExpectIn("truck-1", visits(p, "truck-1"), "W+5 A-5")
	r.ExpectIn("truck-2", visits(p, "truck-2"), "W+6 B-6")
	r.Expect("delivered", testsite.Delivered(p), "map[R1:5 R2:6 U:1]")
	r.ExpectIn("warnings", p.Warnings, "It goes on from the edited routes.")
}

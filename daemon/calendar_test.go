package daemon

import (
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

func TestVehiclesThatAreOffStayAtHome(t *testing.T) {
	r := newRetailer(t, "", "off = ['sun', 'truck-1 2031-01-06..2031-01-07']")
	r.drop(twoOrders)
	r.ExpectIn("Sunday", r.delivers("05 21:00", "map[]").Unserved, "No vehicle is in service")
	r.Expect("Monday", r.delivers("06 21:00", "map[R1:5 R2:6]").Routes[0].Vehicle, "truck-2")
}

func TestVansThatAreAllOffStillGetAPlan(t *testing.T) {
	t.Parallel()
	s := newSite(t, testsite.Bikes("")+"off = ['mon']\n")
	s.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
	s.Expect("routes", []int{len(s.plan(monday).Routes), len(s.plan(tuesday).Routes)}, "[0 1]")
}

func TestClosedSitesWait(t *testing.T) {
	r := newRetailer(t, "", "shift = '18:00-23:30'")
	r.drop("id,lat,lon,closed_on,hours,active\nW,59.90,10.70,,,\nA,59.95,10.76,Sunday,,\n" +
		"B,60.00,10.70,,Mo-Sa 18:00-23:00,\nC,59.85,10.60,,,no\n")
	r.drop(twoOrders + "R3,W,C,Tea,1\n")
	r.delivers("05 17:00", "map[]")
	r.delivers("06 17:00", "map[R1:5 R2:6]")
}

func TestPlaceThatIsOpenTwiceIsUsedInEitherSpell(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop("id,lat,lon,hours\nW,59.90,10.70,\nA,59.95,10.76,\"22:00-23:00, 04:00-05:30\"\n" +
		"B,60.00,10.70,\"23:00-23:30, 05:45-09:00\"\n")
	r.drop("request,from,to,quantity,deliver_after,deliver_before\nEARLY,W,A,1,,01:00\nLATE,W,A,1,01:00,\n" +
		"BIG1,W,A,18,,\nBIG2,W,A,18,,\nBIG3,W,A,18,,\nBIG4,W,A,18,,\nFAR,W,B,1,,\n")
	p := r.planAt("06 21:00")
	r.Expect("unserved", p.Unserved, "[]")
	r.Expect("early", deliveryOf(p, "EARLY").Start.After(r.at("06 23:00")), "false")
	r.Expect("late", deliveryOf(p, "LATE").Start.Before(r.at("07 04:00")), "false")
	r.Expect("as an edit", r.check("06 21:10", r.stopsCSV(), Edit{}).Violations, "[]")
}

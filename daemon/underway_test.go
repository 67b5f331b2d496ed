package daemon

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

// fullLoads keeps both trucks busy until about 03:30, with a load at a time.
const fullLoads = orderHead + "B1,W,B,Tea,18\nB2,W,B,Tea,18\nB3,W,B,Tea,18\nB4,W,B,Tea,18\nA1,W,A,Tea,18\n" +
	"A2,W,A,Tea,18\nC1,W,C,Tea,18\nC2,W,C,Tea,18\n"

func TestLatePlanKeepsWhatHasBegunAndChangesOneDriver(t *testing.T) {
	r := newRetailer(t, "", "break = { length = '30m', after = '4h' }")
	r.drop(fullLoads)
	before := r.planAt("06 21:00")
	same := r.late("06 22:30")
	r.Expect("nothing new", begunBy(same, r.at("08 00:00")), begunBy(before, r.at("08 00:00")))
	r.Expect("distance", same.Summary.DistanceM, fmt.Sprint(before.Summary.DistanceM))
	r.Expect("served", same.Summary.Served, "8")

	r.drop(urgentCSV)
	after := r.late("06 23:00")
	r.Expect("begun", begunBy(after, r.at("06 23:00")), begunBy(before, r.at("06 23:00")))
	r.Expect("delivered", testsite.Delivered(after), strings.Replace(testsite.Delivered(before), "]", " U:1]", 1))
	changed := 0
	for _, route := range after.Routes {
		if route.Change == "" {
			r.Expect(route.Vehicle, visits(after, route.Vehicle), visits(before, route.Vehicle))
			continue
		}
		changed++
		r.ExpectIn("page", r.Read("outbox/shops/latest/drivers/"+route.Vehicle+".html"), "<mark>Changed</mark>")
	}
	r.Expect("drivers with changes", changed, "1")
	replayed, err := r.client().Replay(r.Context(), "shops")
	r.Must(err)
	r.Expect("replay", cmp.Diff(replayed.Stored.Routes, replayed.Again.Routes), "")
	r.delivers("07 21:00", "map[]")
}

func TestOutOfServiceMovesWhatIsNotLoaded(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(orderHead + "B1,W,B,Tea,18\nB2,W,B,Tea,18\nB3,W,B,Tea,18\n")
	r.Expect("first", visits(r.planAt("06 21:00"), "truck-1"), "W+18 B-18 W+18 B-18 W+18 B-18")
	r.planWith("06 22:20", Overrides{Late: true, OutOfService: "truck-1"})
	p := r.late("06 22:40") // it stays out
	r.Expect("the broken truck", visits(p, "truck-1"), "W+18")
	r.Expect("the other", visits(p, "truck-2"), "W+18 B-18 W+18 B-18")
	r.Expect("unserved", p.Unserved[0].Reason, "returned")
	r.delivers("07 21:00", "map["+p.Unserved[0].ID+":18]")

	_, err := r.client().Plan(r.Context(), nil, Overrides{OutOfService: "truck-3"})
	r.ExpectIn("an unknown vehicle", err, "no such vehicle")
}

func TestGoodsOnBoard(t *testing.T) {
	const waitingCSV = "request,from,to,item,quantity,deliver_before\nR1,W,A,Tea,5,22:50\nR2,W,B,Tea,6,\n"
	start := func(t *testing.T) *retailer {
		r := newRetailer(t, "", "")
		r.drop(waitingCSV)
		r.Expect("first", visits(r.planAt("06 21:00"), "truck-1"), "W+11 A-5 B-6")
		return r
	}
	t.Run("go home if they are cancelled", func(t *testing.T) {
		r := start(t)
		r.drop("request,status\nR2,cancelled\n")
		p := r.late("06 22:15")
		r.Expect("visits", visits(p, "truck-1"), "W+11 A-5")
		r.Expect("unloaded at the depot", p.Routes[0].Stops[3].Dropoff, "6")
		r.delivers("07 21:00", "map[]")
	})
	t.Run("are delivered although their shop has closed", func(t *testing.T) {
		r := start(t)
		r.drop("id,lat,lon,hours\nW,59.90,10.70,\nA,59.95,10.76,\nB,60.00,10.70,09:00-17:00\n")
		p := r.late("06 22:15")
		r.Expect("visits", visits(p, "truck-1"), "W+11 A-5 B-6")
		r.ExpectIn("warnings", p.Warnings, "delivered all the same")
	})
	t.Run("are delivered late by a driver who is behind", func(t *testing.T) {
		r := start(t)
		r.drop(withColumn(r.stopsCSV(), "done", func(row string) string {
			return map[bool]string{true: "yes", false: "no"}[strings.Contains(row, ",visit,W,")]
		}))
		p := r.late("07 05:30")
		r.Expect("visits", visits(p, "truck-1"), "W+11 A-5 B-6")
		r.Expect("after now", deliveryOf(p, "R1").Start.After(r.at("07 05:30")), "true")
		r.delivers("07 21:00", "map[]")
	})
	t.Run("are loaded again if they did not arrive, but only once", func(t *testing.T) {
		r := start(t)
		const short = totalHead + "2031-01-06,R2,Tea,2\n"
		r.drop(short)
		r.Expect("sent", testsite.Delivered(r.late("07 01:00")), "map[R1:5 R2:10]")
		r.drop(short)
		r.delivers("07 21:00", "map[]")
		r.Expect("ledger", r.statement("R2").Lines, "[{W Tea 6 0 6 0 0}]")
	})
	t.Run("wait for the next night if the driver gives a reason", func(t *testing.T) {
		r := start(t)
		r.drop("date,request,delivered,reason\n2031-01-06,R2,0,Closed\n")
		r.Expect("sent", testsite.Delivered(r.late("07 01:00")), "map[R1:5 R2:6]")
		r.delivers("07 21:00", "map[R2:6]")
	})
}

func TestHalfCollectedRequestIsFinished(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(orderHead + "R,W,B,Tea,5\nR,A,B,Jam,3\n")
	r.Expect("first", visits(r.planAt("06 21:00"), "truck-1"), "W+5 A+3 B-8")
	r.drop(orderHead + "R,W,B,Tea,5\nR,A,B,Jam,4\n")
	r.Expect("late", visits(r.late("06 22:01"), "truck-1"), "W+5 A+4 B-9")
}

func TestUrgentOrderGoesTonightAndLatestStays(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(twoOrders)
	r.planAt("06 21:00")
	r.drop(urgentCSV)
	coming := r.delivers("07 01:00", "map[]")
	r.Expect("the coming night", coming.Date, "2031-01-07")
	r.ExpectIn("its warnings", coming.Warnings, "The shift of 2031-01-06 was planned again first")
	r.Expect("latest", r.Job().OutboxDir().Latest(), "2031-01-06")
	r.ExpectIn("tonight", r.stopsCSV(), ",U,Ice,")
	r.planAt("07 21:00")
	r.Expect("latest after the shift", r.Job().OutboxDir().Latest(), "2031-01-07")
}

func TestStockUnderWayIsNotOrderedAgain(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop("site,item,on_hand,min,max\nW,Tea,500,,\nA,Tea,0,5,40\nB,Tea,0,5,30\n")
	r.delivers("06 21:00", "map[stock:A:40 stock:B:30]")
	r.drop(urgentCSV)
	r.Expect("late", testsite.Delivered(r.late("06 23:10")), "map[U:1 stock:A:40 stock:B:30]")
	r.delivers("07 21:00", "map[]")
}

func newBikeShare(t *testing.T) *retailer {
	t.Parallel()
	r := &retailer{site: newSite(t, testsite.Bikes(""))}
	r.drop("id,lat,lon,bikes,capacity\nfull,59.91,10.74,20,20\nempty,59.97,10.80,0,20\nhalf,59.93,10.75,10,20\n")
	r.Expect("first", visits(r.planAt("06 21:00"), "van-1"), "full+8 empty-8")
	return r
}

func TestOldSnapshotHasTheVansStopsApplied(t *testing.T) {
	r := newBikeShare(t)
	p := r.late("07 02:00")
	r.Expect("visits", visits(p, "van-1"), "full+8 empty-8")
	r.Expect("shortfall", []int64{p.Summary.ShortfallBefore, p.Summary.ShortfallAfter}, "[22 0]")
	r.ExpectIn("warnings", p.Warnings, "older than 2 of the vans' stops")
}

func TestVanGoesOnWithTheBikesThatItHas(t *testing.T) {
	r := newBikeShare(t)
	r.drop(withColumn(r.stopsCSV(), "actual", func(row string) string {
		return map[bool]string{true: "3"}[strings.Contains(row, ",visit,full,")]
	}))
	p := r.late("06 22:03")
	r.Expect("after", p.Summary.ShortfallAfter, "0")
	for _, stop := range p.Routes[0].Stops[2:] {
		if stop.Load < 0 || stop.Load > 10 {
			t.Errorf("%d on board after %s", stop.Load, stop.Site)
		}
	}
	r.ExpectIn("five more are fetched", visits(p, "van-1"), "full+8 full+5")
}

func TestStockOnABrokenTruckIsSentAgainUnderItsOwnName(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop("site,item,on_hand,min\nW,Tea,500,\nW,Jam,500,\nB,Tea,0,27\nB,Jam,0,27\n")
	broken := r.delivers("06 21:00", "map[stock:B:54]").Routes[0].Vehicle
	p := r.planWith("06 22:20", Overrides{Late: true, OutOfService: broken})
	r.Expect("delivered", testsite.Delivered(p), "map[stock:B:54]")
	r.Expect("entries for what is on board", len(p.Unserved), "1")
	r.delivers("07 21:00", "map[]")
}

func TestVehicleGoesBackIntoService(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(orderHead + "B1,W,B,Tea,18\nB2,W,B,Tea,18\n")
	r.planAt("06 21:00")
	p := r.planWith("06 22:20", Overrides{Late: true, OutOfService: "truck"})
	r.Expect("with both out", []string{visits(p, "truck-1"), visits(p, "truck-2")}, "[W+18 ]")

	p = r.planWith("06 23:30", Overrides{Late: true, InService: "truck-1"})
	r.Expect("still out", p.OutOfService, "[truck-2]")
	r.Expect("it loads its goods again", visits(p, "truck-1"), "W+18 W+18 B-18 W+18 B-18")
	r.ExpectIn("change", p.Routes[0].Change, "back in service")
	r.Expect("later", visits(r.late("07 00:00"), "truck-1"), visits(p, "truck-1"))
	r.delivers("07 21:00", "map[]")

	_, err := r.client().Plan(r.Context(), nil, Overrides{OutOfService: "truck-1", InService: "truck-1"})
	r.ExpectIn("both at once", err, "and so does --out-of-service")
}

func TestOutOfServiceOutlastsARunThatIsNotPublished(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(orderHead + "B1,W,B,Tea,18\nB2,W,B,Tea,18\n")
	r.planAt("06 21:00")
	r.Configure(strings.Replace(retailerTOML("", ""), "depot = 'W'", "depot = 'misspelt'", 1))
	_, err := r.client().Plan(r.Context(), nil, Overrides{Now: r.at("06 22:20"), Late: true, OutOfService: "truck-1"})
	r.ExpectIn("the run", err, "misspelt")
	r.Configure(retailerTOML("", ""))
	r.Expect("the broken truck", visits(r.late("06 22:25"), "truck-1"), "W+18")
}

func TestOutOfServiceBeforeTheShiftAddsUpUntilAPlainPlan(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(twoOrders)
	r.planWith("06 18:00", Overrides{OutOfService: "truck-1"})
	r.Expect("both", r.planWith("06 19:00", Overrides{OutOfService: "truck-2"}).OutOfService, "[truck-1 truck-2]")
	r.Expect("one back", r.planWith("06 19:30", Overrides{InService: "truck-2"}).OutOfService, "[truck-1]")
	r.Expect("afresh", r.planAt("06 20:00").OutOfService, "[]")
}

func TestOldSnapshotHasEarlierNightsApplied(t *testing.T) {
	r := newBikeShare(t)
	r.Expect("planned ahead", visits(r.planWith("06 21:30", Overrides{Date: tuesday}), "van-1"), "full+8 empty-8")
	r.drop(withColumn(r.Read("outbox/bikes/"+monday+"/stops.csv"), "actual", func(row string) string {
		return map[bool]string{true: "3"}[strings.Contains(row, ",visit,full,")]
	}))
	p := r.planAt("07 21:00")
	r.Expect("the rest", visits(p, "van-1"), "full+5 empty-5")
	r.ExpectIn("warnings", p.Warnings, "older than 2 stops of earlier nights")
	r.Expect("Monday's shortfall, as it turned out", r.trend()[0].Summary.ShortfallAfter, "10")
	replayed, err := r.client().Replay(r.Context(), "bikes")
	r.Must(err)
	r.Expect("replay", cmp.Diff(replayed.Stored.Routes, replayed.Again.Routes), "")
	r.Expect("the third night", len(r.planAt("08 21:00").Routes), "0")

	r.drop("id,lat,lon,bikes,capacity\nfull,59.91,10.74,19,20\nempty,59.97,10.80,1,20\nhalf,59.93,10.75,10,20\n")
	r.Expect("a new snapshot", visits(r.planAt("09 21:00"), "van-1"), "full+7 empty-7")
}

func TestTrendCountsAShortDeliveryAsNotServed(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(twoOrders)
	r.planAt("06 21:00")
	r.drop(totalHead + "2031-01-06,R1,Tea,5\n2031-01-06,R2,Tea,2\n")
	r.planAt("07 21:00")
	r.Expect("served on Monday", r.trend()[0].Summary.Served, "1")
}

package daemon

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

func TestOpenListReopensWhatItStillHasAndClosesWhatItLacks(t *testing.T) {
	r := newRetailer(t, openList, "")
	const head = "request,from,to,item,quantity,date\n"
	r.drop(head + "R1,W,A,Tea,5,\nR2,W,B,Tea,6,\nLATER,W,C,Tea,7,2031-01-08\n")
	r.delivers("06 21:00", "map[R1:5 R2:6]")
	r.drop(head + "R2,W,B,Tea,2,\nR3,W,A,Tea,3,\n")
	r.ExpectIn("warnings", r.delivers("07 21:00", "map[R2:2 R3:3]").Warnings, "are closed: LATER")
	r.Expect("R2", r.statement("R2").Lines, "[{W Tea 6 2 4 0 0}]")
	r.Expect("R1", r.statement("R1").State, "delivered")
	r.Expect("LATER", r.statement("LATER").State, "unlisted")
	r.drop(head)
	r.delivers("08 21:00", "map[]")
}

func TestOpenListDoesNotShowAShiftWithinTheBookingLag(t *testing.T) {
	r := newRetailer(t, openList+"transfer.booking_lag = '20h'", "")
	r.drop(twoOrders)
	r.planAt("06 21:00")
	r.drop(twoOrders)
	r.delivers("07 21:00", "map[]")
	r.drop(orderHead + "R2,W,B,Tea,6\n")
	r.delivers("08 21:00", "map[R2:6]")
}

func TestOpenListKeepsAnOrderWhoseRowIsBad(t *testing.T) {
	r := newRetailer(t, openList, "off = ['mon']")
	r.drop(twoOrders)
	r.delivers("06 21:00", "map[]")
	r.drop(orderHead+"R1,W,A,Tea,five\nR2,W,B,Tea,6\n", "request,status\nR2,cancelled\n")
	r.delivers("07 21:00", "map[R1:5]")
}

func TestChangesThatLookLikeAnOpenListAreWarnedOf(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop("request,from,to,quantity,date\nR1,W,A,5,\nLATER,W,C,7,2031-01-09\n")
	r.Expect("warnings", r.delivers("06 21:00", "map[R1:5]").Warnings, "[]")
	r.drop(testsite.RequestsHeader + "R1,W,A,5\n")
	r.ExpectIn("warnings", r.delivers("07 21:00", "map[]").Warnings,
		"not sent again: R1. It lacks others, which stay open: LATER")
	r.delivers("09 21:00", "map[LATER:7]")
}

func TestResultsReopenWhatWasShort(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop("request,from,to,item,quantity,split\nR1,W,A,Tea,10,no\nR1,W,A,Jam,4,no\nR2,W,B,Tea,4,no\n")
	r.planAt("06 21:00")
	const results = totalHead + "2031-01-06,R1,Tea,7\n2031-01-06,R1,Jam,0\n" +
		"2031-01-06,R2,,5\n2031-01-06,R9,,1\n2031-01-02,R2,,0\n"
	r.drop(results, results)
	warnings := r.delivers("07 21:00", "map[R1:7]").Warnings
	for _, want := range []string{
		"row 4: a result is left out: request R2 had 4",
		"row 5: a result is left out: the plan for 2031-01-06 delivers no",
		"row 6: a result is left out: there is no plan for 2031-01-02",
	} {
		r.ExpectIn("warnings", warnings, want)
	}
	r.ExpectIn("review", r.Read("outbox/shops/2031-01-07/index.html"), "7 were reported as delivered and 7 as not")
	var history []string
	for _, event := range r.statement("R1").History {
		history = append(history, fmt.Sprint(event.File, "/", event.Run, " ", event.Text))
	}
	r.Expect("history", strings.Join(history[:3], "; "), "file-c.csv/0 ordered: 10 Tea, 4 Jam; "+
		"/1 planned for 2031-01-06: 10 Tea, 4 Jam; file-d.csv/0 result for 2031-01-06: 7 Tea, 0 Jam")
	r.drop(results)
	r.delivers("08 21:00", "map[]")

	_, err := r.client().Plan(r.Context(), nil, Overrides{Date: "2031-01-06", Now: r.at("09 12:00")})
	r.ExpectIn("planning a reported night again", err, "is over")
}

// withColumn adds a column to a table of stops. value is given each row.
func withColumn(table, name string, value func(row string) string) string {
	rows := strings.Split(strings.TrimSpace(table), "\r\n")
	for i, row := range rows[1:] {
		rows[i+1] += "," + value(row)
	}
	rows[0] += "," + name
	return strings.Join(rows, "\n") + "\n"
}

func TestTableOfStopsIsAResultsFile(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(twoOrders)
	r.planAt("06 21:00")
	r.drop(withColumn(r.stopsCSV(), "done", func(row string) string {
		return map[bool]string{true: "no", false: "yes"}[strings.Contains(row, ",visit,B,")]
	}))
	r.delivers("07 21:00", "map[R2:6]")
	// What was never loaded cannot have been delivered.
	r.drop(withColumn(r.stopsCSV(), "actual", func(row string) string {
		return map[bool]string{true: "4"}[strings.Contains(row, ",visit,W,")]
	}))
	r.delivers("08 21:00", "map[R2:2]")
}

func TestStatusIsForItsLine(t *testing.T) {
	r := newRetailer(t, "transfer.statuses = { parked = 'hold', blocked = 'open' }", "off = ['mon']")
	const head = "request,from,to,item,quantity,status\n"
	r.drop(head + "R1,W,A,Tea,3,\nR1,W,A,Jam,4,cancelled\nR2,W,B,Tea,2,backorder\nR2,W,B,Jam,4,delivered\n" +
		"R3,W,B,Tea,1,open\nR3,W,B,Jam,2,open\nR4,W,C,Tea,1,parked\nR5,W,C,Tea,1,blocked\nR6,W,C,Tea,1,in transit\n")
	r.planAt("06 21:00")
	r.drop(head + "R3,W,B,Jam,2,cancelled\n")
	r.delivers("07 21:00", "map[R1:3 R2:2 R3:1 R5:1]")
}

func TestDeliveredStaysDelivered(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(twoOrders + "BY-POST,W,C,Tea,1\n")
	r.drop("request,status\nBY-POST,delivered\n")
	r.delivers("06 21:00", "map[R1:5 R2:6]")
	r.drop("request,status\nR1,delivered\nR2,delivered\n", urgentCSV)
	r.Expect("late", testsite.Delivered(r.late("07 01:00")), "map[R1:5 R2:6 U:1]")
	r.drop(twoOrders + "BY-POST,W,C,Tea,1\n")
	r.delivers("07 21:00", "map[]")
}

func TestMissingOrdersAreAFailure(t *testing.T) {
	const hooks = "on_success = ['sh', '-c', 'echo ok >> told']\n" +
		"on_failure = ['sh', '-c', 'echo $NIGHTHAUL_REASON >> told']\n"
	r := newRetailer(t, hooks+openList+"max_age = '30h'", "")
	r.drop(twoOrders)
	r.planAt("06 21:00")
	r.drop("request,from,to,item,how many?!\nR3,W,A,Tea,lots\n")
	r.planAt("07 21:00")
	r.Expect("healthy after a rejected file", r.healthy(), "false")
	r.drop(orderHead)
	r.planAt("07 21:10")
	r.Expect("healthy after a good one", r.healthy(), "true")
	r.ExpectIn("warnings", r.planAt("09 21:00").Warnings, "the open list is stale")
	r.Expect("healthy with an old list", r.healthy(), "false")
	r.Expect("hooks", strings.Fields(r.Read("told")), "[ok orders_missing ok orders_missing]")
}

func TestLineThatTheSystemDividesKeepsItsRest(t *testing.T) {
	r := newRetailer(t, "", "")
	const head = "request,from,to,item,quantity,status\n"
	r.drop(head + "R1,W,A,Tea,10,\nR2,W,B,Tea,3,\n")
	r.planAt("06 21:00")
	r.drop(totalHead+"2031-01-06,R1,Tea,6\n2031-01-06,R2,Tea,2\n",
		head+"R1,W,A,Tea,6,delivered\nR1,W,A,Tea,4,backorder\nR2,W,B,Tea,3,shipped\n")
	r.ExpectIn("warnings", r.delivers("07 21:00", "map[R1:4 R2:1]").Warnings, "R2 is called done")
}

package ingest

import (
	"fmt"
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

func TestWhatIsLeftToCarry(t *testing.T) {
	check(t, []example{
		{name: "outstanding", file: csv(requestsHeader+",Open qty", "R1,A,B,9,2", "R1,C,B,5,0", "R2,A,B,5,0"),
			want: "R1 to=B (A 2 shipped=12); R2 cancelled=true"},
		{name: "shipped", file: csv(requestsHeader+",Qty shipped,weight", "R1,A,B,10,4,20"),
			want: "R1 to=B (A 6 shipped=4 weight=2)"},
		{name: "a named quantity stands", file: csv("request,from,to,Ordered,Open qty", "R1,A,B,9,2"),
			reading: mapped("quantity=Ordered"), want: "R1 to=B (A 9)"},
		{name: "another quantity", file: csv(requestsHeader+",Approved qty", "R1,A,B,9,2"), want: "R1 to=B (A 9)",
			warns: []string{`columns = { quantity = "Approved qty" }`}},
		{name: "only a quantity transferred", file: csv("request,from,to,qty_transferred,status", "R1,A,B,9,pending"),
			want: "R1 to=B (A 9)", warns: []string{"read as the quantity to carry"}},
		{name: "a flag for shipped", file: csv(requestsHeader+",Shipped", "R1,A,B,9,yes"), want: "R1 to=B (A 9)",
			warns: []string{`"Shipped" is ignored`}},
	})
}

func TestLinesThatContinue(t *testing.T) {
	const header = "Order,From,To,Item,Qty,Status"
	check(t, []example{
		{name: "under empty cells", file: csv(header, "R1,A,B,Tea,4,open", ",,,Jam,6,", ",C,,Oil,1,", "R2,A,C,Tea,3,"),
			want: "R1 to=B (A 4 Tea) (A 6 Jam) (C 1 Oil); R2 to=C (A 3 Tea)"},
		{name: "of a cancelled order", file: csv(header, "R1,A,B,Tea,4,cancelled", ",,,Jam,6,"),
			want: "R1 cancelled=true"},
		{name: "after a bad first line", file: csv(header+",Due", "R1,A,B,Tea,x,,05:00", ",,,Jam,6,,"),
			want: "R1 to=B before=05:00 incomplete=true (A 6 Jam)", warns: []string{"not a number", "incomplete"}},
		{name: "to the same site", file: csv(header, "R1,A,B,Tea,4,", ",A,B,Jam,6,"),
			want: "R1 to=B (A 4 Tea) (A 6 Jam)", warns: []string{"further line of request R1"}},
		{name: "an order that lost its id", file: csv(header, "R1,A,B,Tea,4,", ",A,C,Jam,6,", ",,,Oil,1,"),
			want: "R1 to=B (A 4 Tea)", warns: []string{"row 3: a row is left out", "row 4: a row is left out"}},
		{name: "a sum without a label", file: csv(header, "R1,A,B,Tea,4,", ",,,,4,"),
			want: "R1 to=B (A 4 Tea)", warns: []string{"request is empty"}},
	})
}

func TestRequestDates(t *testing.T) {
	dated := func(header, cell string) string { return csv(requestsHeader+","+header, "R1,A,B,3,"+cell) }
	const plain, onDay = "R1 to=B (A 3)", "R1 to=B date=2031-03-25 (A 3)"
	examples := []example{
		{name: "with a time", file: dated("date", "2031-03-25 02:30"), want: "R1 to=B date=2031-03-25 at=02:30 (A 3)"},
		{name: "shipping goes first", file: dated("Date,Ship date", "2031-03-01,2031-03-25"), want: onDay,
			warns: []string{`"Date" holds times and is ignored`}},
		{name: "dates of record", file: dated("Order date,Created on", "2031-03-01,2031-03-01"), want: plain},
		{name: "in either order", file: dated("date", "03/04/2031"), want: "R1 to=B date=2031-03-04 (A 3)",
			warns: []string{"read as the earlier, 2031-03-04"}},
		{name: "in a set order", file: dated("date", "03/04/2031"), reading: record.Reading{DateOrder: "dmy"},
			want: "R1 to=B date=2031-04-03 (A 3)"},
		{name: "no date", file: dated("date", "soon"), want: plain, warns: []string{"cannot be read as date"}},
		{name: "rows that differ", file: dated("date", "2031-03-27\nR1,C,B,1,2031-03-25"), want: onDay + " (C 1)",
			warns: []string{"differ in date"}},
		{name: "a window in one cell", file: dated("Time window", "23:00-01:00"),
			want: "R1 to=B after=23:00 before=01:00 (A 3)"},
	}
	for _, header := range []string{"date", "Ship date", "Shipment Date", "Scheduled Date", "Date Scheduled",
		"delivery_date"} {
		examples = append(examples, example{name: header, file: dated(header, "25.03.2031"), want: onDay})
	}
	for _, never := range []string{"9999-12-31", "31.12.9999", "12/31/9999 23:59", "1900-01-01T00:00:00Z",
		"00.00.0000"} {
		examples = append(examples, example{name: never, file: dated("Due date", never), want: plain})
	}
	check(t, examples)
}

func TestStatusesAndPriorities(t *testing.T) {
	with := func(header, cell string) string { return csv(requestsHeader+","+header, "R1,A,B,3,"+cell) }
	const open, withdrawn = "R1 to=B (A 3)", "R1 cancelled=true"
	own := record.Reading{Statuses: map[string]string{"Wait for Kim": "hold", "draft": "open"}}
	examples := []example{
		{name: "partly shipped", file: with("status", "Partially Fulfilled"), want: open,
			warns: []string{"planned in full"}},
		{name: "a word of one's own", file: with("status", "WAIT_FOR_KIM"), reading: own, want: withdrawn},
		{name: "a known word, redefined", file: with("status", "Draft"), reading: own, want: open},
		{name: "a meaning that is none", file: with("status", "x"), refusal: []string{"open, hold, done, cancelled"},
			reading: record.Reading{Statuses: map[string]string{"x": "later"}}},
		{name: "an unknown word keeps its line", file: with("status", "odd\nR1,C,B,1,delivered"),
			want:  "R1 to=B (A 3 shipped=1)",
			warns: []string{"stays open", "open ones are planned"}},
	}
	for _, word := range []string{"Pending Fulfillment", "Transfer Order : Pending Fulfillment", "picked",
		"Backorder"} {
		examples = append(examples, example{name: word, file: with("status", word), want: open})
	}
	for _, word := range []string{"In Transit", "Pending Receipt", "Transferred", "Pending Approval", "credit hold"} {
		examples = append(examples, example{name: word, file: with("status", word), want: withdrawn,
			warns: []string{"withdrawn"}})
	}
	for i, word := range []string{"low", "Normal", "HIGH", "urgent", "Critical"} {
		want := fmt.Sprintf("R1 to=B prio=%d (A 3)", i+1)
		examples = append(examples, example{name: word, file: with("priority", word), want: want})
	}
	check(t, examples)
}

func TestColumnsOfRequestsThatAreNotHonoured(t *testing.T) {
	const units = "request,from,to,quantity,item,UoM"
	check(t, []example{
		{name: "service time", file: csv(requestsHeader+",service_minutes,notes", "R1,A,B,3,45,ring"),
			want: "R1 to=B (A 3)", warns: []string{"no use for service_minutes"}},
		{name: "an item in two units", file: csv(units, "R1,A,B,2,Tea,Box of 12", "R2,A,C,12,Tea,Units"),
			want:  "R1 to=B (A 2 Tea); R2 to=C (A 12 Tea)",
			warns: []string{`Tea is counted in two units, "Box of 12" and "Units"`}},
		{name: "several units", file: csv(units, "R1,A,B,2,Tea,pallet", "R2,A,C,12,Jam,Units"),
			want: "R1 to=B (A 2 Tea); R2 to=C (A 12 Jam)", warns: []string{"several units"}},
		{name: "one unit, spelt twice", file: csv(units, "R1,A,B,2,Tea,PCS", "R2,A,C,12,Tea,Each"),
			want: "R1 to=B (A 2 Tea); R2 to=C (A 12 Tea)"},
	})
}

func TestDeliveriesWithTheirOwnPositions(t *testing.T) {
	check(t, []example{
		{name: "loads and windows", file: csv("id,name,lat,lng,demand,tw_start,tw_end",
			"7,Mill,59.9,10.7,3,23:00,01:00"),
			want: "7 to=7 Mill {59.9 10.7} after=23:00 before=01:00 (depot 3)"},
		{name: "orders of one unit each",
			file: csv("Order ID,Customer,Latitude,Longitude,Duration", "D1,Mill,59.9,10.7,12"),
			want: "D1 to=D1 Mill {59.9 10.7} service=12 (depot 1)"},
		{name: "names as ids", file: csv("Name,Address,Lat,Lng,Start,End,Load", "Mill,1 Road,59.9,10.7,9:00,12:00,4"),
			want: "Mill to=Mill Mill {59.9 10.7} after=09:00 before=12:00 (depot 4)"},
		{name: "the depot among them", file: csv("delivery_id,customer_name,lat,lon,demand,priority",
			"W,North Depot,59.8,10.7,0,depot", "7,Mill,59.9,10.7,3,"),
			want: "7 to=7 Mill {59.9 10.7} origin={59.8 10.7} (depot 3)"},
		{name: "from a site", before: []string{"id,lat,lon\nW,59.8,10.7\n"},
			file: csv("order,from,lat,lon,item,qty", "D1,W,59.9,10.7,Tea,3", "D1,W,,,Jam,1"),
			want: "site W W {59.8 10.7}; D1 to=D1 D1 {59.9 10.7} (W 3 Tea) (W 1 Jam)"},
		{name: "none tonight", file: csv("id,name,lat,lng,demand"), warns: []string{"no rows"}},
		{name: "two positions for one", file: csv("order,lat,lon,qty", "D1,59.9,10.7,3", "D1,59.8,10.7,1"),
			refusal: []string{"differ in position"}},
		{name: "pickups with positions too", refusal: []string{"requests", "no column for from"},
			file: csv("order,pickup_lat,pickup_lon,delivery_lat,delivery_lon,qty", "D1,59.8,10.7,59.9,10.7,3")},
		{name: "shops with a demand stay sites", file: csv("store_id,lat,lon,demand", "S,59.9,10.7,3"),
			want: "site S S {59.9 10.7}", warns: []string{`"demand" is ignored`}},
	})
}

func TestOtherWordsForRequests(t *testing.T) {
	check(t, []example{
		{name: "postcodes", file: csv("ORDERID,FROMZIP,TOZIP,CUBE", "5,02139,02140,30"), want: "5 to=02140 (02139 30)"},
		{name: "any word for a site", want: "T9 to=K2 prio=5 (K1 8 Gauze)",
			file: csv("id,drug_name,source_kiosk_id,dest_kiosk_id,quantity,priority,status",
				"T9,Gauze,K1,K2,8,CRITICAL,PENDING")},
	})
}

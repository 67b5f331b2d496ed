package ingest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func TestABadRowCostsThatRow(t *testing.T) {
	var examples []example
	for row, warning := range map[string]string{
		"4,D,59.9,10.7,-1,10":          "station 4 is left out: bikes is negative",
		"4,D,59.9,10.7,2.5,10":         "not a whole number",
		"4,D,59.9,10.7,ca. 3,10":       "not a number",
		"4,D,59.9,10.7,,10":            "bikes is empty",
		"4,D,59.9,10.7,#DIV/0!,10":     "spreadsheet error",
		"4,D,59.9,10.7,3,1000000001":   "above the limit of 1000000000",
		"4,D,59.9,10.7,3,":             "neither a capacity",
		"4,D,0,0,3,10":                 "0,0",
		"4,D,10.7,59.9,3,10":           "swapped",
		"4,D,121.5,25.0,3,10":          "swapped",
		"4,D,6643000,597000,3,10":      "WGS 84",
		",D,59.9,10.7,3,10":            `station "D" is left out: id is empty`,
		"1.86201E+18,D,59.9,10.7,3,10": "format the column as text",
		"1,A,59.91,10.75,3,10":         "listed twice",
		"1,A,59.91,10.75,9,10":         "duplicate id",
	} {
		examples = append(
			examples,
			example{name: row, file: threeStations + row + "\n", want: threeRead, warns: []string{warning}},
			example{
				name:  "row of " + row,
				file:  "Title\n\n" + threeStations + row + "\n",
				want:  threeRead,
				warns: []string{"in, row 7: "},
			},
		)
	}
	check(t, append(
		examples,
		example{
			name:  "another city",
			file:  threeStations + "4,D,60.39,5.32,3,10\n",
			want:  threeRead + "; 4 D {60.39 5.32} bikes=3 cap=10",
			warns: []string{"row 5: station 4 is 30"},
		},
		example{
			name:  "one of two swapped",
			file:  "id,lat,lon\nA,59.9,10.7\nB,10.7,59.8\n",
			want:  "site A A {59.9 10.7}; site B B {10.7 59.8}",
			warns: []string{"row 3: sites A and B lie far apart"},
		},
		example{
			name:    "every row",
			file:    stationsHeader + "1,A,121.5,25,3,10\n",
			refusal: []string{"line 2, column lat", "no row can be used", "swapped"},
		},
		example{
			name:    "a history",
			file:    threeStations + strings.Repeat("1,A,59.91,10.75,9,10\n", 10),
			refusal: []string{"history"},
		},
	))
}

func TestManyWarningsAreCounted(t *testing.T) {
	part := readParts(t, threeStations+strings.Repeat("4,D,0,0,3,10\n", maxLost+7))[0]
	if last := part.Warnings[len(part.Warnings)-1].Text; len(part.Warnings) != maxLost ||
		!strings.HasSuffix(last, "(and 7 more like this)") {
		t.Errorf("got %d warnings, the last being %q", len(part.Warnings), last)
	}
}

func TestNumbersWithTwoReadings(t *testing.T) {
	const semicolons = "request;from;to;quantity;weight\n"
	check(t, []example{
		{
			name:    "nothing settles it",
			file:    semicolons + "R1;A;B;1;1.234\n",
			refusal: []string{"line 2, column weight", "1.234 or 1234", "decimal"},
		},
		{
			name:    "the setting",
			file:    semicolons + "R1;A;B;1;1.234\n",
			reading: record.Reading{Decimal: ","},
			want:    "R1 to=B (A 1 weight=1234)",
		},
		{
			name: "the column",
			file: semicolons + "R1;A;B;1;1.234\nR2;A;B;1;0.5\n",
			want: "R1 to=B (A 1 weight=1.234); R2 to=B (A 1 weight=0.5)",
		},
		{name: "another column", file: semicolons + "R1;A;B;1.000;2,5\n", want: "R1 to=B (A 1000 weight=0.0025)"},
		{
			name:    "a mixed column",
			file:    semicolons + "R1;A;B;1;1,234\nR2;A;B;1;0.5\nR3;A;B;1;0,5\n",
			refusal: []string{"decimal"},
		},
		{
			name: "counts beside plain ones",
			file: semicolons + "R1;A;B;1.200;\nR2;A;B;12;\n",
			want: "R1 to=B (A 1200); R2 to=B (A 12)",
		},
		{
			name: "commas as separators",
			file: requestsHeader + ",weight\nR1,A,B,\"1,000\",1.234\n",
			want: "R1 to=B (A 1000 weight=0.001234)",
		},
		{
			name:    "one or a thousand",
			file:    requestsHeader + "\nR1,A,B,1.000\nR2,A,B,12\n",
			refusal: []string{"1 or 1000"},
		},
		{
			name:    "degrees are never grouped",
			file:    "id;lat;lon\nW;59.913;10.752\n",
			reading: record.Reading{Decimal: ","},
			want:    "site W W {59.913 10.752}",
		},
		{name: "ids that were numbers", file: requestsHeader + "\n1.0,12.0,1.01E+02,3.0\n", want: "1 to=101 (12 3)"},
		{
			name: "ids with points",
			file: requestsHeader + "\n1.0,A,12E3,3\n1.10,A,B,3\n",
			want: "1.0 to=12E3 (A 3); 1.10 to=B (A 3)",
		},
	})
}

func TestDates(t *testing.T) {
	deadlines := func(times ...string) string {
		text := requestsHeader + ",deliver_before\n"
		for i, time := range times {
			text += fmt.Sprintf("R%d,A,B,1,%s\n", i, time)
		}
		return text
	}
	check(t, []example{
		{
			name: "a later row proves day first",
			file: deadlines("01/02/2026 05:00", "13/02/2026 05:00"),
			want: "R0 to=B before=2026-02-01T05:00:00 (A 1); R1 to=B before=2026-02-13T05:00:00 (A 1)",
		},
		{
			name: "a later row proves month first",
			file: deadlines("1/2/2026 5:00 PM", "1/13/2026 5:00"),
			want: "R0 to=B before=2026-01-02T17:00:00 (A 1); R1 to=B before=2026-01-13T05:00:00 (A 1)",
		},
		{
			name:    "nothing proves it",
			file:    deadlines("02/02/2026 05:00", "01/02/2026 05:00"),
			refusal: []string{"line 3", "01/02/2026", "date_order"},
		},
		{
			name:    "both are proven",
			file:    deadlines("13/02/2026 05:00", "02/13/2026 05:00"),
			refusal: []string{"different orders"},
		},
		{
			name:    "the setting",
			file:    deadlines("01/02/2026 05:00", "13/02/2026 05:00"),
			reading: record.Reading{DateOrder: "mdy"},
			want:    "R0 to=B before=2026-01-02T05:00:00 (A 1)",
			warns:   []string{"no date in the order mdy"},
		},
		{
			name:  "no time",
			file:  deadlines("2026-02-01"),
			want:  "R0 to=B before=2026-02-02T00:00:00 (A 1)",
			warns: []string{"end of that day"},
		},
		{
			name: "an offset",
			file: deadlines("2026-02-01T05:00+01:00"),
			want: "R0 to=B before=2026-02-01T05:00:00+01:00 (A 1)",
		},
		{
			name:  "a bad deadline costs the row",
			file:  deadlines("soon", "24:00"),
			want:  "R1 to=B before=24:00 (A 1)",
			warns: []string{`deliver_before is "soon"`},
		},
	})
}

func TestRequests(t *testing.T) {
	const status, sites = requestsHeader + ",status\n", "id,lat,lon\nA,59.9,10.7\n007,59.8,10.7\n"
	check(t, []example{
		{
			name: "rows gather, and empty cells say nothing",
			want: "R1 to=B before=05:00 prio=2 split=false [big van small] (A 4 Cups size=0.5 weight=2.5 volume=0.1 " +
				"after=23:00) (C 3 weight=0.1); R2 to=B (A 1)",
			file: requestsHeader + ",item,size,weight,unit_volume," +
				"pickup_after,deliver_before,priority,split,vehicles\n" +
				"R1,A,B,4,Cups,0.5,10,0.1,11pm,05:00,2,nein,small; big van\nR2,A,B,1\nR1,C,,3,,,0.3\n",
		},
		{
			name:  "a lost row is named",
			file:  requestsHeader + "\nR1,A,B,x\nR1,C,B,2\n",
			want:  "R1 to=B incomplete=true (C 2)",
			warns: []string{"row 2: a row of request R1 is left out", "R1 is incomplete"},
		},
		{name: "a row without an id or a quantity may be one", file: requestsHeader + "\nR1,A,B,1\n,C,,\n",
			want: "R1 to=B incomplete=true (A 1)", warns: []string{"request is empty", "R1 is incomplete"}},
		{
			name:  "two destinations",
			file:  requestsHeader + "\nR1,A,B,1\nR1,A,C,2\nR2,A,B,1\n",
			want:  "R2 to=B (A 1)",
			warns: []string{"row 3: request R1 is left out: its rows differ in to"},
		},
		{
			name:  "two priorities",
			file:  requestsHeader + ",priority\nR1,A,B,1,1\nR1,C,B,2,5\n",
			want:  "R1 to=B prio=5 (A 1) (C 2)",
			warns: []string{"highest counts"},
		},
		{
			name:  "a row twice",
			file:  requestsHeader + "\nR1,A,B,1\nR1,A,B,1\n",
			want:  "R1 to=B (A 1) (A 1)",
			warns: []string{"duplicate row"},
		},
		{
			name:  "nothing to carry",
			file:  requestsHeader + "\nR1,A,B,0\nR2,A,A,1\nR3,A,B,1\n",
			want:  "R3 to=B (A 1)",
			warns: []string{"quantity is 0", "same site"},
		},
		{
			name:    "weights that disagree",
			file:    requestsHeader + ",weight,unit_weight\nR1,A,B,4,10,10\n",
			refusal: []string{"not quantity times"},
		},
		{
			name:   "a list of cancellations",
			before: []string{requestsHeader + "\nR1,A,B,1\nR2,A,B,1\n"},
			file:   "request,status\nR1,Canceled\n",
			want:   "R1 cancelled=true; R2 to=B (A 1)",
		},
		{name: "cancellations by plain id", file: "id,status,why\nR1,cancelled,late\n", want: "R1 cancelled=true"},
		{
			name:    "unknown headers are no cancellations",
			file:    "request,foo,bar,baz,status\nR1,A,B,1,open\nR2,A,B,1,cancelled\n",
			refusal: []string{"no column for from, to, quantity"},
		},
		{
			name:  "cancelled on its first row",
			file:  status + "R1,A,B,1,annulée\nR1,C,B,1,\n",
			want:  "R1 to=B (C 1)",
			warns: []string{"the open ones are planned"},
		},
		{
			name:  "one line cancelled",
			file:  status + "R1,A,B,1,cancelled\nR1,C,B,1,open\n",
			want:  "R1 to=B (C 1)",
			warns: []string{"open ones are planned"},
		},
		{
			name:  "other statuses",
			file:  status + "R1,A,B,1,Delivered\nR2,A,B,1,canceld\n",
			want:  "R1 cancelled=true; R2 to=B (A 1)",
			warns: []string{"withdrawn", "stays open"},
		},
		{name: "none tonight", file: requestsHeader + "\n", warns: []string{"no rows"}},
		{
			name:   "an unknown site",
			before: []string{sites},
			file:   requestsHeader + "\nR1,A,7,1\n",
			want:   "site A A {59.9 10.7}; site 007 007 {59.8 10.7}; R1 to=7 (A 1)",
			warns: []string{
				"row 2: request R1 names the unknown site 7, and is held until the sites file has it; it does have 007",
			},
		},
		{name: "stock", file: "Store,SKU,On hand,Min,Max\nA,Cups,3,,\nA,Milk,3,5,4\nB,cups,9,1,5\nB,Milk,1,2,3\n",
			want:  "stock A Cups has=3; stock B cups has=9 min=1 max=5; stock B Milk has=1 min=2 max=3",
			warns: []string{"at A of Milk is left out: min (5) is above max (4)", "almost alike"}},
	})
}

func TestCombine(t *testing.T) {
	const table = "id,name,lat,lon,bikes,capacity,min,max,active\n1,A,59.9,10.7,3,10,1,5,yes\n2,B,59.8,10.7,4,12,,,no\n"
	check(t, []example{
		{
			name:   "targets replace the band",
			before: []string{table},
			file:   "id,target,priority,active\n1,7,2,\n2,,,yes\n9,1,,\n",
			want:   "1 A {59.9 10.7} bikes=3 cap=10 target=7 prio=2; 2 B {59.8 10.7} bikes=4 cap=12 out=true",
			warns:  []string{"row 4: the target for station 9"},
		},
		{name: "targets alone", file: "id,min,max\n1,2,3\n", refusal: []string{"no inventory"}},
		{name: "newer counts over a table", before: []string{table}, file: "id,bikes\n1,9\n",
			want:  "1 A {59.9 10.7} bikes=9 cap=10 min=1 max=5",
			warns: []string{"station 2 is left out: it has a position but no counts"}},
		{
			name:   "a newer table over a pair, and its warnings",
			before: []string{"station_id,lat,lon\n9,1,1\n8,0,0\n", "id,bikes,docks\n9,1,1\n"},
			file:   threeStations,
			want:   threeRead,
		},
		{
			name:   "a table that lost its counts",
			before: []string{stationsHeader + "1,A,59.9,10.7,3,10\n"},
			file:   "id,name,lat,lon,foo,capacity\n1,A,59.9,10.7,8,10\n",
			want:   "1 A {59.9 10.7} bikes=3 cap=10",
			warns:  []string{"counts are those of the table before it"},
		},
		{
			name:   "plain positions under counts",
			before: []string{"id,name,lat,lon\n1,A,59.9,10.7\n"},
			file:   "id,bikes,docks\n1,3,7\n",
			want:   "1 A {59.9 10.7} bikes=3 docks=7",
		},
	})
}

func TestCounted(t *testing.T) {
	received, stamp := time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC), time.Unix(1700000000, 0)
	for file, want := range map[string]time.Time{
		`{"last_updated":1700000000,"data":{"stations":[{"station_id":1,"num_bikes_available":1,
			"last_reported":1700000500}]}}`: stamp,
		"id,bikes,last_update\n1,1,2023-11-14T23:13:20+01:00\n" +
			"2,1,1600000000000\n": stamp,
		"id,bikes,last_update\n" +
			"1,1,2023-11-14 23:13:20\n": received,
	} {
		parts := readParts(t, threeStations, file)
		parts[1].Received = received
		if got := must(Combine(parts)).Counted; !got.Equal(want) {
			t.Errorf("%s was counted at %v, want %v", file, got, want)
		}
	}
}

func TestForJob(t *testing.T) {
	sites := readParts(t, "id,name,lat,lon\n1,A,59.9,10.7\n")[0]
	stations := must(ForJob(plan.KindRebalance, sites))
	_, err := Combine([]record.Part{stations})
	wantRefusal(t, err, "counts of bikes are missing")
	if got := show(must(Combine([]record.Part{must(ForJob(plan.KindTransfer,
		stations))}))); got != "site 1 A {59.9 10.7}" {
		t.Errorf("back as sites: %s", got)
	}
	_, err = ForJob(plan.KindTransfer, readParts(t, threeStations)[0])
	wantRefusal(t, err, "transfer job does not use")
}

func TestReview(t *testing.T) {
	noon := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	snapshot := func(first, n int, hours time.Duration) record.Part {
		p := record.Part{Kind: record.StationStatus, Updated: noon.Add(hours * time.Hour), Received: noon}
		for i := range n {
			p.Stations = append(p.Stations, record.Station{ID: fmt.Sprint(first + i)})
		}
		return p
	}
	for name, c := range map[string]struct {
		previous, next record.Part
		replaces       bool
		warning        string
	}{
		"newer":                  {snapshot(0, 10, -2), snapshot(0, 9, -1), true, ""},
		"older":                  {snapshot(0, 10, -1), snapshot(0, 10, -2), false, "older"},
		"older, another system":  {snapshot(0, 10, -1), snapshot(100, 10, -2), true, ""},
		"after one of next year": {snapshot(0, 10, 9000), snapshot(0, 10, 0), true, ""},
		"far smaller":            {snapshot(0, 10, -2), snapshot(0, 5, -1), true, "far smaller"},
		"empty":                  {snapshot(0, 10, -2), snapshot(0, 0, -1), false, "empty"},
	} {
		replaces, warnings := Review(c.previous, c.next)
		if replaces != c.replaces || (c.warning == "") != (warnings == nil) ||
			!strings.Contains(fmt.Sprint(warnings), c.warning) {
			t.Errorf("%s: got %v with %v", name, replaces, warnings)
		}
	}
}

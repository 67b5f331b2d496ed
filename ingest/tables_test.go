package ingest

import (
	"archive/tar"
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/plan/record"
)

const threeRead = "1 A {59.91 10.75} bikes=3 cap=10; 2 B {59.92 10.76} bikes=4 cap=12; 3 C {59.93 10.77} bikes=5 cap=14"

func TestRowsThatAreNoRecords(t *testing.T) {
	check(t, []example{
		{name: "totals of every column", file: threeStations + "6,Total,179.76,32.28,12,36\n", want: threeRead},
		{
			name: "comments and the header again",
			file: strings.Replace(threeStations, "2,B", "# 9,Old,1,1,1,1\n"+stationsHeader+"2,B", 1),
			want: threeRead,
		},
		{
			name: "a station called Total",
			file: threeStations + "Total,Total,59.9,10.7,1,2\n",
			want: threeRead + "; Total Total {59.9 10.7} bikes=1 cap=2",
		},
		{
			name: "an id with a hash",
			file: stationsHeader + "#4,D,59.9,10.7,1,2\n",
			want: "#4 D {59.9 10.7} bikes=1 cap=2",
		},
		{name: "a footer", file: threeStations + "Printed on Monday", want: threeRead, warns: []string{"row 5"}},
		{
			name: "a Markdown table",
			file: "| request | from | to | quantity |\n|---|---|---|---|\n| R1 | A | B | 3 |\n",
			want: "R1 to=B (A 3)",
		},
		{
			name:  "a first row of words is no row of units",
			file:  requestsHeader + "\nRa,A,B,many\nRb,A,B,1\n",
			want:  "Rb to=B (A 1)",
			warns: []string{"row 2: a row of request Ra is left out"},
		},
		{
			name:    "units that contradict",
			file:    "id,lat,lon,service\n,deg,deg,h\nW,59.9,10.7,1\n",
			refusal: []string{"line 2", "unit"},
		},
		{
			name:    "a second table",
			file:    threeStations + "id,name,lat,lon,capacity,bikes\n4,D,59.9,10.7,20,1\n",
			refusal: []string{"line 5", "second header"},
		},
	})
}

func TestBrokenText(t *testing.T) {
	check(t, []example{
		{
			name:  "an unquoted separator",
			file:  requestsHeader + "\nR1,A,B,1,200\nR2,A,B,3\n",
			want:  "R2 to=B (A 3)",
			warns: []string{"5 cells and the header has 4"},
		},
		{
			name: "stray quotes",
			file: stationsHeader + `1,"Old" Market,59.9,10.7,1,2` + "\n" + `="007", "5"" pipe" ,59.9,10.7,1,2` + "\n",
			want: `1 "Old" Market {59.9 10.7} bikes=1 cap=2; 007 5" pipe {59.9 10.7} bikes=1 cap=2`,
		},
		{
			name:    "a quote that swallows rows",
			file:    stationsHeader + "1,\"A,59.9,10.7,1,2\n2,\"B\",59.9,10.7,1,2\n",
			refusal: []string{"line 2", "quote"},
		},
		{
			name: "whole rows in quotes",
			file: "\"request,from,to,quantity\"\n\"R1,\"\"A, East\"\",B,3\"\n",
			want: "R1 to=B (A, East 3)",
		},
		{
			name: "whole rows in column A",
			file: newBook().sheet("R", []any{"request;from;to;quantity"}, []any{"R1;A;B;3"}).String(),
			want: "R1 to=B (A 3)",
		},
		{
			name:    "rows that run on from column A",
			file:    newBook().sheet("R", []any{"id;lat;lon"}, []any{"W;59.9;10", "7"}).String(),
			refusal: []string{"line 2", "runs on"},
		},
		{name: "half a snapshot", file: threeStations + "4,D,59.9", refusal: []string{"line 5", "half-written"}},
		{
			name:  "half a request",
			file:  requestsHeader + ",deliver_before\nR1,A,B,3,05:00\nR1,C,B,1",
			want:  "R1 to=B before=05:00 incomplete=true (A 3)",
			warns: []string{"ends in the middle", "incomplete"},
		},
		{name: "half of JSON", file: "[\n{\"id\":1,\"lat\":5", refusal: []string{"line 2", "half-written"}},
		{name: "half of XML", file: "<a><b><id>1</id>", refusal: []string{"half-written"}},
		{name: "half of a gzip", file: gzipped(threeStations)[:50], refusal: []string{"cut short"}},
		{name: "half of a zip", file: zipped("a.csv", threeStations)[:80], refusal: []string{"cut short"}},
		{
			name:    "a key twice",
			file:    `[{"request":"R1","from":"A","to":"B","quantity":1,"quantity":200}]`,
			refusal: []string{"record 1", "not a number"},
		},
		{name: "empty", file: " \n", refusal: []string{"empty"}},
		{name: "only a header", file: stationsHeader, refusal: []string{"snapshot is empty"}},
		{name: "an empty list", file: "[]", refusal: []string{"no records"}},
		{
			name:    "an error page",
			file:    "<!DOCTYPE html><html><body>Sign in<br></body></html>",
			refusal: []string{"web page"},
		},
		{name: "an old workbook", file: "\xd0\xcf\x11\xe0\xa1\xb1", refusal: []string{".xls"}},
		{name: "a picture", file: "\x89PNG\r\n" + strings.Repeat("\x01\x02\xfe", 50), refusal: []string{"binary"}},
		{
			name:    "entities stay unexpanded",
			file:    `<!DOCTYPE a [<!ENTITY e "x">]><a><b><id>&e;</id></b></a>`,
			refusal: []string{"not valid XML"},
		},
	})
}

func TestHeaders(t *testing.T) {
	const two, odd = "id,name,lat,lon,bikes,available bikes,capacity\n1,A,59.9,10.7,", "Kz,Wo,lat,lon,Da,Platz für\n" +
		"1,A,59.9,10.7,3,10\n"
	const one = "1 A {59.9 10.7} bikes=3 cap=10"
	check(t, []example{
		{
			name:    "two for one field",
			file:    two + "3,4,10\n",
			refusal: []string{`"bikes" and "available bikes"`, `columns = { bikes = "bikes" }`},
		},
		{name: "two that agree", file: two + "3,3,10\n", want: one},
		{name: "two, settled", file: two + "4,3,10\n", reading: mapped("bikes=Available Bikes"), want: one},
		{
			name:    "missing",
			file:    "id,name,Nord,lon,bikes,capacity\n1,A,59.9,10.7,3,10\n",
			refusal: []string{`"id", "name", "Nord", "lon"`, `columns = { lat = "Nord" }`, "--columns"},
		},
		{name: "unknown", file: "Report\n\nfoo;bar;baz\n1;2,5;3\n", refusal: []string{"line 3", `"foo", "bar", "baz"`}},
		{name: "mapped", file: odd, reading: mapped("id=Kz,name=Wo", "bikes=da,capacity=platz fur"), want: one},
		{name: "a mapping for other files", file: threeStations, reading: mapped("id=Kz"), want: threeRead},
		{
			name:    "a field switched off",
			file:    requestsHeader + ",priority\nR1,A,B,3,high\n",
			reading: mapped("priority="),
			want:    "R1 to=B (A 3)",
		},
		{
			name:    "an unknown field",
			file:    threeStations,
			reading: record.Reading{Columns: map[string]string{"bieks": "x"}},
			refusal: []string{"bieks", "bikes"},
		},
		{
			name:  "a misspelt option",
			file:  requestsHeader + ",deliver_befor\nR1,A,B,3,05:00\n",
			want:  "R1 to=B (A 3)",
			warns: []string{`deliver_before = "deliver_befor"`},
		},
		{
			name:  "an ignored date",
			file:  requestsHeader + ",Receipt date\nR1,A,B,3,2026-12-24\n",
			want:  "R1 to=B (A 3)",
			warns: []string{"holds times and is ignored"},
		},
		{
			name:  "a percentage",
			file:  "id,name,lat,lon,bikes,capacity,target (%)\n1,A,59.9,10.7,3,10,5\n",
			want:  one,
			warns: []string{`"target (%)" is ignored`},
		},
		{
			name:  "service in other units",
			file:  "id,lat,lon,service (s)\nW,59.9,10.7,600\n",
			want:  "site W W {59.9 10.7}",
			warns: []string{`"service (s)" is ignored`},
		},
		{
			name:  "stands may be either",
			file:  "id,name,lat,lon,bikes,stands\n1,A,59.9,10.7,3,10\n",
			want:  one,
			warns: []string{"read as the capacity"},
		},
		{
			name:    "no room at all",
			file:    "id,name,lat,lon,bikes\n1,A,59.9,10.7,3\n",
			refusal: []string{"no column for capacity"},
		},
		{
			name:    "requests without a quantity",
			file:    "request,from,to,priority\nR1,A,B,1\n",
			refusal: []string{"requests", "no column for quantity"},
		},
		{
			name:    "stock is not targets",
			file:    "site,on_hand,min,max\nW,3,1,5\n",
			refusal: []string{"stock", "no column for item"},
		},
	})
}

func TestAVagueColumnMayBeginEmpty(t *testing.T) {
	requests := readParts(t, requestsHeader+",due\n"+numbered("R%d,A,B,1,\n", 200)+"Late,A,B,1,05:00\n")[0].Requests
	if requests[200].DeliverBefore == nil {
		t.Error("the deadline is lost")
	}
}

func TestEveryFieldCanBeMapped(t *testing.T) {
	var fields []string
	for _, schema := range []*header.Schema{
		header.Places, header.Deliveries, header.Stock, header.Matrix, header.Results, header.Trips,
	} {
		fields = append(fields, schema.Fields()...)
	}
	// These stand for other fields until a table's values settle them.
	internal := strings.Fields("places spare_quantity loose spot bike_types postcode plant " +
		"type_ids type_counts dock_type_ids dock_counts")
	fields = slices.DeleteFunc(fields, func(f string) bool { return slices.Contains(internal, f) })
	slices.Sort(fields)
	if want := slices.Sorted(slices.Values(record.Fields)); !slices.Equal(slices.Compact(fields), want) {
		t.Errorf("the schemas have %v, and record.Fields has %v", fields, want)
	}
}

func TestWorkbooks(t *testing.T) {
	head := []any{"request", "from", "to", "quantity", "deliver_before"}
	deadline := time.Date(2026, 2, 1, 23, 30, 0, 0, time.UTC)
	merged := func(from, to string) string {
		return newBook().sheet("R", head, []any{"R1", "A", "B", 3}, []any{"R1", "C", "B", 3}).
			with(func(f *excelize.File) error { return f.MergeCell("R", from, to) }).
			String()
	}
	check(t, []example{
		{
			name: "sites, requests and notes",
			want: "site 00042 W {59.9 10.7} opens=22:00 closes=24:00 service=15; site 123456789012 S {59.8 10.7}; " +
				"R1 to=123456789012 before=2026-02-01T23:30:00 (00042 3)",
			file: newBook().sheet("Notes", []any{"Ask the night desk"}).
				sheet("Sites", []any{"id", "name", "lat", "lon", "opens", "closes", "service"},
					[]any{42, "W", 59.9, 10.7, 22.0 / 24, 1, 15.0 / 1440}, []any{123456789012, "S", 59.8, 10.7}).
				format("Sites", "A2", "A2", "00000").format("Sites", "E2", "G2", "[h]:mm").
				sheet("Orders", head, []any{"R1", "00042", 123456789012, 3, deadline}).
				format("Orders", "E2", "E2", `[$-409]mm/dd/yy\ h:mm AM/PM;@`).String(),
		},
		{name: "dates from 1904", want: "R1 to=B before=2026-02-01T23:30:00 (A 3)", file: newBook().
			with(func(f *excelize.File) error {
				return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
			}).sheet("R", head, []any{"R1", "A", "B", 3, deadline}).String()},
		{
			name: "a typed number is never grouped",
			want: "R1 to=B (A 1 weight=1.234)",
			file: newBook().sheet("R", []any{"request", "from", "to", "quantity", "weight"},
				[]any{"R1", "A", "B", 1, 1.234}).
				String(),
		},
		{
			name:    "a percentage is no count",
			refusal: []string{`"100%"`},
			file:    newBook().sheet("T", []any{"id", "target"}, []any{1, 1}).format("T", "B2", "B2", "0%").String(),
		},
		{name: "a merged id", file: merged("A2", "A3"), want: "R1 to=B (A 3) (C 3)"},
		{
			name:  "a merged quantity",
			file:  merged("D2", "D3"),
			want:  "R1 to=B incomplete=true (A 3)",
			warns: []string{"merged", "incomplete"},
		},
		{name: "a formula without a result", refusal: []string{"sheet R, line 2", "formula"}, file: zipped(
			"xl/workbook.xml",
			`<workbook><sheets><sheet name="R" r:id="a"/></sheets></workbook>`,
			"xl/_rels/workbook.xml.rels",
			`<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
			"xl/s.xml",
			`<worksheet><sheetData><row><c t="inlineStr"><is><r><t>i</t></r><r><t>d</t></r><rPh><t>x</t></rPh></is></c>
				<c t="str"><v>target</v></c></row>
				<row><c><v>1</v></c><c><f>1+1</f><v/></c></row></sheetData></worksheet>`,
		)},
		{
			name: "a sheet for each district",
			want: "R1 to=B (A 3); R2 to=B (A 4)",
			file: newBook().sheet("N", head, []any{"R1", "A", "B", 3}).
				sheet("S", head, []any{"R2", "A", "B", 4}).
				String(),
		},
		{
			name:    "a sheet for each day",
			refusal: []string{"sheet Tue", "sheet Mon", "R1"},
			file: newBook().sheet("Mon", head, []any{"R1", "A", "B", 3}).
				sheet("Tue", head, []any{"R1", "A", "B", 4}).
				String(),
		},
		{name: "hidden and broken sheets", want: "R1 to=B (A 3)", warns: []string{"hidden", "no column for quantity"},
			file: newBook().sheet("Now", head, []any{"R1", "A", "B", 3}).
				sheet("Old", head, []any{"R1", "A", "B", 4}).
				sheet("More", head[:3], []any{"R2", "A", "B"}).
				with(func(f *excelize.File) error { return f.SetSheetVisible("Old", false) }).
				String(),
		},
	})
}

func TestArchives(t *testing.T) {
	const positions, counts = "station_id,name,lat,lon\n1,A,59.9,10.7\n", "station_id,bikes,docks\n1,3,7\n"
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	must(0, w.WriteHeader(&tar.Header{Name: "a.csv", Size: int64(len(threeStations))}))
	must(w.Write([]byte(threeStations)))
	w.Close()
	check(t, []example{
		{name: "a pair with litter", want: "1 A {59.9 10.7} bikes=3 docks=7",
			file: zipped("f/", "", "f/a.csv", positions, "f/b.gz", gzipped(counts), "__MACOSX/f/._a.csv",
				"\x00\x05\x16", "README", "Nightly export", "map.pdf", "%PDF-1.4")},
		{name: "tar", file: gzipped(packed.String()), want: threeRead},
		{
			name:    "a broken member",
			file:    zipped("a.csv", positions, "b.json", `{"data":`),
			refusal: []string{"in: b.json", "half-written"},
		},
		{name: "nothing of use", file: zipped("map.pdf", "%PDF-1.4"), refusal: []string{"no records"}},
		{
			name:    "another office format",
			file:    zipped("mimetype", "x", "content.xml", "<a/>"),
			refusal: []string{"xlsx"},
		},
	})
}

package ingest

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// readsSoundly checks that a file is either refused as input, or gives records that can be stored and planned.
func readsSoundly(t *testing.T, file string) {
	parts, err := readText(file, record.Reading{})
	if err != nil {
		wantRefusal(t, err)
		return
	}
	var stored []record.Part
	if err := json.Unmarshal(must(json.Marshal(parts)), &stored); err != nil {
		t.Fatal(err)
	}
	in, err := Combine(stored)
	if err != nil {
		wantRefusal(t, err)
	}
	for _, s := range in.Stations {
		if s.ID == "" || !utf8.ValidString(s.ID+s.Name) || *s.Bikes < 0 ||
			s.Dockless != (s.Capacity == nil && s.Docks == nil) || !(-90 <= s.Lat && s.Lat <= 90) {
			t.Fatalf("unsound station: %s", show(in))
		}
	}
	for _, s := range in.Stock {
		if s.Site == "" || s.Item == "" || min(s.OnHand, s.Committed, s.InTransit, s.Min) < 0 || s.OnHand > maxAmount {
			t.Fatalf("unsound stock: %s", show(in))
		}
	}
	for _, r := range in.Requests {
		for _, line := range r.Lines {
			if r.To == "" || line.From == "" || line.Quantity < 1 || line.Quantity > maxAmount {
				t.Fatalf("unsound request: %s", show(in))
			}
		}
	}
}

// seedForms adds made-up tables, as write saves them.
func seedForms(f *testing.F, write func(form, [][]any) string) {
	for seed := range uint64(8) {
		r := rand.New(rand.NewPCG(seed, 1))
		rows, _ := pick(r, randomStations, randomRequests)(r)
		f.Add(write(newForm(r), rows))
	}
}

func FuzzDelimited(f *testing.F) {
	seedForms(f, form.delimited)
	f.Add("site,item,on_hand,min,max,size\nA,x,1,2,3,0.5\n")
	f.Add("id,lat,lon,hours,service,vehicles\nA,59°54'N,10.7,22:00-06:00,0:15,van\n")
	f.Add("id,lat,lon,hours,closed_on\nA,59.9,10.7,Mo-Fr 8am-5pm; PH off,Sun;2031-03-05..2031-03-09\n")
	f.Add("order,name,lat,lon,demand,date\nW,depot,59.8,10.7,0,\nD,Mill,59.9,10.7,3,2031-03-05 02:00\n")
	for _, e := range exportExamples {
		f.Add(e.file)
	}
	f.Add("id,target,min,max,priority\n1,2,3,4,5\n")
	f.Fuzz(readsSoundly)
}

func FuzzJSON(f *testing.F) {
	seedForms(f, form.json)
	f.Add(
		`{"ttl":1,"last_updated":1700000000,"data":{"stations":[{"station_id":1,"name":[{"language":"en","text":"A"}],
			"lat":1,"lon":2,"num_bikes_available":1,"capacity":2}]}}`,
	)
	f.Add(
		`[{"id":1,"lat":1,"lon":2,"additionalProperties":[{"key":"NbBikes","value":"3"},{"key":"NbDocks",
			"value":"9"}]}]`,
	)
	f.Fuzz(readsSoundly)
}

func FuzzXML(f *testing.F) {
	seedForms(f, form.xml)
	f.Add(`<k><p><id>1</id><Point><coordinates>1,2</coordinates></Point></p><p/></k>`)
	f.Fuzz(readsSoundly)
}

func FuzzArchive(f *testing.F) {
	f.Add(gzipped(threeStations))
	f.Add(zipped("a", threeStations, "b", gzipped(requestsHeader)))
	f.Add(gzipped(strings.Repeat("\x00", 257) + "ustar\x0000" + strings.Repeat("\x00", 800)))
	f.Fuzz(readsSoundly)
}

// FuzzWorkbook changes the parts of a workbook, since a change to the packed file only breaks its checksums.
func FuzzWorkbook(f *testing.F) {
	f.Add(
		`<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c t="inlineStr"><is><t>target</t></is></c>
			<c t="str"><v>opens</v></c></row>`+
			`<row><c s="1"><v>7</v></c><c r="B2"><f>1</f><v>2</v></c><c s="2"><v>0.5</v></c></row><row><c t="b">
				<v>1</v></c></row></sheetData><mergeCell ref="B2:B3"/></worksheet>`,
		`<sst><si><t>i_x0064_</t></si></sst>`,
		`<s><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellXfs><xf/><xf numFmtId="164"/>
			<xf numFmtId="20"/></cellXfs></s>`,
	)
	f.Fuzz(func(t *testing.T, sheet, texts, styles string) {
		readsSoundly(
			t,
			zipped(
				"xl/workbook.xml",
				`<w><sheets><sheet name="S" id="a"/></sheets></w>`,
				"xl/a",
				sheet,
				"xl/b",
				texts,
				"xl/c",
				styles,
				"xl/_rels/workbook.xml.rels",
				`<r><Relationship Id="a" Type="worksheet" Target="a"/><Relationship Type="sharedStrings" Target="b"/>
					<Relationship Type="styles" Target="c"/></r>`,
			),
		)
	})
}

func FuzzMatrixStopsAndDiscovery(f *testing.F) {
	f.Add("from,to,seconds,km\nA,B,60,1.5\nB,A,inf,\n")
	f.Add("vehicle;kind;site;pickup;dropoff\nvan-1;visit;'=1;2;\n")
	f.Add(`{"data":{"en":{"feeds":[{"name":"station_status","url":"a"},{"name":"station_information","url":"/b"}]}}}`)
	f.Fuzz(func(t *testing.T, file string) {
		_, stopsErr := ReadStops("in", strings.NewReader(file))
		matrixErr := ReadMatrix(
			"in",
			strings.NewReader(file),
			record.Reading{},
			func(from, to string, leg plan.Leg) error {
				if from == "" || to == "" || leg.Distance < 0 || leg.Duration < 0 || leg.Duration > plan.NoRoad {
					t.Fatalf("unsound leg from %q to %q: %v", from, to, leg)
				}
				return nil
			},
		)
		for _, err := range []error{stopsErr, matrixErr} {
			if err != nil && !errors.As(err, new(*plan.InputError)) {
				t.Fatalf("not an input error: %v", err)
			}
		}
		if feeds, err := discover(&url.URL{Scheme: "http", Host: "feed.invalid"}, []byte(file), ""); err == nil &&
			len(feeds) != 2 {
			t.Fatalf("discovered %v", feeds)
		}
	})
}

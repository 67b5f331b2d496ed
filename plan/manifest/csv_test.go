package manifest

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestStopsHaveARowForEachItem(t *testing.T) {
	dir := written(t, transferPlan(), Options{})
	want := "\ufeff" +
		strings.ReplaceAll(`vehicle,seq,kind,site,name,lat,lon,arrive,start,depart,pickup,dropoff,load,request,item,from
truck-1,0,depot,depot,Depot,59.915,10.745,2026-12-21 22:00:00,2026-12-21 22:00:00,2026-12-21 22:00:00,0,0,0,,,
truck-1,1,visit,A,Mill,59.9,10.7,2026-12-21 22:05:00,2026-12-21 22:05:00,2026-12-21 22:09:00,5,0,5,R1,flour,A
truck-1,2,visit,B,Harbour,59.89,10.76,2026-12-21 22:14:00,2026-12-21 22:14:00,2026-12-21 22:18:00,3,0,8,R1,sugar,B
truck-1,3,visit,C,Corner shop,59.93,10.79,2026-12-21 22:23:00,2026-12-21 23:00:00,2026-12-21 23:04:00,0,5,3,R1,flour,A
truck-1,3,visit,C,Corner shop,59.93,10.79,2026-12-21 22:23:00,2026-12-21 23:00:00,2026-12-21 23:04:00,0,3,0,R1,sugar,B
truck-1,4,depot,depot,Depot,59.915,10.745,2026-12-21 23:09:00,2026-12-21 23:09:00,2026-12-21 23:09:00,0,0,0,,,
`, "\n", "\r\n")
	for _, name := range []string{"stops.csv", "drivers/truck-1.csv"} {
		if diff := cmp.Diff(want, read(t, dir, name)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func records(t *testing.T, dir, name string, comma rune) [][]string {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(read(t, dir, name), "\ufeff")))
	reader.Comma = comma
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestCSVEscapesFormulasReversibly(t *testing.T) {
	p := oddPlan()
	dir := written(t, p, Options{CSVSeparator: ";"})
	stops := records(t, dir, "stops.csv", ';')
	for _, row := range append(records(t, dir, "unserved.csv", ';'), stops...) {
		for _, field := range row {
			if strings.IndexAny(field, "=+-@\t\r") == 0 {
				t.Errorf("a spreadsheet would run %q", field)
			}
		}
	}
	rows := stops[1:]
	for _, r := range p.Routes {
		for _, s := range r.Stops {
			if vehicle, name := strings.TrimPrefix(rows[0][0], "'"), strings.TrimPrefix(rows[0][4],
				"'"); vehicle != r.Vehicle || name != s.Name {
				t.Errorf("got %q at %q, want %q at %q", vehicle, name, r.Vehicle, s.Name)
			}
			rows = rows[1:]
		}
	}
	if lat := stops[1][5]; lat != "59,915" {
		t.Errorf("beside semicolons the latitude is %q, want a decimal comma", lat)
	}
}

func TestBrokenBikesHaveAColumnOnlyWhenCollected(t *testing.T) {
	p := cityPlan(2, 1, 2)
	if header := stopsTable(p, p.Routes).header; header[len(header)-1] != "load" {
		t.Errorf("got %v", header)
	}
	p.Routes[0].Stops[1].BrokenPickup = 2
	rows := records(t, written(t, p, Options{}), "stops.csv", ',')
	if rows[0][13] != "broken_pickup" || rows[2][13] != "2" {
		t.Errorf("got %v", rows)
	}
}

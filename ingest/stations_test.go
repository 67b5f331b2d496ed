package ingest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

// feed writes a GBFS file whose stations have the ids 1, 2 and so on, and the given keys.
func feed(stations ...string) string {
	for i, keys := range stations {
		stations[i] = fmt.Sprintf(`{"station_id":"%d",%s}`, i+1, keys)
	}
	return `{"ttl":5,"data":{"stations":[` + strings.Join(stations, ",") + `]}}`
}

const placeA, placeB = `"name":"A","lat":45.5,"lon":4.8`, `"name":"B","lat":45.6,"lon":4.8`

func counts(bikes, docks int) string {
	return fmt.Sprintf(`"num_bikes_available":%d,"num_docks_available":%d`, bikes, docks)
}

func TestDocksThatCannotBeBelieved(t *testing.T) {
	const a, b, sized = "1 A {45.5 4.8} bikes=", "; 2 B {45.6 4.8} bikes=", `,"capacity":20`
	check(t, []example{
		{name: "above the capacity", before: []string{feed(placeA+sized, placeB+sized)},
			file:  feed(counts(5, 999), counts(5, 16)),
			want:  a + "5 cap=20 docks=999" + b + "5 cap=20 docks=16",
			warns: []string{"station 1 has 5 bikes and 999 free docks"}},
		{name: "999 without a capacity", before: []string{feed(placeA, placeB)},
			file: feed(counts(5, 999), counts(5, 3)),
			want: a + "5 dockless=true" + b + "5 docks=3"},
		{name: "none anywhere", before: []string{feed(placeA, placeB+sized)}, file: feed(counts(9, 0), counts(0, 0)),
			want: a + "9 dockless=true" + b + "0 cap=20", warns: []string{"no station has a free dock"}},
		{name: "every station is full", before: []string{feed(placeA+sized, placeB+sized)},
			file: feed(counts(20, 0), counts(20, 0)), want: a + "20 cap=20 docks=0" + b + "20 cap=20 docks=0"},
		{name: "not given", before: []string{feed(placeA, placeB+sized)},
			file: feed(`"num_bikes_available":9`, `"num_bikes_available":1`), want: a + "9 dockless=true" + b +
				"1 cap=20"},
		{name: "a virtual station", before: []string{feed(placeA+`,"is_virtual_station":true,"capacity":0`, placeB)},
			file: feed(counts(9, 0), counts(1, 4)), want: a + "9 dockless=true" + b + "1 docks=4"},
	})
}

func TestRenting(t *testing.T) {
	const a, b = "1 A {45.5 4.8} bikes=3 docks=4", "; 2 B {45.6 4.8} bikes=3 docks=4"
	flags := func(installed, renting, returning int) string {
		return counts(3, 4) + fmt.Sprintf(`,"is_installed":%d,"is_renting":%d,"is_returning":%d`, installed, renting,
			returning)
	}
	places := []string{feed(placeA, placeB)}
	check(t, []example{
		{name: "one does not", before: places, file: feed(flags(1, 0, 1), flags(1, 1, 1)), want: a +
			" not_renting=true" + b},
		{name: "one is closed", before: places, file: feed(flags(1, 0, 0), flags(1, 1, 0)), want: a + " out=true" + b},
		{name: "closed for the night", before: places, file: feed(flags(1, 0, 0), flags(0, 1, 1)),
			want: a + b + " out=true", warns: []string{"closed for the night"}},
	})
}

func TestAStationUnderTwoIDs(t *testing.T) {
	const a = "1 A {45.5 4.8} bikes=3 docks=4"
	places := feed(placeA, placeA)
	check(t, []example{
		{name: "counts once, with its targets", before: []string{places, feed(counts(3, 4), counts(3, 4))},
			file: "id,target\n2,5\n", want: a + " target=5", warns: []string{"station 2 is left out as a duplicate"}},
		{name: "with other counts", before: []string{places}, file: feed(counts(3, 4), counts(1, 4)),
			want: a + "; 2 A {45.5 4.8} bikes=1 docks=4", warns: []string{"both are planned"}},
	})
}

func TestAHistory(t *testing.T) {
	history := func(times ...string) string {
		text := "id,lat,lon,bikes,docks,time\n"
		for i, time := range times {
			text += fmt.Sprintf("1,45.5,4.8,%d,5,%s\n", i+1, time)
		}
		return text
	}
	second, warns := "1 1 {45.5 4.8} bikes=2 docks=5", []string{"history"}
	check(t, []example{
		{name: "in any order", file: history("2031-03-05 06:00", "2031-03-05 09:00", "2031-03-04 23:00"), want: second,
			warns: warns},
		{name: "with offsets", file: history("2031-03-05T08:30+02:00", "2031-03-05T07:00Z"), want: second,
			warns: warns},
		{name: "within one day", file: history("03/04/2031 06:00", "03/04/2031 07:00"), want: second, warns: warns},
		{name: "dates in doubt", file: history("03/04/2031 06:00", "04/03/2031 06:00"),
			refusal: []string{"date_order"}},
		{name: "longer than the limit for stations", want: second, warns: warns,
			file: history("1930000000", "1930000060") + strings.Repeat("1,45.5,4.8,9,5,1920000000\n", maxRecords)},
	})
}

func TestHeadersOfStations(t *testing.T) {
	const one = "1 A {45.5 4.8} bikes=3 cap=10"
	check(t, []example{
		{name: "an empty column does not clash", want: one + " out=true",
			file: csv("id,name,lat,lon,bikes,capacity,etat,status", "1,A,45.5,4.8,3,10,,CLOSED")},
		{name: "nor does a flag", file: csv("id,name,lat,lon,bikes,rack_locks,bike_racks,free",
			"1,A,45.5,4.8,3,1,10,7"),
			want: one + " docks=7"},
		{name: "a unique name as the id", file: csv(",Station Name,Bikes,Empty Slots,Lat,Lon", "0,Quay,3,7,45.5,4.8"),
			want: "Quay Quay {45.5 4.8} bikes=3 docks=7"},
		{name: "no docks", file: csv("id,name,lat,lon,bikes,virtual", "1,A,45.5,4.8,3,yes"),
			want: "1 A {45.5 4.8} bikes=3 dockless=true"},
		{name: "names that repeat", file: csv("name,lat,lon,bikes,docks", "A,45.5,4.8,3,7", "A,45.6,4.8,1,7"),
			refusal: []string{"no column for id"}},
		{name: "an id under an unknown header", refusal: []string{`id = "Kz"`},
			file: csv("Kz,name,lat,lon,bikes,docks", "k1,A,45.5,4.8,3,7", "k2,B,45.6,4.8,1,7")},
	})
}

func TestFeedHoursAndLanguage(t *testing.T) {
	places := feed(`"lat":45.5,"lon":4.8,"station_opening_hours":"Fr-Sa 05:00-01:00",
		"name":[{"text":"Mairie","language":"fr"},{"text":"Town hall","language":"en-GB"}]`)
	status, rest := []string{feed(counts(3, 4))}, " {45.5 4.8} bikes=3 docks=4"
	const hours = " hours=Fr 05:00-01:00; Sa 05:00-01:00"
	check(t, []example{
		{name: "chosen", before: status, file: places, reading: record.Reading{Language: "en"}, want: "1 Town hall" +
			rest + hours},
		{name: "not offered", before: status, file: places, reading: record.Reading{Language: "de"}, want: "1 Mairie" +
			rest + hours},
		{name: "hours switched off", before: status, file: places, reading: mapped("hours="), want: "1 Mairie" + rest},
	})
}

func TestARefusalNamesTheLikeliestKind(t *testing.T) {
	for header, want := range map[string]string{
		"id,name,sku,shelved,status":     "as a table of stock",
		"Hylla,Vara,Inventory":           "as a table of stock",
		"id,item,from,priority":          "as a table of requests",
		"order,store,item,quantity":      "as a table of requests",
		"Kod,Butik,Vara,Saldo i butiken": "not a table of stations, sites, requests or stock",
	} {
		_, err := readText(csv(header, strings.Repeat("7,", strings.Count(header, ","))+"7"), record.Reading{})
		wantRefusal(t, err, want, "--columns")
		if strings.Contains(err.Error(), "bikes") {
			t.Errorf("the refusal speaks of bikes: %v", err)
		}
	}
}

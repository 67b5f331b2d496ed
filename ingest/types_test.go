package ingest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	onePosition = `{"data":{"stations":[{"station_id":"1","name":"A","lat":59.9,"lon":10.7,"capacity":20}]}}`
	threeTypes  = `{"ttl":0,"data":{"vehicle_types":[
		{"vehicle_type_id":"c","form_factor":"bicycle","propulsion_type":"human"},
		{"vehicle_type_id":"e","form_factor":"bicycle","propulsion_type":"electric_assist","name":"Volt"},
		{"vehicle_type_id":"m","form_factor":"moped","propulsion_type":"electric"}]}}`
	byType = `"vehicle_types_available":[{"vehicle_type_id":"c","count":4},{"count":2,"vehicle_type_id":"e"},
		{"vehicle_type_id":"m","count":3}]`
)

func oneStatus(keys string) string {
	return `{"data":{"stations":[{"station_id":"1","num_docks_available":11,` + keys + `}]}}`
}

func showTypes(parts []record.Part, wanted string) string {
	in := must(Combine(parts))
	stations, warning, err := OfTypes(in.Stations, in.VehicleTypes, record.NewNames(strings.Fields(wanted)).List())
	if err != nil {
		return err.Error()
	}
	s := stations[0]
	return brief("bikes=", s.Bikes, "electric=", s.Electric, "cap=", s.Capacity, "docks=", s.Docks, "", warning)
}

func TestTypesOfVehicle(t *testing.T) {
	nine := `"num_bikes_available":9,`
	for name, c := range map[string]struct{ status, types, wanted, want string }{
		"mopeds are no bikes": {nine + byType, threeTypes, "", "bikes=6 electric=2 cap=17 docks=11"},
		"nor in the total":    {`"num_bikes_available":6,` + byType, threeTypes, "", "bikes=6 electric=2 cap=20"},
		"by form":             {nine + byType, threeTypes, "moped", "bikes=3 electric=3 cap=14"},
		"by name and id":      {nine + byType, threeTypes, "volt m", "bikes=5 electric=5"},
		"none":                {nine + byType, threeTypes, "car", "c (bicycle), e (bicycle), m (moped)"},
		"not described":       {nine + byType, "", "", "bikes=9 cap=20 docks=11 the types c, e, m are all moved"},
		"only mopeds":         {nine + byType, strings.ReplaceAll(threeTypes, "bicycle", "moped"), "", "bikes=9"},
		"no counts by type":   {`"num_bikes_available":9`, threeTypes, "moped", "vehicle_types is not used"},
		"docks of their own": {nine + byType + `,"vehicle_docks_available":[{"vehicle_type_ids":["c"],"count":1},
			{"vehicle_type_ids":["m"],"count":10}]`, threeTypes, "", "bikes=6 electric=2 cap=17 docks=1 "},
		"Lyft":   {nine + `"num_ebikes_available":2`, "", "", "bikes=9 electric=2"},
		"Vélib'": {nine + `"num_bikes_available_types":[{"mechanical":7},{"ebike":2}]`, "", "", "bikes=9 electric=2"},
		"PBSC":   {nine + `"num_bikes_available_types":{"mechanical":7,"ebike":2}`, "", "", "bikes=9 electric=2"},
	} {
		parts := readParts(t, onePosition, oneStatus(c.status))
		if c.types != "" {
			parts = append(parts, must(readOnDisk(t, c.types, record.Reading{})).Parts...)
		}
		if got := showTypes(parts, c.wanted) + " "; !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestElectricBikesInATable(t *testing.T) {
	for columns, want := range map[string]string{
		"bikes,ebikes\n5,2":        "bikes=5 electric=2",
		"mechanical,electric\n3,2": "bikes=5 electric=2",
		"bikes,classic bikes\n5,3": "bikes=5 electric=2",
		"bikes,electric\n5,1":      "bikes=5 cap",
		"bikes,ebikes\n5,some":     "bikes=5 cap",
	} {
		file := "id,lat,lon,capacity," + strings.Replace(columns, "\n", "\n1,59.9,10.7,20,", 1)
		if got := showTypes(readParts(t, file), ""); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", columns, got, want)
		}
	}
}

func TestFetchedFeedBringsItsTypes(t *testing.T) {
	for types, want := range map[string]string{threeTypes: "bikes=6 electric=2", "{}": "bikes=9"} {
		mux := http.NewServeMux()
		mux.Handle("/gbfs.json", answer(strings.Replace(discovery3, "system_information", "vehicle_types", 1)))
		mux.Handle("/none", answer(types))
		mux.Handle("/info", answer(onePosition))
		mux.Handle("/status", answer(oneStatus(`"num_vehicles_available":9,`+byType)))
		server := httptest.NewServer(mux)
		defer server.Close()
		f := fetcher{attempts: 1, timeout: time.Minute, maxBytes: 1 << 20}
		parts := must(f.fetch(t.Context(), Feed{Address: server.URL + "/gbfs.json"}))
		if got := showTypes(parts, ""); !strings.HasPrefix(got, want) || (parts[1].Warnings == nil) != (types != "{}") {
			t.Errorf("got %s and %v, want %s", got, parts[1].Warnings, want)
		}
	}
}

func TestTargetsByDay(t *testing.T) {
	thursday := time.Date(2027, 1, 7, 12, 0, 0, 0, time.UTC)
	const one = "id,lat,lon,bikes,capacity\n1,45.5,4.8,3,20\n"
	for name, c := range map[string]struct {
		files []string
		// want holds the least count from Thursday to Sunday.
		want string
	}{
		"rows":    {[]string{one, csv("id,day,min", "1,weekday,15", "1,weekend,2")}, "15 15 2 2"},
		"columns": {[]string{one, csv("id,min,max,weekend_min,weekend_max", "1,15,18,2,5")}, "15 15 2 2"},
		"the narrowest goes first": {
			[]string{one, csv("id,days,min", "1,2027-01-10,4", "1,Sat-Sun,3", "1,Fri-Sun,2", "1,,1")}, "1 2 3 4",
		},
		"other days have none":  {[]string{one, csv("id,days,min", "1,Sat,3")}, "- - 3 -"},
		"a bad row is left out": {[]string{one, csv("id,days,min", "1,Sat,3", "1,often,9")}, "- - 3 -"},
		"in the inventory": {
			[]string{csv("id,lat,lon,bikes,capacity,Weekend min", "1,45.5,4.8,3,20,6")}, "- - 6 6",
		},
	} {
		in := must(Combine(readParts(t, c.files...)))
		var got []string
		for day := range 4 {
			least := "-"
			if s := OnDay(in.Stations, thursday.AddDate(0, 0, day))[0]; s.Min != nil {
				least = fmt.Sprint(*s.Min)
			}
			got = append(got, least)
		}
		if strings.Join(got, " ") != c.want || (in.Warnings != nil) != strings.Contains(name, "bad") {
			t.Errorf("%s: got %v and %v, want %s", name, got, in.Warnings, c.want)
		}
	}
}

func TestVehiclesOfStations(t *testing.T) {
	const header = "id,lat,lon,bikes,capacity"
	const one = header + "\n1,45.5,4.8,3,20\n"
	for want, files := range map[string][]string{
		"[east west-2]": {header + ",vehicles\n1,45.5,4.8,3,20,west-2; east\n"},
		"[east]":        {one, "id,vehicles\n1,east\n"},
		"[west]":        {"id,lat,lon,vehicles\n1,45.5,4.8,west\n", "id,bikes,docks\n1,3,7\n"},
		"[]":            {header + ",vehicles\n1,45.5,4.8,3,20,3\n"},
	} {
		if got := fmt.Sprint(must(Combine(readParts(t, files...))).Stations[0].Vehicles.List()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

package ingest

import (
	"archive/tar"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

const (
	tripsHeader  = "started_at,ended_at,start_station_id,end_station_id"
	countsHeader = "time,station_id,bikes,docks"
	lyftHeader   = "ride_id,rideable_type,started_at,ended_at,start_station_name,start_station_id,end_station_name," +
		"end_station_id,start_lat,start_lng,end_lat,end_lng,member_casual"
)

var newYork = must(time.LoadLocation("America/New_York"))

// readOnDisk reads a regular file, which is what may be streamed.
func readOnDisk(t testing.TB, text string, reading record.Reading) (Contents, error) {
	path := filepath.Join(t.TempDir(), "in")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	file := must(os.Open(path))
	defer file.Close()
	return ReadContents("in", file, reading, newYork)
}

// showHistory writes each entry with its station in the inventory and its time in New York.
func showHistory(h usage.History, inventory []record.Station) string {
	var entries []string
	for day, err := range h.Usage(inventory, time.Time{}, time.Time{}) {
		for _, s := range must(day, err).Stations {
			add := func(second int32, what string) {
				at := day.Start.Add(time.Duration(second) * time.Second).In(newYork)
				entries = append(entries, fmt.Sprint(at.Format(time.DateTime), " ", s.ID, " ", what))
			}
			for _, second := range s.Rents {
				add(second, "rent")
			}
			for _, second := range s.Returns {
				add(second, "return")
			}
			for _, c := range s.Counts {
				add(c.Second, fmt.Sprintf("%d/%d", c.Bikes, c.Docks))
			}
		}
	}
	slices.Sort(entries)
	return strings.Join(entries, "; ")
}

func quayAndMill(t *testing.T) []record.Station {
	return must(Combine(readParts(t, csv("id,short_name,legacy_id,name,lat,lon,bikes,capacity",
		"quay,5379.10,72,Quay & 1 St,40.7,-74.0,3,10",
		"BikePoints_383,001023,,\"Mill, Soho\",40.71,-74.01,3,10")))).Stations
}

// The headers are the operators'. The rows are made up.
func TestTripsAsOperatorsPublishThem(t *testing.T) {
	const want = "2024-05-03 08:01:00 quay rent; 2024-05-03 08:20:00 BikePoints_383 return"
	for name, file := range map[string]string{
		"plain": csv(tripsHeader, "2024-05-03T08:01:00,2024-05-03 08:20,quay,BikePoints_383"),
		"Citi Bike until 2021": csv(`"tripduration","starttime","stoptime","start station id","start station name",`+
			`"start station latitude","start station longitude","end station id","end station name",`+
			`"end station latitude","end station longitude","bikeid","usertype","birth year","gender"`,
			`"1140","5/3/2024 08:01:00","5/3/2024 8:20","72.0","Old name","40.7","-74.0","9","Other name","40.7101",`+
				`"-74.0101","1","Subscriber",\N,"0"`),
		"Citi Bike, Divvy and Bay Wheels": csv(lyftHeader,
			"A1,electric_bike,2024-05-03 08:01:00.512,2024-05-03 08:20:00.003,Q,5379.1,\"Mill, Soho\",,,,,,member"),
		"Divvy until 2019": csv("trip_id,start_time,end_time,bikeid,tripduration,from_station_id,from_station_name,"+
			"to_station_id,to_station_name,usertype,gender,birthyear",
			`1,2024-05-03 08:01:00,2024-05-03 08:20:00,7,"1,140.0",5,Quay and 1 St,383,M,Subscriber,Male,1980`),
		"Divvy in 2018": csv("01 - Rental Details Rental ID,01 - Rental Details Local Start Time,"+
			"01 - Rental Details Local End Time,01 - Rental Details Bike ID,03 - Rental Start Station ID,"+
			"03 - Rental Start Station Name,02 - Rental End Station ID,02 - Rental End Station Name,User Type",
			"1,2024-05-03 08:01:00,2024-05-03 08:20:00,7,72,Q,383,M,Subscriber"),
		"Bay Wheels until 2020": csv("duration_sec;start_time;end_time;start_station_id;end_station_id;bike_id",
			"1140;2024-05-03 08:01:00.1450;2024-05-03 08:20:00.9750;72;383;7"),
		"Oslo": csv("started_at,ended_at,duration,start_station_id,start_station_name,start_station_description,"+
			"end_station_id,end_station_name",
			"2024-05-03 12:01:00.521000+00:00,2024-05-03 12:20:00+00:00,1140,quay,Q,ved kaia,383,M"),
		"Oslo as JSON": `[{"started_at":"2024-05-03 12:01:00.521000+00:00","ended_at":"2024-05-03 12:20:00+00:00",
			"duration":1140,"start_station_id":"quay","end_station_id":"383"}]`,
		"Oslo until 2018": csv("Start station,Start time,End station,End time",
			"72,2024-05-03 14:01:00 +0200,383,2024-05-03 14:20:00 +0200"),
		"London until 2022": csv("Rental Id,Duration,Bike Id,End Date,EndStation Id,EndStation Name,Start Date,"+
			"StartStation Id,StartStation Name,,",
			`1,1140,7,03/05/2024 08:20,383,"Mill, Soho",03/05/2024 08:01,72,Q,,`),
		"London": csv("Number,Start date,Start station number,Start station,End date,End station number,End station,"+
			"Bike number,Bike model,Total duration,Total duration (ms)",
			`1,2024-05-03 08:01,72,Q,2024-05-03 08:20,1023,M,7,CLASSIC,19m 0s,1140000`),
		"a twelve-hour clock": csv(tripsHeader, "May 3 2024 8:01 AM,May 3 2024 8:20:00 am,quay,383"),
		"Unix time":           csv(tripsHeader, "1714737660,1714738800000,quay,383"),
	} {
		t.Run(name, func(t *testing.T) {
			c, err := readOnDisk(t, file, record.Reading{})
			if err != nil {
				t.Fatal(err)
			}
			inventory := quayAndMill(t)
			if got := showHistory(c.History, inventory); got != want || c.HistoryWarnings(inventory) != nil {
				t.Errorf("got %s, with the warnings %v", got, c.HistoryWarnings(inventory))
			}
			if plain := strings.Count(file, ",") == 6; c.Personal == plain {
				t.Errorf("Personal is %v", c.Personal)
			}
		})
	}
}

func TestOrderOfDayAndMonth(t *testing.T) {
	trip := func(date string) string { return date + " 08:01," + date + " 08:20,a,b" }
	for name, c := range map[string]struct {
		dates, setting, want string
	}{
		"a late row shows it":     {"5/3/2024 5/4/2024 5/13/2024", "", "2024-05-03"},
		"proof beats the setting": {"5/3/2024 5/13/2024", "dmy", "2024-05-03"},
		"the setting":             {"5/3/2024", "dmy", "2024-03-05"},
		"days in a row":           {"5/3/2024 6/3/2024 7/3/2024", "", "2024-03-05"},
		"nothing shows it":        {"5/3/2024", "", "date_order"},
	} {
		lines := []string{tripsHeader}
		for date := range strings.FieldsSeq(c.dates) {
			lines = append(lines, trip(date))
		}
		contents, err := readOnDisk(t, csv(lines...), record.Reading{DateOrder: c.setting})
		got := fmt.Sprint(err)
		if sum := contents.History.Summary(); sum.Rents == len(lines)-1 {
			got = sum.First.String()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestTripsThatComeTwiceCountOnce(t *testing.T) {
	const trip, other = "2024-05-03 08:01,2024-05-03 08:20,a,b", "2024-05-03 08:01,2024-05-03 08:30,a,c"
	read := func(lines ...string) usage.History {
		return must(readOnDisk(t, csv(lines...), record.Reading{})).History
	}
	friends := read(tripsHeader, trip, trip)
	for name, c := range map[string]struct {
		history usage.History
		want    int
	}{
		"two friends":       {friends, 2},
		"the file again":    {friends.Merge(friends), 2},
		"an overlap":        {friends.Merge(read(tripsHeader, trip, other)), 3},
		"one ride twice":    {read(tripsHeader+",ride_id", trip+",A", trip+",A", trip+",B"), 2},
		"in another format": {friends.Merge(read(tripsHeader, "2024-05-03T12:01:00Z,2024-05-03T12:20:00Z,a,b")), 2},
	} {
		if sum := c.history.Summary(); sum.Rents != c.want || sum.Returns != c.want {
			t.Errorf("%s: got %+v, want %d", name, sum, c.want)
		}
	}
}

func TestBadTripsAreLeftOutAndNeverQuoted(t *testing.T) {
	const header = "rider," + tripsHeader
	c := must(readOnDisk(t, csv(header,
		"SECRET,2024-05-03 08:01,2024-05-03 08:20,a,b",
		"SECRET,SECRET,2024-05-03 08:01,2024-05-03 08:20,a,b",
		"x,SECRET,2024-05-03 08:20,SECRET,b",
		"SECRET,2024-05-03 09:01,2024-05-02 08:20,a,b",
		header,
		"SECRET,2024-05-03 10:00,,a,",
		"SECRET,2024-05-03 11:00,2024-05-03 11:10,NULL,b",
	)+"SECRET,2024-05-03 12:00,2024-05-03 12:10,a", record.Reading{}))
	want := "2024-05-03 08:01:00 a rent; 2024-05-03 08:20:00 b return; 2024-05-03 10:00:00 a rent; " +
		"2024-05-03 11:10:00 b return"
	if got := showHistory(c.History, nil); got != want {
		t.Errorf("got %s", got)
	}
	var rows []int
	for _, w := range c.HistoryWarnings(nil) {
		rows = append(rows, w.Row)
	}
	kept := fmt.Sprintf("%v %s", c.Tables, c.History[0].Packed)
	if !slices.Equal(rows, []int{3, 4, 5, 9}) || strings.Contains(kept, "SECRET") {
		t.Errorf("got %v", c.Tables)
	}
	lacking := csv("started_at,ended_at,start_station_id,x", "1,2,SECRET")
	for file, want := range map[string]string{
		csv(header, "SECRET,SECRET,SECRET,a,b"):             "started_at is not a date",
		csv("SECRET,2024-05-03 08:01,2024-05-03 08:20,a,b"): "no header",
		lacking:                                `end_station_id = "x"`,
		zipped("a", csv(header), "b", lacking): "in: b",
	} {
		_, err := readOnDisk(t, file, record.Reading{})
		if wantRefusal(t, err, want); strings.Contains(err.Error(), "SECRET") {
			t.Error(err)
		}
	}
}

func TestManyUnknownStationsGiveAWarning(t *testing.T) {
	c := must(readOnDisk(t, csv(tripsHeader, "2024-05-03 08:01,2024-05-03 08:20,quay,x7"), record.Reading{}))
	got := fmt.Sprint(c.HistoryWarnings(quayAndMill(t)))
	if !strings.Contains(got, "1 of the history's 2 stations, with 50%") ||
		!strings.Contains(got, "such as x7") {
		t.Error(got)
	}
}

// longTrips is more than a megabyte of trips in one month.
func longTrips(month int) string {
	var text strings.Builder
	text.WriteString(tripsHeader + "\n")
	for i := range 25_000 {
		at := time.Date(2024, time.Month(month), 1, 0, i, 0, 0, time.UTC).Format(time.DateTime)
		fmt.Fprintf(&text, "%s,%[1]s,%d,%d\n", at, i%50, i%49)
	}
	return text.String()
}

func tarred(name, text string) string {
	var out bytes.Buffer
	archive := tar.NewWriter(&out)
	_ = archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(text))})
	must(archive.Write([]byte(text)))
	archive.Close()
	return out.String()
}

func TestLongTripsInArchives(t *testing.T) {
	may, june := longTrips(5), longTrips(6)
	const oldStations = "id,name,latitude,longitude,dpcapacity\n1,A,41.9,-87.6,10\n"
	const metadata = "\x00\x05\x16\x07Mac OS X"
	for name, c := range map[string]struct {
		file         string
		trips, parts int
	}{
		"text":              {may, 25_000, 0},
		"tar and gzip":      {gzipped(tarred("a.csv", may)), 25_000, 0},
		"with an inventory": {zipped("stations.csv", threeStations, "a.csv", may), 25_000, 1},
		"Divvy's": {zipped("README.txt", "Metadata for Trips:\n", "stations_q1.csv", oldStations,
			"stations_q2.csv", oldStations, "a.csv", may), 25_000, 0},
		"a year of Citi Bike's": {zipped("2024/", "", "2024/.DS_Store", metadata, "__MACOSX/2024/._05.zip", metadata,
			"2024/05.zip", zipped("05_1.csv", may, "__MACOSX/._05_1.csv", metadata),
			"2024/06.zip", zipped("06_1.csv", june), "2024/6_June/06.csv", june), 50_000, 0},
	} {
		got, err := readOnDisk(t, c.file, record.Reading{})
		if err != nil || got.History.Summary().Rents != c.trips || len(got.Parts) != c.parts {
			t.Errorf("%s: got %v and %d parts, %v", name, got.History.Summary(), len(got.Parts), err)
		}
	}
	packed := gzipped(may + strings.TrimPrefix(june, tripsHeader))
	_, err := readOnDisk(t, packed[:len(packed)-100], record.Reading{})
	wantRefusal(t, err, "cannot be read to its end")
}

func TestHistoryHasLimits(t *testing.T) {
	var text strings.Builder
	for day := range maxDays + 1 {
		at := time.Date(1990, 1, 1+day, 12, 0, 0, 0, time.UTC).Format(time.DateTime)
		fmt.Fprintf(&text, "%s,%[1]s,a,b\n", at)
	}
	_, err := readOnDisk(t, tripsHeader+"\n"+text.String(), record.Reading{})
	wantRefusal(t, err, "limit of 10000 days")
}

func TestCountsGoIntoTheHistoryAndTheirEndIsAnInventory(t *testing.T) {
	c := must(readOnDisk(t, csv(countsHeader+",is_installed",
		"2024-05-03 08:10,1,4,6,1", "2024-05-03 08:00,1,3,7,1", "2024-05-03 08:00,2,5,7,0", "2024-05-03 08:10,2,x,7,1",
		"2024-05-03 08:20,2,6,,1", "2024-05-03 08:00,1,3,7,1"), record.Reading{}))
	want := "2024-05-03 08:00:00 1 3/7; 2024-05-03 08:10:00 1 4/6; 2024-05-03 08:20:00 2 6/-1"
	if got := showHistory(c.History, nil); got != want || len(c.HistoryWarnings(nil)) != 1 {
		t.Errorf("got %s, and %v", got, c.HistoryWarnings(nil))
	}
	end, inventory := c.Parts[0], readParts(t, threeStations)[0]
	if Sample(end, nil, nil) != nil {
		t.Error("the latest rows are sampled again")
	}
	for hours, want := range map[time.Duration]string{-1: "bikes=4 cap=10 docks=6", 1: "bikes=3 cap=10;"} {
		inventory.Received = end.Updated.Add(hours * time.Hour)
		if got := show(must(Combine([]record.Part{inventory, end}))); !strings.Contains(got, want) {
			t.Errorf("with an inventory %d h later: got %s, want %s", hours, got, want)
		}
	}
}

func TestCountsBeyondTheLimitOfAnInventory(t *testing.T) {
	var text strings.Builder
	for i := range maxRecords + 500 {
		fmt.Fprintf(&text, "%d,%d,%d,5\n", 1714737660+i/100*600, i%100, i/100)
	}
	c := must(readOnDisk(t, countsHeader+"\n"+text.String(), record.Reading{}))
	if sum := c.History.Summary(); sum.Counts != maxRecords+500 || *c.Parts[0].Stations[99].Bikes != 1004 {
		t.Errorf("got %v", sum)
	}
}

func TestSampleOfAnInventory(t *testing.T) {
	received := time.Date(2024, 5, 3, 21, 0, 0, 0, newYork)
	for file, want := range map[string]string{
		csv("id,lat,lon,bikes,capacity,broken", "1,40.7,-74,3,10,2"): "2024-05-03 21:00:00 1 3/5",
		csv(countsHeader, "2024-05-01 08:00,1,3,7"):                  "2024-05-01 08:00:00 1 3/7",
		csv(countsHeader, "2031-05-01T08:00:00Z,1,3,7"):              "2024-05-03 21:00:00 1 3/7",
		csv("id,target", "1,3"):                                      "",
		status2:                                                      "2023-11-14 17:13:20 1 3/7",
	} {
		c := must(readOnDisk(t, file, record.Reading{}))
		c.Parts[0].Received = received
		if got := showHistory(c.History.Merge(Sample(c.Parts[0], nil, nil)), nil); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func FuzzHistory(f *testing.F) {
	f.Add(csv(lyftHeader, "A,b,2024-05-03 08:01:00.5,5/3/2024 8:20 PM,Q,1,M,2,40.7,-74,40.8,-74,member"))
	f.Add(csv(countsHeader, "5/3/2024 08:00,1,3,7", "5/13/2024 08:00,1,4,6"))
	f.Fuzz(func(t *testing.T, file string) {
		c, _ := ReadContents("in", strings.NewReader(file), record.Reading{}, newYork)
		for _, day := range c.History {
			if err := day.Check(); err != nil {
				t.Error(err)
			}
		}
	})
}

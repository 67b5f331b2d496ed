package daemon

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	monday    = "2031-01-06"
	tuesday   = "2031-01-07"
	wednesday = "2031-01-08"
)

func storesWith(t *testing.T, settings, file string) *depot {
	t.Parallel()
	d := newDepot(t, stores(settings))
	d.write("inbox/stores/sites.csv", sitesCSV)
	d.write("inbox/stores/work.csv", file)
	return d
}

func TestPartlyServedLoadIsFinishedOnLaterNights(t *testing.T) {
	d := storesWith(t, "", requestHead+"R1,W,A,25\n")
	d.Config.Jobs[0].Vehicles[0].MaxKm = 5 // one trip of ten
	var got []string
	for _, date := range []string{monday, monday, tuesday, wednesday, "2031-01-09"} {
		got = append(got, delivered(d.plan(date)))
	}
	d.expect("nights", strings.Join(got, " "), "map[R1:10] map[R1:10] map[R1:10] map[R1:5] map[]")
}

func TestStockIsNotOrderedTwice(t *testing.T) {
	const stock = "site,item,on_hand,min,max\nW,milk,30,5,50\nA,milk,1,5,9\n"
	d := storesWith(t, "", stock)
	d.expect("first", delivered(d.plan(monday)), "map[stock:A:4]")
	d.expect("again", delivered(d.plan(monday)), "map[stock:A:4]")
	d.write("inbox/stores/work.csv", stock)
	d.expect("next night", delivered(d.plan(tuesday)), "map[]")
}

func TestWarningsReachTheirDatesPlans(t *testing.T) {
	d := storesWith(t, "", requestHead+"R1,W,A,4\nR2,W,B,many\nR3,W,B,1\n")
	d.write("inbox/stores/stations.csv", stationsCSV)
	d.write("inbox/stores/folder/more.csv", requestHead)
	for range 2 {
		warnings := d.plan(monday).Warnings
		for _, want := range []string{"work.csv, row 3", "rejected", "folder"} {
			d.expectIn("warnings", warnings, want)
		}
	}
	d.must(os.RemoveAll(d.path("inbox/stores/folder")))
	d.expect("the next night", fmt.Sprint(d.plan(tuesday).Warnings), "[]")
}

func TestLastGoodInputStaysInForce(t *testing.T) {
	t.Parallel()
	d := newDepot(t, bikes(""))
	_, err := d.Plan(d.Context(), nil, Overrides{Date: monday})
	if _, mistake := errors.AsType[*plan.InputError](err); !mistake {
		t.Fatalf("with no inventory: %v", err)
	}
	d.write("inbox/bikes/stations.csv", stationsCSV)
	d.plan(monday)
	d.write("inbox/bikes/stations.csv", `{"data": {"stations": [`)
	if p := d.plan(monday); len(p.Stations) != 3 {
		t.Errorf("%d stations", len(p.Stations))
	}
	explained, _ := os.ReadFile(d.path("inbox/bikes/rejected/stations.csv.error.txt"))
	d.expectIn("explanation", string(explained), "remedy:")

	d.write("inbox/bikes/stations.csv", stationsCSV[:strings.Index(stationsCSV, "empty")])
	d.expectIn("half a file", d.plan(monday).Warnings, "far smaller")
	d.expect("history", d.history(), "06 failed, 06 ok, 06 ok, 06 ok")
}

func TestFeedIsFetchedAndFallsBack(t *testing.T) {
	t.Parallel()
	var down atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		data := map[string]string{
			"/gbfs.json": fmt.Sprintf(`{"feeds": [{"name": "station_information", "url": "http://%[1]s/i"}, {"name": "station_status", "url": "http://%[1]s/s"}]}`, r.Host),
			"/i":         `{"stations": [{"station_id": "a", "name": "A", "lat": 59.91, "lon": 10.74, "capacity": 20}]}`,
			"/s":         `{"stations": [{"station_id": "a", "num_vehicles_available": 7, "num_docks_available": 13}]}`,
		}[r.URL.Path]
		if down.Load() {
			http.NotFound(w, r)
			return
		}
		fmt.Fprintf(w, `{"last_updated": %d, "version": "3.0", "data": %s}`, time.Now().Unix(), data)
	}))
	defer server.Close()
	d := newDepot(t, bikes(fmt.Sprintf("gbfs = '%s/gbfs.json?key=secret'", server.URL)))
	d.expect("fetched", fmt.Sprint(d.plan(monday).Stations[0].Before), "7")
	down.Store(true)
	p := d.plan(tuesday)
	d.expect("kept", fmt.Sprint(p.Stations[0].Before), "7")
	d.expectIn("warnings", p.Warnings, "last good inventory")
	if state, _ := os.ReadFile(d.path("state/nighthaul.db")); strings.Contains(string(state)+fmt.Sprint(p.Warnings), "secret") {
		t.Error("the address was stored")
	}
}

func TestWebhookIsTriedAgainAndItsCommandIsNot(t *testing.T) {
	var posts atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if posts.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	t.Cleanup(server.Close)
	d := storesWith(t, fmt.Sprintf("on_success = {webhook = %q, command = ['sh', '-c', 'echo $NIGHTHAUL_RUN >> told']}", server.URL), requestHead+"R1,W,A,1\n")
	outcomes, err := d.Plan(d.Context(), nil, Overrides{Date: monday})
	d.must(err)
	d.expectIn("first", outcomes[0].HookError, "503")
	d.plan(tuesday)
	told, _ := os.ReadFile(d.path("told"))
	d.expect("deliveries", fmt.Sprintf("%d %q %s", posts.Load(), told, d.alerts("stores")), `3 "1\n2\n" `)
}

func move(request, to string, quantity plan.Load) []record.StopRow {
	return []record.StopRow{
		{Row: 2, Vehicle: "van-1", Kind: "visit", Site: "W", Request: request, From: "W", Pickup: quantity},
		{Row: 3, Vehicle: "van-1", Kind: "visit", Site: to, Request: request, From: "W", Dropoff: quantity},
	}
}

func TestEditKeepsTheBacklogTrue(t *testing.T) {
	d := storesWith(t, "", requestHead+"R1,W,A,4\nR2,W,B,3\n")
	d.plan(monday)
	checked, err := d.Check(d.Context(), Edit{Run: monday, Source: "edit.csv", Rows: move("R1", "A", 4), Publish: true})
	d.must(err)
	d.expect("edited", delivered(*checked.Published.Plan), "map[R1:4]")
	d.expect("next night", delivered(d.plan(tuesday)), "map[R2:3]")

	checked, err = d.Check(d.Context(), Edit{Run: "1", Source: "edit.csv", Rows: move("R2", "B", 3), Publish: true})
	d.must(err)
	if len(checked.Violations) == 0 || checked.Violations[0].Row != 2 {
		t.Errorf("a request of another date was let in: %+v", checked.Violations)
	}
	d.expect("history", d.history(), "06 ok, 06 ok, 07 ok")
}

func TestEditCannotTakeBackAShortage(t *testing.T) {
	d := storesWith(t, "", "site,item,on_hand,min,max\nW,milk,30,5,50\nA,milk,1,5,9\n")
	d.plan(monday)
	_, err := d.Check(d.Context(), Edit{Run: "1", Publish: true})
	d.must(err)
	d.expect("next night", delivered(d.plan(tuesday)), "map[stock:A:4]")
	rows := move("stock:A", "A", 4)
	rows[0].Item, rows[1].Item = "milk", "milk"
	checked, err := d.Check(d.Context(), Edit{Run: "1", Rows: rows})
	d.must(err)
	d.expectIn("violations", checked.Violations, "since been planned for "+tuesday)
}

func TestReplayNeedsNothingButTheStore(t *testing.T) {
	d := storesWith(t, "travel.matrix = 'travel.csv'", requestHead+"R1,W,A,4\nR2,A,B,3\n")
	matrix := "from,to,seconds,meters\n"
	for i, from := range []string{"depot", "W", "A", "B"} {
		for j, to := range []string{"depot", "W", "A", "B"} {
			matrix += fmt.Sprintf("%s,%s,%d,%d\n", from, to, 100+70*i+j, 1000+i+700*j)
		}
	}
	d.write("travel.csv", matrix)
	d.plan(monday)
	d.must(os.Remove(d.path("travel.csv")))
	d.write("inbox/stores/more.csv", requestHead+"R1,W,B,9\n")
	d.configure(stores("seed = 99"))
	d.plan(monday)
	r, err := d.Replay(d.Context(), "1")
	d.must(err)
	d.expect("replay", fmt.Sprint(r.Again.Summary.DistanceM, delivered(r.Again)), fmt.Sprint(r.Stored.Summary.DistanceM, "map[R1:4 R2:3]"))
}

func TestValidateAndWhatIfPublishNothing(t *testing.T) {
	d := storesWith(t, "", requestHead+"R1,W,A,4\n")
	d.write("inbox/stores/broken.json", "{")
	jobs, err := d.Validate(d.Context(), nil)
	d.must(err)
	waiting, _ := os.ReadDir(d.path("inbox/stores"))
	d.expect("validate", fmt.Sprint(jobs[0].Sites, jobs[0].Requests, len(jobs[0].Errors), len(waiting)), "3 1 1 3")
	trials, err := d.WhatIf(d.Context(), nil, Overrides{Date: monday}, []Fleet{{Vehicles: 1}, {Vehicles: 3}})
	d.must(err)
	d.expect("trials", fmt.Sprint(trials[0].Summary.Fleet, trials[1].Summary.Fleet, trials[1].Summary.Served), "1 3 1")
	d.expect("history", d.history(), "")
	d.expect("plan", delivered(d.plan(tuesday)), "map[R1:4]")
}

func TestNamesOfRunsAndTheTrend(t *testing.T) {
	d := storesWith(t, "", requestHead+"R1,W,A,4\n")
	for _, date := range []string{monday, tuesday, monday} {
		d.plan(date)
	}
	d.write("inbox/bikes/stations.csv", stationsCSV)
	d.configure(bikes(""))
	d.plan(monday)
	for name, want := range map[string]string{
		"2": "2", "latest": "4", "stores": "3", "stores/latest": "3", "stores~1": "2", "3~2": "1", tuesday: "2", "stores/" + monday: "3",
		monday: "several jobs", "9": "no run", "stores~3": "too few", "": "no run", "vans": "no run", wednesday: "no run",
	} {
		stored, err := d.Show(d.Context(), name)
		if err != nil {
			d.expectIn(name, err, want)
		} else {
			d.expect(name, stored.Run.ID.String(), want)
		}
	}
	stored, err := d.Show(d.Context(), tuesday)
	d.must(err)
	d.expect("trend", fmt.Sprint(len(stored.Manifest.Trend), stored.Manifest.Trend[0].Date), fmt.Sprint(1, monday))
	latest, _ := os.Readlink(d.path("outbox/stores/latest"))
	d.expect("latest", latest, tuesday)
}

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

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	monday    = "2031-01-06"
	tuesday   = "2031-01-07"
	wednesday = "2031-01-08"
)

func storesWith(t *testing.T, settings, file string) site {
	t.Parallel()
	s := newSite(t, testsite.Stores(settings))
	s.Write("inbox/stores/sites.csv", testsite.SitesCSV)
	s.Write("inbox/stores/work.csv", file)
	return s
}

func TestPartlyServedLoadIsFinishedOnLaterNights(t *testing.T) {
	s := storesWith(t, "", testsite.RequestsHeader+"R1,W,A,25\n")
	s.Config.Jobs[0].Vehicles[0].MaxKm = 5 // one trip of ten
	var got []string
	for _, date := range []string{monday, monday, tuesday, wednesday, "2031-01-09"} {
		got = append(got, testsite.Delivered(s.plan(date)))
	}
	s.Expect("nights", strings.Join(got, " "), "map[R1:10] map[R1:10] map[R1:10] map[R1:5] map[]")
}

func TestStockIsNotOrderedTwice(t *testing.T) {
	const stock = "site,item,on_hand,min,max\nW,milk,30,5,50\nA,milk,1,5,9\n"
	s := storesWith(t, "", stock)
	s.Expect("first", testsite.Delivered(s.plan(monday)), "map[stock:A:8]")
	s.Expect("again", testsite.Delivered(s.plan(monday)), "map[stock:A:8]")
	s.Write("inbox/stores/work.csv", stock)
	s.Expect("next night", testsite.Delivered(s.plan(tuesday)), "map[]")
}

func TestWarningsReachTheirDatesPlans(t *testing.T) {
	s := storesWith(t, "", testsite.RequestsHeader+"R1,W,A,4\nR2,W,B,many\nR3,W,B,1\n")
	s.Write("inbox/stores/stations.csv", testsite.StationsCSV)
	s.Write("inbox/stores/folder/more.csv", testsite.RequestsHeader)
	for range 2 {
		warnings := s.plan(monday).Warnings
		for _, want := range []string{"work.csv, row 3", "rejected", "folder"} {
			s.ExpectIn("warnings", warnings, want)
		}
	}
	s.Must(os.RemoveAll(s.Path("inbox/stores/folder")))
	s.Expect("the next night", fmt.Sprint(s.plan(tuesday).Warnings), "[]")
}

func TestLastGoodInputStaysInForce(t *testing.T) {
	t.Parallel()
	s := newSite(t, testsite.Bikes(""))
	_, err := s.client().Plan(s.Context(), nil, Overrides{Date: monday})
	if _, mistake := errors.AsType[*plan.InputError](err); !mistake {
		t.Fatalf("with no inventory: %v", err)
	}
	s.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
	s.plan(monday)
	s.Write("inbox/bikes/stations.csv", `{"data": {"stations": [`)
	if p := s.plan(monday); len(p.Stations) != 3 {
		t.Errorf("%d stations", len(p.Stations))
	}
	explained, _ := os.ReadFile(s.Path("inbox/bikes/rejected/stations.csv.error.txt"))
	s.ExpectIn("explanation", string(explained), "remedy:")

	s.Write("inbox/bikes/stations.csv", testsite.StationsCSV[:strings.Index(testsite.StationsCSV, "empty")])
	s.ExpectIn("half a file", s.plan(monday).Warnings, "far smaller")
	s.Expect("history", s.history(), "06 failed, 06 ok, 06 ok, 06 ok")
}

func TestFeedIsFetchedAndFallsBack(t *testing.T) {
	t.Parallel()
	var down atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		data := map[string]string{
			"/gbfs.json": fmt.Sprintf(`{"feeds": [{"name": "station_information", "url": "http://%[1]s/i"},
				{"name": "station_status", "url": "http://%[1]s/s"}]}`, r.Host),
			"/i": `{"stations": [{"station_id": "a", "name": "A",
				"lat": 59.91, "lon": 10.74, "capacity": 20}]}`,
			"/s": `{"stations": [{"station_id": "a", "num_vehicles_available": 7, "num_docks_available": 13}]}`,
		}[r.URL.Path]
		if down.Load() {
			http.NotFound(w, r)
			return
		}
		fmt.Fprintf(w, `{"last_updated": %d, "version": "3.0", "data": %s}`, time.Now().Unix(), data)
	}))
	defer server.Close()
	s := newSite(t, testsite.Bikes(fmt.Sprintf("gbfs = '%s/gbfs.json?key=secret'", server.URL)))
	s.Expect("fetched", fmt.Sprint(s.plan(monday).Stations[0].Before), "7")
	down.Store(true)
	p := s.plan(tuesday)
	s.Expect("kept", fmt.Sprint(p.Stations[0].Before), "7")
	s.ExpectIn("warnings", p.Warnings, "last good inventory")
	if state, _ := os.ReadFile(s.Path("state/nighthaul.db")); strings.Contains(string(state)+fmt.Sprint(p.Warnings),
		"secret") {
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
	s := storesWith(t, fmt.Sprintf("on_success = {webhook = %q, command = ['sh', '-c', 'echo $NIGHTHAUL_RUN >> told']}",
		server.URL), testsite.RequestsHeader+"R1,W,A,1\n")
	outcomes, err := s.client().Plan(s.Context(), nil, Overrides{Date: monday})
	s.Must(err)
	s.ExpectIn("first", outcomes[0].HookError, "503")
	s.plan(tuesday)
	told, _ := os.ReadFile(s.Path("told"))
	s.Expect("deliveries", fmt.Sprintf("%d %q %s", posts.Load(), told, s.Alerts(s.OpenStore(), "stores")),
		`3 "1\n2\n" `)
}

func move(request, to string, quantity plan.Load) []record.StopRow {
	return []record.StopRow{
		{Row: 2, Vehicle: "van-1", Kind: "visit", Site: "W", Request: request, From: "W", Pickup: quantity},
		{Row: 3, Vehicle: "van-1", Kind: "visit", Site: to, Request: request, From: "W", Dropoff: quantity},
	}
}

func TestPublishedEditUpdatesTheBacklog(t *testing.T) {
	s := storesWith(t, "", testsite.RequestsHeader+"R1,W,A,4\nR2,W,B,3\n")
	s.plan(monday)
	checked, err := s.client().Check(s.Context(), Edit{
		Run:     monday,
		Source:  "edit.csv",
		Rows:    move("R1", "A", 4),
		Publish: true,
	})
	s.Must(err)
	s.Expect("edited", testsite.Delivered(*checked.Published.Plan), "map[R1:4]")
	s.Expect("next night", testsite.Delivered(s.plan(tuesday)), "map[R2:3]")

	checked, err = s.client().Check(s.Context(), Edit{
		Run:     "1",
		Source:  "edit.csv",
		Rows:    move("R2", "B", 3),
		Publish: true,
	})
	s.Must(err)
	if len(checked.Violations) == 0 || checked.Violations[0].Row != 2 {
		t.Errorf("a request of another date was let in: %+v", checked.Violations)
	}
	s.Expect("history", s.history(), "06 ok, 06 ok, 07 ok")
}

func TestEditCannotTakeBackAShortage(t *testing.T) {
	s := storesWith(t, "", "site,item,on_hand,min,max\nW,milk,30,5,50\nA,milk,1,5,9\n")
	s.plan(monday)
	_, err := s.client().Check(s.Context(), Edit{Run: "1", Publish: true})
	s.Must(err)
	s.Expect("next night", testsite.Delivered(s.plan(tuesday)), "map[stock:A:8]")
	rows := move("stock:A", "A", 4)
	rows[0].Item, rows[1].Item = "milk", "milk"
	checked, err := s.client().Check(s.Context(), Edit{Run: "1", Rows: rows})
	s.Must(err)
	s.ExpectIn("violations", checked.Violations, "since been planned for "+tuesday)
}

func TestReplayNeedsNothingButTheStore(t *testing.T) {
	s := storesWith(t, "travel.matrix = 'travel.csv'", testsite.RequestsHeader+"R1,W,A,4\nR2,A,B,3\n")
	matrix := "from,to,seconds,meters\n"
	for i, from := range []string{"depot", "W", "A", "B"} {
		for j, to := range []string{"depot", "W", "A", "B"} {
			matrix += fmt.Sprintf("%s,%s,%d,%d\n", from, to, 100+70*i+j, 1000+i+700*j)
		}
	}
	s.Write("travel.csv", matrix)
	s.plan(monday)
	s.Must(os.Remove(s.Path("travel.csv")))
	s.Write("inbox/stores/more.csv", testsite.RequestsHeader+"R1,W,B,9\n")
	s.Configure(testsite.Stores("seed = 99"))
	s.plan(monday)
	r, err := s.client().Replay(s.Context(), "1")
	s.Must(err)
	s.Expect("replay", fmt.Sprint(r.Again.Summary.DistanceM, testsite.Delivered(r.Again)),
		fmt.Sprint(r.Stored.Summary.DistanceM, "map[R1:4 R2:3]"))
}

func TestValidateAndWhatIfPublishNothing(t *testing.T) {
	s := storesWith(t, "", testsite.RequestsHeader+"R1,W,A,4\n")
	s.Write("inbox/stores/broken.json", "{")
	jobs, err := s.client().Validate(s.Context(), nil)
	s.Must(err)
	waiting, _ := os.ReadDir(s.Path("inbox/stores"))
	s.Expect("validate", fmt.Sprint(jobs[0].Sites, jobs[0].Requests, len(jobs[0].Errors), len(waiting)), "3 1 1 3")
	trials, err := s.client().WhatIf(s.Context(), nil, Overrides{Date: monday}, []Fleet{{Vehicles: 1}, {Vehicles: 3}})
	s.Must(err)
	s.Expect("trials", fmt.Sprint(trials[0].Summary.Fleet, trials[1].Summary.Fleet, trials[1].Summary.Served), "1 3 1")
	s.Expect("history", s.history(), "")
	s.Expect("plan", testsite.Delivered(s.plan(tuesday)), "map[R1:4]")
}

func TestNamesOfRunsAndTheTrend(t *testing.T) {
	s := storesWith(t, "", testsite.RequestsHeader+"R1,W,A,4\n")
	for _, date := range []string{monday, tuesday, monday} {
		s.plan(date)
	}
	s.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
	s.Configure(testsite.Bikes(""))
	s.plan(monday)
	for name, want := range map[string]string{
		"2": "2", "latest": "4", "stores": "3", "stores/latest": "3", "stores~1": "2", "3~2": "1", tuesday: "2",
		"stores/" + monday: "3",
		monday:             "several jobs", "9": "no run", "stores~3": "too few", "": "no run", "vans": "no run",
		wednesday: "no run",
	} {
		stored, err := s.client().Show(s.Context(), name)
		if err != nil {
			s.ExpectIn(name, err, want)
		} else {
			s.Expect(name, stored.Run.ID.String(), want)
		}
	}
	stored, err := s.client().Show(s.Context(), tuesday)
	s.Must(err)
	s.Expect("trend", fmt.Sprint(len(stored.Manifest.Trend), stored.Manifest.Trend[0].Date), fmt.Sprint(1, monday))
	latest, _ := os.Readlink(s.Path("outbox/stores/latest"))
	s.Expect("latest", latest, tuesday)
}

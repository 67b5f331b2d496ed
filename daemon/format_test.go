package daemon

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
)

// useFixture makes one of the databases that a release wrote the state. They must open for ever.
func (s site) useFixture(name string) {
	s.Helper()
	packed, err := os.Open("../storage/testdata/" + name)
	s.Must(err)
	defer packed.Close()
	zip, err := gzip.NewReader(packed)
	s.Must(err)
	state, err := io.ReadAll(zip)
	s.Must(err)
	s.Write("state/nighthaul.db", string(state))
}

// In the file, bikes has a failed run and a plan. stores has a plan, its edit that delivers
// R1 and 10 of R2's 25, a stock transfer on the day before, and a cancelled R3.
func TestFormat1OpensAndPlansOn(t *testing.T) {
	t.Parallel()
	s := newSite(t, testsite.Stores(""), testsite.Bikes(""))
	s.useFixture("format1.db.gz")

	s.Expect("history", s.history(), "06 failed, 06 ok, 05 ok, 06 ok, 06 ok")
	edit, err := s.client().Show(s.Context(), "stores")
	s.Must(err)
	s.Expect("edit", fmt.Sprint(edit.Run.EditOf, " ", testsite.Delivered(*edit.Plan)), "4 map[R1:4 R2:10]")
	s.Must(Export(s.Path("export"), *edit.Plan, edit.Manifest))
	for run, want := range map[string]string{"2": "map[]", "4": "map[R1:4 R2:25]"} {
		replayed, err := s.client().Replay(s.Context(), run)
		s.Must(err)
		s.Expect("replay of "+run, testsite.Delivered(replayed.Again), want)
		again, stored := replayed.Again.Summary, replayed.Stored.Summary
		s.Expect("shortfall", fmt.Sprint(again.ShortfallBefore), fmt.Sprint(stored.ShortfallBefore))
	}
	s.Expect("next night", testsite.Delivered(s.plan(tuesday)), "map[R2:15]")
	_, err = s.client().Compact(s.Context())
	s.Must(err)
}

// In the file, each job has plans for two nights, and bikes an edit too. Of the requests, "done" is
// delivered, 16 of the 25 of "partial" are, "later" is not due before 8 January, and "expired" has expired.
func TestFormat1KeepsItsBacklog(t *testing.T) {
	t.Parallel()
	s := newSite(t, testsite.Stores(""), testsite.Bikes(""))
	s.useFixture("format1-backlog.db.gz")

	s.Expect("bikes", s.history("bikes"), "06 ok, 07 ok, 07 ok")
	s.Expect("stores", s.history("stores"), "06 ok, 07 ok")
	status, err := s.client().Status(s.Context())
	s.Must(err)
	s.Expect("open requests", fmt.Sprint(status.Jobs[0].Backlog), "2")
	s.ExpectIn("notes", status.Jobs[0].Notes, "broken.json")
	for run, want := range map[string]string{"1": "8 map[]", "2": "10 map[done:4 partial:6]", "5": "8 map[]"} {
		stored, err := s.client().Show(s.Context(), run)
		s.Must(err)
		s.Expect("run "+run, fmt.Sprint(stored.Plan.Summary.Moved, " ", testsite.Delivered(*stored.Plan)), want)
	}
	replayed, err := s.client().Replay(s.Context(), "4")
	s.Must(err)
	s.Expect("replayed shortfall", fmt.Sprint(replayed.Again.Summary.ShortfallBefore), "22")
	partial, err := s.client().Requests(s.Context(), Query{ID: "partial"})
	s.Must(err)
	line := partial[0].Lines[0]
	s.Expect("ordered, sent and open", []plan.Load{line.Ordered, line.Planned + line.Delivered, line.Open}, "[25 16 9]")
	s.ExpectIn("history", partial[0].History, "2 planned for 2031-01-06: 6")
	s.Expect("next night", testsite.Delivered(s.plan(wednesday)), "map[later:3 partial:9]")
	_, err = s.client().Compact(s.Context())
	s.Must(err)
}

// In the file, an open list has shown 3 of R1's 5 as delivered on the 6th. On the 7th, results say that 1 of the
// other 2 arrived, the night was planned on for R3, and truck-2 is out of service.
func TestFormat2OpensAndPlansOn(t *testing.T) {
	t.Parallel()
	r := &retailer{site: newSite(t, retailerTOML(openList, ""))}
	r.useFixture("format2.db.gz")

	r.Expect("history", r.history(), "06 ok, 07 ok, 07 ok")
	r.Expect("R1", r.statement("R1").Lines, "[{W Tea 5 0 4 1 0}]")
	replayed, err := r.client().Replay(r.Context(), "3")
	r.Must(err)
	r.Expect("replay", testsite.Delivered(replayed.Again), "map[R1:2 R3:4]")
	r.Expect("out of service", r.late("08 03:00").OutOfService, "[truck-2]")
	r.delivers("08 21:00", "map[R1:1]")
	_, err = r.client().Compact(r.Context())
	r.Must(err)
}

// In the file, bikes has the trips below, counts of January 2020, e-bikes, a target for Wednesdays, and a plan.
func TestFormat3OpensAndPlansOn(t *testing.T) {
	t.Parallel()
	s := newSite(t, vansTOML("van 59.915 10.745"))
	s.useFixture("format3.db.gz")
	s.Write("inbox/bikes/trips.csv", "started_at,ended_at,start_station_id,end_station_id\n"+
		"2030-12-30 08:00,2030-12-30 08:10,empty,full\n2030-12-30 08:00,2030-12-30 08:10,empty,full\n"+
		"2030-12-31 00:55,2030-12-31 01:05,7,empty\n")

	replayed, err := s.client().Replay(s.Context(), "1")
	s.Must(err)
	s.Expect("replay", fmt.Sprint(work(replayed.Again), *replayed.Stored.Stations[1].ElectricAfter),
		"[van-1 full -8 van-1 empty +8] 2")
	s.Expect("the target for Wednesday", s.plan(tuesday).Stations[1].High, "5")
	status, err := s.client().Status(s.Context())
	s.Must(err)
	s.Expect("history, with the trips dropped again", status.Jobs[0].History,
		"3 trips and 4 counts on 4 days, from 2020-01-01 08:00 to 2030-12-31 01:05")
	_, err = s.client().Compact(s.Context())
	s.Must(err)
}

// In the file, bikes has twelve days of trips from home to work, and a plan from their demand.
func TestFormat3ReplaysFromItsStoredForecast(t *testing.T) {
	t.Parallel()
	s := newSite(t, vansTOML("van 59.915 10.745"))
	s.useFixture("format3-demand.db.gz")
	replayed, err := s.client().Replay(s.Context(), "1")
	s.Must(err)
	s.Expect("replay", fmt.Sprint(work(replayed.Again), *replayed.Again.Summary.TurnedAwayBefore),
		"[van-1 work -6 van-1 home +6] 12")
	s.Must(Export(s.Path("export"), replayed.Stored, manifest.Options{}))
	s.ExpectIn("page", s.Read("export/index.html"), "With 16 bikes instead of 10")
}

func TestOlderFormatsTakeAHistory(t *testing.T) {
	t.Parallel()
	for _, fixture := range []string{"format1.db.gz", "format2.db.gz"} {
		s := newSite(t, testsite.Bikes(""))
		s.useFixture(fixture)
		s.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
		s.plan(wednesday)
		status, err := s.client().Status(s.Context())
		s.Must(err)
		s.ExpectIn(fixture, status.Jobs[0].History, "3 counts on 1 day")
		_, err = s.client().Compact(s.Context())
		s.Must(err)
	}
}

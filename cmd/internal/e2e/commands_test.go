//go:build linux

package e2e

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

const never = "schedule = '0 0 29 2 *'\n"

func TestDemoCityOnSchedule(t *testing.T) {
	s := newSite(t)
	s.must(os.Remove(s.path("nighthaul.toml")))
	s.run(0, "init", ".", "--demo")
	s.write("nighthaul.toml",
		regexp.MustCompile(`(?m)^schedule = .*`).ReplaceAllString(s.read("nighthaul.toml"), often+"iterations = 2000"))
	d := s.daemon()
	s.await("both plans", func() bool { return len(s.glob("outbox/*/latest/plan.json")) == 2 })
	d.stop()
	bikes, stores := s.published("outbox/bikes/latest").Summary, s.published("outbox/stores/latest").Summary
	if bikes.ShortfallAfter >= bikes.ShortfallBefore || stores.Served == 0 || len(s.glob("inbox/*/rejected/*")) > 0 {
		t.Errorf("got %+v and %+v", bikes, stores)
	}
	s.contains(s.run(0, "replay", "bikes")+s.run(0, "replay", "stores"), "identical to run")
}

func TestADispatchersEvening(t *testing.T) {
	withAndWithoutDaemon(t, bikes(never+quick)+stores(never+quick), func(s *site) {
		s.contains(s.run(2, "plan", "bikes"), "no inventory yet", "inbox/bikes")
		s.contains(s.run(1, "status"), "UNHEALTHY")
		s.write("inbox/bikes/stations.csv", stationsCSV)
		s.write("inbox/stores/sites.csv", sitesCSV)
		s.write("inbox/stores/requests.csv", requestHead+"R1,W,A,4\nR1,B,A,2\nR2,W,B,3\n")
		s.contains(s.run(0, "validate"), "is valid")
		s.contains(s.run(0, "plan", "--date", monday), "outbox/bikes/"+monday, "outbox/stores/"+monday)
		s.run(0, "status")
		s.contains(s.run(0, "show", "stores"), "Shop A")
		s.contains(s.run(0, "plan", "bikes", "--what-if", "vehicles=1..2"), "shortfall", "Nothing was published")

		s.run(0, "export", "stores/"+monday, "--out", "copy")
		stops := s.read("copy/stops.csv")
		if stops != s.read("outbox/stores/latest/stops.csv") ||
			s.read("copy/plan.json") != s.read("outbox/stores/latest/plan.json") {
			s.Error("the export differs from the outbox")
		}
		s.write("bad.csv", strings.ReplaceAll(stops, "R2", "R9"))
		s.contains(s.run(2, "check", "stores", "bad.csv", "--publish"), "row ", "R9")
		s.write("good.csv", regexp.MustCompile(`(?m)^.*,R2,.*\n`).ReplaceAllString(stops, ""))
		s.contains(s.run(0, "check", "stores", "good.csv"), "Add --publish")
		s.run(0, "check", "stores", "good.csv", "--publish")
		s.contains(s.run(0, "diff", "stores"), "R2")
		if next := report[[]plan.Plan](s, 0, "plan", "stores", "--date", "2099-01-06")[0]; next.Summary.Moved != 3 {
			s.Errorf("the next night moves %d, not R2's 3", next.Summary.Moved)
		}
		var statuses []string
		for _, run := range s.runs() {
			statuses = append(statuses, string(run.Status))
		}
		s.contains(fmt.Sprint(statuses), "[ok ok ok ok failed]")
	})
}

func TestBackupRestoreCompact(t *testing.T) {
	withAndWithoutDaemon(t, bikes(never+quick), func(s *site) {
		s.write("inbox/bikes/stations.csv", stationsCSV)
		s.run(0, "plan")
		s.run(0, "backup", "saved.db")
		s.run(2, "backup", "state/nighthaul.db")
		s.run(0, "plan")
		s.write("cut.db", s.read("saved.db")[:9000])
		s.contains(s.run(2, "restore", "cut.db"), "cut.db", "damaged")
		s.run(0, "compact")
		before := len(s.runs())
		s.run(0, "restore", "saved.db")
		s.run(0, "plan")
		if runs := s.runs(); before != 2 || len(runs) != 2 || runs[0].ID != 3 {
			s.Errorf("%d runs before the restore, and then %+v", before, runs)
		}
	})
}

func TestCtrlCKeepsTheBestPlan(t *testing.T) {
	withAndWithoutDaemon(t, bikes(never+"time_limit = '1h'"), func(s *site) {
		s.write("inbox/bikes/stations.csv", manyStations())
		p := s.start("plan")
		s.awaitSearch()
		p.signal(syscall.SIGINT)
		p.exits(0)
		s.contains(s.run(0, "replay", s.published("outbox/bikes/latest").Run), "identical")
	})
}

// manyStations is a night that no search finishes early.
func manyStations() string {
	text := "id,name,lat,lon,bikes,capacity\n"
	for i := range 150 {
		text += fmt.Sprintf("%d,S%d,59.9%03d,10.7%03d,%d,20\n", i, i, i*379%1000, i*i*71%1000, i*8%21)
	}
	return text
}

// awaitSearch waits until a run has taken in its files and gone on.
func (s *site) awaitSearch() {
	s.Helper()
	s.await("the intake", func() bool { return len(s.glob("inbox/*/accepted/*")) > 0 })
	s.await("the search", func() bool { return strings.Contains(s.run(0, "status"), "searching") })
}

// The one vehicle has to load twice. A build without HiGHS warns of that, but serr still makes the plan.
func TestSERRPlansANightOfDeliveries(t *testing.T) {
	s := newSite(t)
	s.must(os.Remove(s.path("nighthaul.toml")))
	s.write("sites.csv", sitesCSV)
	night := func(requests string) plan.Plan {
		s.write("requests.csv", requestHead+requests)
		s.run(0, "plan", "--iterations", "20", "--method", "serr", "--out", "out", "--files", "sites.csv,requests.csv",
			"--depot", "W", "--vehicles", "1", "--capacity", "5")
		return s.published("out")
	}
	if p := night("R1,W,A,4\nR2,W,B,4\n"); p.Summary.Served != 2 ||
		strings.Contains(strings.Join(p.Warnings, ""), "instead of serr") {
		t.Errorf("got %+v, %q", p.Summary, p.Warnings)
	}
	s.contains(strings.Join(night("R1,W,A,4\nR2,A,B,4\n").Warnings, ""), "instead of serr", "more than one site")
}

func TestPlanFiles(t *testing.T) {
	s := newSite(t)
	s.must(os.Remove(s.path("nighthaul.toml")))
	s.write("stations.csv", stationsCSV)
	s.write("sites.csv", sitesCSV)
	s.write("requests.csv", requestHead+"R1,W,A,4\n")
	files := func(code int, args ...string) string {
		return s.run(code, append([]string{"plan", "--iterations", "100", "--out", "out", "--files"}, args...)...)
	}
	files(0, "stations.csv", "--vehicles", "2", "--capacity", "5")
	if p := s.published("out"); p.Summary.ShortfallAfter != 0 || p.Routes[0].Capacity != 5 {
		t.Errorf("got %+v", p.Summary)
	}
	s.write("out/drivers/van-9.html", "of an earlier plan")
	files(0, "sites.csv,requests.csv", "--depot", "59.9,10.7")
	if p := s.published("out"); p.Summary.Served != 1 || p.Routes[0].Stops[0].Lat != 59.9 ||
		len(s.glob("out/drivers/*.html")) != 1 || len(s.glob("*")) != 4 {
		t.Errorf("got %+v, and the files %v", p.Summary, s.glob("out/drivers/*"))
	}
	s.contains(files(2, "stations.csv", "--vehicles", "0"), "no vehicles")
	s.contains(files(2, "absent.csv"), "absent.csv")
	s.contains(files(2, "requests.csv"), "sites")
	s.contains(files(2, "stations.csv", "--date", "Friday"), "not a date")
	s.contains(files(2, "stations.csv", "--what-if", "vehicles=0..2"), "no vehicles")
}

func TestNextAcrossTheClockChange(t *testing.T) {
	s := newSite(t)
	s.write("nighthaul.toml", "timezone = 'Europe/Oslo'\n"+bikes("schedule = '30 2 * * *'"))
	s.contains(fmt.Sprint(report[[]struct{ Job, At string }](s, 0, "next",
		"--from", "2027-03-27T12:00:00Z", "-n", "2")),
		"[{bikes 2027-03-28T03:00:00+02:00} {bikes 2027-03-29T02:30:00+02:00}]")
	for _, schedule := range []string{"CRON_TZ=UTC", "0 0 30 2 *"} {
		s.configure(bikes(fmt.Sprintf("schedule = %q", schedule)))
		s.contains(s.run(2, "run"), "line ", "schedule")
	}
}

func TestSudoLeavesTheOwnersFiles(t *testing.T) {
	const owner = 54321
	s := newSite(t, bikes(quick))
	s.write("inbox/bikes/stations.csv", stationsCSV)
	s.must(os.Mkdir(s.path("state"), 0o700))
	s.must(os.Chmod(s.path(".."), 0o755))
	for _, name := range []string{".", "state", "inbox/bikes"} {
		if os.Chown(s.path(name), owner, owner) != nil {
			t.Skip("this needs root")
		}
	}
	s.run(0, "plan")
	s.run(0, "backup", "../saved.db") // a folder that only root may write to
	s.run(0, "restore", "../saved.db")
	for _, name := range []string{"state/nighthaul.db", "state/nighthaul.lock",
		"inbox/bikes/accepted", "outbox/bikes/latest/plan.json"} {
		if info, err := os.Stat(s.path(name)); err != nil || info.Sys().(*syscall.Stat_t).Uid != owner {
			t.Errorf("%s does not belong to the state's owner: %v", name, err)
		}
	}
	if !report[daemon.Status](s, 0, "status").Healthy {
		t.Error("unhealthy")
	}
}

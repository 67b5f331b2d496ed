package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

// commutes has 16 riders leave one station for another on each of the mornings up to monday, and return at night.
func commutes(from, to string, days int) string {
	text := "started_at,ended_at,start_station_id,end_station_id\n"
	last, _ := time.Parse(time.DateOnly, monday)
	for day := range days {
		date := last.AddDate(0, 0, -day).Format(time.DateOnly)
		for minute := range 16 {
			const trip = "%[1]s %[2]s:%02[3]d:00,%[1]s %[2]s:%[4]d:00,%[5]s,%[6]s\n"
			text += fmt.Sprintf(trip, date, "08", minute, minute+20, from, to)
			text += fmt.Sprintf(trip, date, "20", minute, minute+20, to, from)
		}
	}
	return text
}

const evenStations = "id,name,lat,lon,bikes,capacity\nhome,Home,59.91,10.74,10,20\nwork,Work,59.92,10.76,10,20\n"

func TestANightFromDemand(t *testing.T) {
	config := bikes(never + "iterations = 5000\n[job.rebalance]\ntargets = 'demand'")
	withAndWithoutDaemon(t, config, func(s *site) {
		rehearse := []string{"plan", "--now", monday + "T23:59:00Z", "--date", "2099-01-07"}
		s.write("inbox/bikes/stations.csv", evenStations)
		s.contains(s.run(0, rehearse...), "all 2 stations aim at the fill")
		s.contains(s.run(2, "backtest", "bikes"), "has no history", "inbox/bikes")

		s.write("inbox/bikes/trips.csv", commutes("home", "work", 12))
		s.contains(s.run(0, rehearse...), "moves 6 bikes", "fewer riders turned away tomorrow", ", 0 with them")
		s.contains(s.read("outbox/bikes/2099-01-07/index.html"), "With 16 bikes instead of 10")
		s.contains(s.run(0, append(rehearse, "--what-if", "capacity=1,10")...), "riders saved")
		s.contains(s.run(0, "history"), "riders turned away")

		s.contains(s.run(0, "backtest", "bikes", "--nights", "2"), "Sun 2099-01-04", "than plans for the fill")
		if total := report[daemon.Backtest](s, 0, "backtest", "bikes").Total; total.Demand != 0 || total.Fill == 0 {
			s.Errorf("the backtest gives %+v", total)
		}

		// The history changes its mind, and the stored run does not.
		s.write("inbox/bikes/more.csv", commutes("work", "home", 12))
		s.run(0, "plan", "--now", monday+"T23:59:00Z", "--date", "2099-01-08")
		if moved := s.published("outbox/bikes/2099-01-08").Summary.Moved; moved != 0 {
			s.Errorf("with as many riders each way, %d bikes are moved", moved)
		}
		s.contains(s.run(0, "replay", "bikes/2099-01-07"), "identical to run", "fewer riders")
		s.write("edit.csv", s.read("outbox/bikes/2099-01-07/stops.csv"))
		s.run(0, "check", "bikes/2099-01-07", "edit.csv", "--publish")
		s.contains(s.run(0, "show", "bikes/2099-01-07"), "were edited", "fewer riders")
	})
}

func TestTheJobsOwnVansAreNotTakenForRiders(t *testing.T) {
	s := newSite(t, bikes(never+"iterations = 5000\n[job.rebalance]\ntargets = 'demand'"))
	s.write("inbox/bikes/stations.csv",
		"id,lat,lon,bikes,capacity,target\na,59.91,10.74,12,20,10\nb,59.92,10.76,8,20,10\n")
	// Each night the van takes two bikes from a to b. The counts show that, and a's gain at noon.
	counts := "time,station_id,bikes,docks\n"
	for _, date := range []string{"2099-01-05", "2099-01-06", "2099-01-07"} {
		s.run(0, "plan", "--date", date)
		for hour := range 24 {
			a := 12
			if hour < 12 || hour == 23 {
				a = 10
			}
			counts += fmt.Sprintf("%s %02d:00,a,%d,%d\n", date, hour, a, 20-a)
			counts += fmt.Sprintf("%s %02d:00,b,%d,%d\n", date, hour, 20-a, a)
		}
	}
	s.write("inbox/bikes/counts.csv", counts)
	s.run(0, "plan", "--date", "2099-01-08", "--now", "2099-01-08T12:00:00Z")
	if usual := s.published("outbox/bikes/2099-01-08").Stations[0].Riders.Usual; usual[0] != 0 || usual[13] != 2 {
		t.Errorf("the usual day at a is %v", usual)
	}
}

func TestFilesWithAHistoryArePlannedFromDemand(t *testing.T) {
	s := newSite(t)
	s.write("stations.csv", evenStations)
	s.write("trips.csv", commutes("home", "work", 12))
	evening := time.Date(2099, 1, 6, 21, 30, 0, 0, time.Local).Format(time.RFC3339)
	for files, want := range map[string]plan.Load{"stations.csv": 0, "stations.csv,trips.csv": 6} {
		out := strings.ReplaceAll(files, ".csv", "")
		s.run(0, "plan", "--files", files, "--now", evening, "--iterations", "5000", "--out", out)
		if p := s.published(out); p.Summary.Moved != want || p.Summary.CountsRiders() != (want > 0) {
			t.Errorf("%s gives %+v", files, p.Summary)
		}
	}
}

package storage

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// tripsOn has one trip at noon of each date.
func tripsOn(dates ...string) usage.History {
	var b usage.Builder
	for _, date := range dates {
		at, _ := time.Parse(time.DateTime, date+" 12:00:00")
		b.AddTrip(usage.TripEnd{Station: b.Station("007", ""), Time: at}, usage.TripEnd{}, "")
	}
	return b.History()
}

func showUsage(t *testing.T, s *Store, from, to time.Time) (text string) {
	must(t, s.View(func(tx *Tx) error {
		for day, err := range tx.Job("bikes").Usage([]record.Station{{ID: "7"}}, from, to) {
			must(t, err)
			first := day.Stations[0]
			text += fmt.Sprintf("%s %s %d; ", day.Start.Format(time.DateOnly), first.ID, len(first.Rents))
		}
		return nil
	}))
	return text
}

func TestUsageAddsUpAndIsReadByRange(t *testing.T) {
	s := open(t, t.TempDir())
	update(t, s, func(tx *Tx) { tx.Job("bikes").AddUsage(tripsOn("2012-08-01", "2012-08-02", "2012-08-02")) })
	update(t, s, func(tx *Tx) { tx.Job("bikes").AddUsage(tripsOn("2012-08-02", "2012-08-03", "2012-08-04")) })
	noon := time.Date(2012, 8, 2, 12, 0, 0, 0, time.UTC)
	if got := showUsage(t, s, noon, noon.AddDate(0, 0, 2)); got != "2012-08-02 7 2; 2012-08-03 7 1; " {
		t.Error(got)
	}
}

func TestUsageIsPrunedByItsOwnDays(t *testing.T) {
	s := open(t, t.TempDir())
	update(t, s, func(tx *Tx) {
		tx.Job("bikes").AddUsage(tripsOn("2012-08-01", "2012-08-02", "2012-08-03", "2026-12-24", "2099-01-01"))
	})
	deleted, err := s.PruneUsage("bikes", 3*24*time.Hour, time.Date(2026, 12, 24, 21, 0, 0, 0, time.UTC))
	must(t, err)
	got := showUsage(t, s, time.Time{}, time.Time{})
	if deleted != 1 || got != "2012-08-02 7 1; 2012-08-03 7 1; 2026-12-24 7 1; 2099-01-01 7 1; " {
		t.Errorf("deleted %d, and left %s", deleted, got)
	}
}

func TestVerifyFindsADamagedDay(t *testing.T) {
	s, err := Open(t.TempDir())
	must(t, err)
	defer s.Close()
	update(t, s, func(tx *Tx) {
		history := tripsOn("2012-08-01")
		history[0].Packed = history[0].Packed[:5]
		tx.Job("bikes").AddUsage(history)
	})
	if err := s.Verify(); !errors.As(err, new(*DamagedError)) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkYearOfSamples stores a year of samples of 2,300 stations, 10 minutes apart, and times the reading of eight
// weeks. Every count moves at random by up to 3 bikes, and 1 in 20 also changes its docks in service. The last three
// days are stored sample by sample, as a daemon does, and the others a quarter of a day at a time.
func BenchmarkYearOfSamples(b *testing.B) {
	const stations, perDay, days = 2300, 144, 365
	s, err := Open(b.TempDir())
	must(b, err)
	defer s.Close()
	r, start := rand.New(rand.NewPCG(1, 1)), time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	inventory, bikes, docks := make([]record.Station, stations), make([]int, stations), make([]int, stations)
	for i := range inventory {
		inventory[i].ID, bikes[i], docks[i] = fmt.Sprintf("%016x-%019x", r.Uint64(), r.Uint64()), 15, 30
	}
	var samples usage.Builder
	for n := range days * perDay {
		at := start.Add(time.Duration(n*600+r.IntN(60)) * time.Second)
		for i, station := range inventory {
			if r.IntN(20) == 0 {
				docks[i] = 28 + r.IntN(3)
			}
			bikes[i] = min(max(bikes[i]+r.IntN(7)-3, 0), docks[i])
			samples.AddCount(samples.Station(station.ID, ""), at, bikes[i], docks[i]-bikes[i])
		}
		if (n+1)%(perDay/4) == 0 || n >= (days-3)*perDay {
			must(b, s.Update(func(tx *Tx) error { tx.Job("bikes").AddUsage(samples.History()); return nil }))
		}
	}
	for b.Loop() {
		counts := 0
		must(b, s.View(func(tx *Tx) error {
			for day, err := range tx.Job("bikes").Usage(inventory, start.AddDate(0, 0, days-56), time.Time{}) {
				must(b, err)
				for _, station := range day.Stations {
					counts += len(station.Counts)
				}
			}
			return nil
		}))
		if counts != 56*perDay*stations {
			b.Fatalf("read %d counts", counts)
		}
	}
	size, err := s.Size()
	must(b, err)
	b.ReportMetric(float64(size)/1e6, "MB-stored")
}

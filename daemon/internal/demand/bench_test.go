package demand

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs/city"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
	"github.com/nighthaul/nighthaul/storage"
)

// BenchmarkModel goes from the store to a forecast, for 2,300 stations with eight weeks of history.
func BenchmarkModel(b *testing.B) {
	const size, days, ridersEach = 2300, 56, 4
	stations, night := city.Stations(size, 1), at(days, 22, 0)
	var trips []city.Trip
	for seed := range uint64(ridersEach) { // about 100,000 trips a day, as in New York
		trips = append(trips, city.Trips(stations, days, night, seed)...)
	}
	var levels []Level
	for _, s := range stations {
		levels = append(levels, Level{ID: s.ID, Bikes: *s.Bikes, Most: *s.Capacity})
	}
	for _, from := range []string{"trips", "counts", "both"} {
		b.Run(from, func(b *testing.B) {
			store, err := storage.Open(b.TempDir())
			must(b, err)
			defer store.Close()
			history := historyOf(stations, trips, from != "counts", from != "trips")
			must(b, store.Update(func(tx *storage.Tx) error { tx.Job("bikes").AddUsage(history); return nil }))
			for b.Loop() {
				must(b, store.View(func(tx *storage.Tx) error {
					model, err := Source{History: tx.Job("bikes"), Inventory: stations, Zone: oslo}.Learn(night)
					must(b, err)
					o := Outlook{night, night, night.Add(8 * time.Hour), night.Add(24 * time.Hour)}
					b.ReportMetric(float64(len(model.Forecast(levels, o).Stations)), "stations")
					return nil
				}))
			}
		})
	}
}

// historyOf returns the trips, the counts that they would leave every ten minutes, or both.
func historyOf(stations []record.Station, trips []city.Trip, withTrips, withCounts bool) usage.History {
	var b usage.Builder
	const step = 10 * time.Minute
	first := slices.MinFunc(trips, func(a, b city.Trip) int { return a.Start.Compare(b.Start) }).Start
	var changes [][]int8
	for _, trip := range trips {
		if withTrips {
			b.AddTrip(usage.TripEnd{Station: b.Station(stations[trip.From].ID, ""), Time: trip.Start},
				usage.TripEnd{Station: b.Station(stations[trip.To].ID, ""), Time: trip.End}, "")
		}
		for len(changes) <= int(trip.End.Sub(first)/step) {
			changes = append(changes, make([]int8, len(stations)))
		}
		changes[trip.Start.Sub(first)/step][trip.From]--
		changes[trip.End.Sub(first)/step][trip.To]++
	}
	for i := 0; withCounts && i < len(stations); i++ {
		ref, bikes, size := b.Station(stations[i].ID, ""), int(*stations[i].Bikes), int(*stations[i].Capacity)
		for n, change := range changes {
			bikes = min(max(bikes+int(change[i]), 0), size)
			b.AddCount(ref, first.Add(time.Duration(n+1)*step), bikes, size-bikes)
		}
	}
	return b.History()
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

var countsFile = flag.String("counts", "", "six weeks of counts in Oslo's time zone, for BenchmarkPrediction")

// BenchmarkPrediction learns once, from the first four weeks of real counts, and predicts the days that follow.
// It reports root mean square errors in bikes: of a station's count an hour ahead, and of that at 10:00
// from the count at 22:00. The rules beside it are the changes of a week before, and no change.
func BenchmarkPrediction(b *testing.B) {
	file, err := os.Open(*countsFile)
	if err != nil {
		b.Skip("-counts names no file")
	}
	defer file.Close()
	contents, err := ingest.ReadContents(filepath.Base(*countsFile), file, record.Reading{}, oslo)
	must(b, err)
	source := Source{History: contents.History, Zone: oslo}
	for _, s := range contents.History.Stations() {
		source.Inventory = append(source.Inventory, record.Station{ID: s.ID})
	}
	counts := hourlyCounts(b, source)
	first, last := source.Span()
	first = first.In(oslo)
	night := time.Date(first.Year(), first.Month(), first.Day()+27, 22, 0, 0, 0, oslo)
	for b.Loop() {
		model, err := source.Learn(night)
		must(b, err)
		var hourAhead, morning misses
		for from := night; !from.Add(24 * time.Hour).After(last); from = from.AddDate(0, 0, 1) {
			for id, seen := range counts {
				o := Outlook{from, from, from, from.Add(24 * time.Hour)}
				if s, found := model.Forecast([]Level{{ID: id, Most: 1}}, o).Stations[id]; found {
					morning.add(seen, from, s.Usual[:12])
					for hour := range s.Usual {
						hourAhead.add(seen, from.Add(time.Duration(hour)*time.Hour), s.Usual[hour:hour+1])
					}
				}
			}
		}
		hourAhead.report(b, "1h")
		morning.report(b, "10:00")
	}
}

// hourly holds a station's last count before each full hour, by that hour in Unix time.
type hourly map[int64]record.Count

func hourlyCounts(b *testing.B, source Source) map[string]hourly {
	counts := map[string]hourly{}
	for day, err := range source.History.Usage(source.Inventory, time.Time{}, time.Time{}) {
		must(b, err)
		for _, s := range day.Stations {
			if counts[s.ID] == nil {
				counts[s.ID] = hourly{}
			}
			for _, c := range s.Counts {
				if c.Second%3600 >= 1800 {
					counts[s.ID][day.Start.Unix()+int64(c.Second/3600+1)*3600] = c
				}
			}
		}
	}
	return counts
}

// misses sums the squared errors of the three rules, over the cases for which all are known.
type misses struct{ model, lastWeek, noChange, cases float64 }

// add predicts the count after the hours of usual. Each rule is held between empty and full after each hour.
func (e *misses) add(seen hourly, from time.Time, usual []int) {
	const hour, week = 3600, 7 * 24 * 3600
	t := from.Unix()
	start, known := seen[t]
	size := float64(start.Bikes + start.Docks)
	model, lastWeek := float64(start.Bikes), float64(start.Bikes)
	for _, tenths := range usual {
		before, knownBefore := seen[t-week]
		t += hour
		after, knownAfter := seen[t-week]
		known = known && knownBefore && knownAfter
		model = min(max(model+float64(tenths)/10, 0), size)
		lastWeek = min(max(lastWeek+float64(after.Bikes-before.Bikes), 0), size)
	}
	if end, found := seen[t]; found && known {
		squared := func(predicted float64) float64 { return math.Pow(predicted-float64(end.Bikes), 2) }
		e.model, e.lastWeek = e.model+squared(model), e.lastWeek+squared(lastWeek)
		e.noChange, e.cases = e.noChange+squared(float64(start.Bikes)), e.cases+1
	}
}

func (e *misses) report(b *testing.B, name string) {
	b.ReportMetric(math.Sqrt(e.model/e.cases), name+"-model")
	b.ReportMetric(math.Sqrt(e.lastWeek/e.cases), name+"-last-week")
	b.ReportMetric(math.Sqrt(e.noChange/e.cases), name+"-no-change")
	b.ReportMetric(e.cases, name+"-cases")
}

// Package usage keeps a bike-share system's history: when trips began and ended at each station, and what
// the stations held. It merges what arrives twice, packs it for the store, and matches it to an inventory.
//
// A history keeps each station as its files name it. It meets the inventory only when it is read, so the
// order in which the two arrive does not matter.
package usage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/plan/record"
)

const secondsPerDay = 24 * 60 * 60

// Station is a station as a file names it. It has an ID or a Name, and its Position is zero if unknown.
type Station struct {
	ID, Name string
	Position plan.Position
}

// Label returns the station's id or, without one, its name.
func (s Station) Label() string { return cmp.Or(s.ID, s.Name) }

func compareStations(a, b Station) int {
	return cmp.Or(strings.Compare(a.ID, b.ID), strings.Compare(a.Name, b.Name))
}

// event is one end of a trip: the second of the day, and below it a checksum of the trip's other end.
// The checksum tells two trips of one moment from one trip that came twice.
type event uint32

const checksumBits = 15

func (e event) second() int32 { return int32(e >> checksumBits) }

// stationDay is one station's part of a Day. Its lists are sorted, and no two counts share a second.
type stationDay struct {
	Station
	rents, returns []event
	counts         []record.Count
}

// Day is one day of a history, in UTC, in the form in which it is stored. It does not change.
type Day struct {
	Start time.Time
	Summary
	// Packed is what pack writes.
	Packed []byte
}

// Summary says how much a history, or a day of it, holds.
type Summary struct {
	// First and Last are the times of the earliest and the latest entry. They are zero if there is none.
	First time.Time `json:"first,omitzero"`
	Last  time.Time `json:"last,omitzero"`
	// Days counts the days, in UTC, that have an entry.
	Days int `json:"days"`
	// Rents and Returns count the trips that began and that ended at a station.
	Rents   int `json:"rents"`
	Returns int `json:"returns"`
	// Counts counts the readings of single stations.
	Counts int `json:"counts"`
}

// Add takes in the summary of other days.
func (s *Summary) Add(other Summary) {
	if other.Days == 0 {
		return
	}
	if s.Days == 0 || other.First.Before(s.First) {
		s.First = other.First
	}
	if s.Days == 0 || other.Last.After(s.Last) {
		s.Last = other.Last
	}
	s.Days += other.Days
	s.Rents += other.Rents
	s.Returns += other.Returns
	s.Counts += other.Counts
}

// In returns the summary with its times in a zone.
func (s Summary) In(zone *time.Location) Summary {
	if s.Days > 0 {
		s.First, s.Last = s.First.In(zone), s.Last.In(zone)
	}
	return s
}

// String describes the history in part of a line.
func (s Summary) String() string {
	if s.Days == 0 {
		return "no trips or counts"
	}
	var held []string
	if s.Rents+s.Returns > 0 {
		held = append(held, phrase.Count(max(s.Rents, s.Returns), "trip"))
	}
	if s.Counts > 0 {
		held = append(held, phrase.Count(s.Counts, "count"))
	}
	const layout = "2006-01-02 15:04"
	return fmt.Sprintf("%s on %s, from %s to %s",
		strings.Join(held, " and "), phrase.Count(s.Days, "day"), s.First.Format(layout), s.Last.Format(layout))
}

// newDay packs stations, which are in order and hold at least one entry.
func newDay(start time.Time, stations []stationDay) Day {
	summary := Summary{Days: 1}
	first, last := int32(secondsPerDay), int32(0)
	for _, s := range stations {
		summary.Rents += len(s.rents)
		summary.Returns += len(s.returns)
		summary.Counts += len(s.counts)
		for _, events := range [][]event{s.rents, s.returns} {
			if len(events) > 0 {
				first, last = min(first, events[0].second()), max(last, events[len(events)-1].second())
			}
		}
		if len(s.counts) > 0 {
			first, last = min(first, s.counts[0].Second), max(last, s.counts[len(s.counts)-1].Second)
		}
	}
	summary.First = start.Add(time.Duration(first) * time.Second)
	summary.Last = start.Add(time.Duration(last) * time.Second)
	return Day{Start: start, Summary: summary, Packed: pack(stations)}
}

// Merge returns the day with what another file says of it. What both hold counts once.
func (d Day) Merge(newer Day) (Day, error) {
	old, err := unpack(d.Packed)
	if err != nil {
		return d, err
	}
	added, err := unpack(newer.Packed)
	if err != nil {
		return d, err
	}
	order := func(a, b stationDay) int { return compareStations(a.Station, b.Station) }
	return newDay(d.Start, union(old, added, order, func(a, b stationDay) stationDay {
		a.Position = cmp.Or(a.Position, b.Position)
		a.addTrips(b)
		a.addCounts(b)
		return a
	})), nil
}

func (s *stationDay) addTrips(other stationDay) {
	s.rents = union(s.rents, other.rents, cmp.Compare, newest)
	s.returns = union(s.returns, other.returns, cmp.Compare, newest)
}

func (s *stationDay) addCounts(other stationDay) {
	s.counts = union(s.counts, other.counts, compareCounts, newest)
}

func compareCounts(a, b record.Count) int { return cmp.Compare(a.Second, b.Second) }

func newest[T any](_, newer T) T { return newer }

// union merges two sorted lists, and joins each pair of equals into one. So a value
// occurs as often as in the list that has it more often. It may return either list.
func union[T any](a, b []T, order func(a, b T) int, join func(a, b T) T) []T {
	if len(a) == 0 {
		return b
	}
	if len(b) == 0 {
		return a
	}
	both := make([]T, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch o := order(a[0], b[0]); {
		case o < 0:
			both, a = append(both, a[0]), a[1:]
		case o > 0:
			both, b = append(both, b[0]), b[1:]
		default:
			both, a, b = append(both, join(a[0], b[0])), a[1:], b[1:]
		}
	}
	return append(append(both, a...), b...)
}

// Check returns an error if the day cannot be read.
func (d Day) Check() error {
	_, err := unpack(d.Packed)
	return err
}

// Overlaps reports whether the day that begins at start has a moment from from on and before to.
// A zero time is no limit.
func Overlaps(start, from, to time.Time) bool {
	return start.Add(secondsPerDay*time.Second).After(from) && (to.IsZero() || start.Before(to))
}

// Read returns what the day holds from from on and before to, under the ids of an inventory.
// A zero time is no limit. A station that the inventory lacks keeps its own id.
func (d Day) Read(inventory *Matcher, from, to time.Time) (record.UsageDay, error) {
	stations, err := unpack(d.Packed)
	if err != nil {
		return record.UsageDay{}, err
	}
	first, end := d.secondAt(from), int32(secondsPerDay)
	if !to.IsZero() {
		end = d.secondAt(to)
	}
	day := record.UsageDay{Start: d.Start, Stations: make([]record.StationDay, 0, len(stations))}
	seconds := make([]int32, 0, d.Rents+d.Returns)
	within := func(events []event) []int32 {
		begin := len(seconds)
		for _, e := range events {
			if first <= e.second() && e.second() < end {
				seconds = append(seconds, e.second())
			}
		}
		return slices.Clip(seconds[begin:])
	}
	for _, s := range inventory.rename(stations) {
		low, _ := slices.BinarySearchFunc(s.counts, record.Count{Second: first}, compareCounts)
		high, _ := slices.BinarySearchFunc(s.counts, record.Count{Second: max(first, end)}, compareCounts)
		read := record.StationDay{
			ID: s.ID, Rents: within(s.rents), Returns: within(s.returns), Counts: s.counts[low:high:high],
		}
		if len(read.Rents)+len(read.Returns)+len(read.Counts) > 0 {
			day.Stations = append(day.Stations, read)
		}
	}
	return day, nil
}

// secondAt returns the day's first second that is not before t.
func (d Day) secondAt(t time.Time) int32 {
	since := min(max(t.Sub(d.Start), 0), secondsPerDay*time.Second)
	return int32((since + time.Second - 1) / time.Second)
}

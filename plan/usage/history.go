package usage

import (
	"iter"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

// History is a history in memory: its days, in order. The zero value is empty.
type History []Day

// Merge returns the history with what another file holds. What both hold counts once.
func (h History) Merge(newer History) History {
	order := func(a, b Day) int { return a.Start.Compare(b.Start) }
	return union(h, newer, order, func(a, b Day) Day {
		merged, _ := a.Merge(b) // only a day from the store can be damaged
		return merged
	})
}

// Summary says how much the history holds.
func (h History) Summary() (sum Summary) {
	for _, day := range h {
		sum.Add(day.Summary)
	}
	return sum
}

// UsageDays returns the summary of each day, oldest first.
func (h History) UsageDays() (days []Summary) {
	for _, day := range h {
		days = append(days, day.Summary)
	}
	return days
}

// Usage yields the days, in order, with what they hold from from on and before to. A zero time is no limit.
// Stations have the ids that they have in inventory, and others keep their own.
func (h History) Usage(inventory []record.Station, from, to time.Time) iter.Seq2[record.UsageDay, error] {
	return func(yield func(record.UsageDay, error) bool) {
		matcher := NewMatcher(inventory)
		for _, day := range h {
			if !Overlaps(day.Start, from, to) {
				continue
			}
			read, err := day.Read(matcher, from, to)
			if (err != nil || len(read.Stations) > 0) && !yield(read, err) {
				return
			}
		}
	}
}

// Tally is how much a history has of a station.
type Tally struct {
	Station
	Rents, Returns, Counts int
}

// Entries returns the rents, returns and counts together.
func (t Tally) Entries() int { return t.Rents + t.Returns + t.Counts }

// Stations returns the history's stations, the one with the most entries first.
func (h History) Stations() []Tally {
	var tallies []Tally
	places := map[[2]string]int{}
	for _, day := range h {
		stations, _ := unpack(day.Packed) // only a day from the store can be damaged
		for _, s := range stations {
			key := [2]string{s.ID, s.Name}
			if _, known := places[key]; !known {
				places[key], tallies = len(tallies), append(tallies, Tally{Station: s.Station})
			}
			t := &tallies[places[key]]
			t.Rents, t.Returns, t.Counts = t.Rents+len(s.rents), t.Returns+len(s.returns), t.Counts+len(s.counts)
		}
	}
	slices.SortStableFunc(tallies, func(a, b Tally) int { return b.Entries() - a.Entries() })
	return tallies
}

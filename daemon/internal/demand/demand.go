// Package demand learns from a history of trips and counts how many riders each station will turn away, for each
// level at which a night may leave it. That curve is Raviv and Kolka's user dissatisfaction function.
//
// No distribution is fitted. Learn cuts the history into quarter hours and takes the vans' moves out of it. Forecast
// lets each quarter hour ahead go as it did on any one past day of the same type, with what an empty or full station
// hid filled in, and works out the expected loss from every level. The same history always gives the same forecast.
package demand

import (
	"iter"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// History is a store's history, or one in memory.
type History interface {
	// UsageDays has the summary of each day, oldest first.
	UsageDays() []usage.Summary
	Usage(inventory []record.Station, from, to time.Time) iter.Seq2[record.UsageDay, error]
}

// Source is what a model is learned from.
type Source struct {
	History   History
	Inventory []record.Station
	// Zone has the wall clock by which riders live.
	Zone *time.Location
	// Moves returns the vans' moves between two times. It may be nil, and is called only for a history with counts.
	Moves func(from, to time.Time) []Move
}

// Model holds what riders did at each station of an inventory, by quarter hour.
type Model struct {
	zone     *time.Location
	timeline timeline
	stations map[string]*stationHistory
	// hidden has, for each slot, the sum of what Recorded filled in.
	hidden []int
}

// mostDays is how many days a model is learned from: eight weeks, and the day that has begun.
const mostDays = 57

// Learn builds a model from the newest days of the history. It reads nothing from the time before on.
func (s Source) Learn(before time.Time) (*Model, error) {
	days := s.usableDays(time.Time{}, before)
	return s.read(days[max(len(days)-mostDays, 0):], before)
}

// Span returns when the history's first usable day begins, and the time of the last entry on its last.
// They are zero if there is no such day.
func (s Source) Span() (first, last time.Time) {
	if days := s.usableDays(time.Time{}, time.Time{}); len(days) > 0 {
		return days[0].First, days[len(days)-1].Last
	}
	return first, last
}

// usableDays returns the days between two times that have trips, or more counts than a few inventories would give.
// A zero time is no limit.
func (s Source) usableDays(from, to time.Time) []usage.Summary {
	const countsPerStation = 4
	return slices.DeleteFunc(s.History.UsageDays(), func(day usage.Summary) bool {
		return day.Last.Before(from) || !to.IsZero() && !day.First.Before(to) ||
			day.Rents == 0 && day.Counts < countsPerStation*len(s.Inventory)
	})
}

func (s Source) read(days []usage.Summary, before time.Time) (*Model, error) {
	m := &Model{zone: s.Zone, stations: make(map[string]*stationHistory, len(s.Inventory))}
	for _, day := range days {
		m.timeline = append(m.timeline, day.First.Unix()/secondsPerDay)
	}
	for _, station := range s.Inventory {
		m.stations[station.ID] = &stationHistory{}
	}
	rents := make([]int, m.timeline.slots())
	for from, to := range m.timeline.runs() {
		if to.After(before) {
			to = before
		}
		for day, err := range s.History.Usage(s.Inventory, from, to) {
			if err != nil {
				return nil, err
			}
			m.addDay(day, rents)
		}
	}
	if s.Moves != nil && slices.ContainsFunc(days, func(d usage.Summary) bool { return d.Counts > 0 }) {
		for from, to := range m.timeline.runs() {
			m.removeMoves(s.Moves(from, to))
		}
	}
	withTrips, byDay := m.timeline.slotsWithTrips(rents, s.Zone), m.timeline.daytime(s.Zone)
	for _, h := range m.stations {
		h.removeJumps(&byDay)
		h.merge(withTrips)
	}
	return m, nil
}

// addDay takes in a day, and adds its trips to the whole system's rents in each slot.
func (m *Model) addDay(day record.UsageDay, rents []int) {
	first, _ := m.timeline.slotAt(day.Start)
	for _, s := range day.Stations {
		for _, second := range s.Rents {
			rents[first+int(second)/secondsPerSlot]++
		}
		if h := m.stations[s.ID]; h != nil {
			h.addTrips(m.timeline, first, s.Rents, s.Returns)
			h.addCounts(m.timeline, first, s.Counts)
		}
	}
}

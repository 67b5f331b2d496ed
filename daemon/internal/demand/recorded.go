package demand

import (
	"math/rand/v2"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Step is the time between the moments for which a model knows what happened.
const Step = slotLength

// Recorded returns a model of all the days between two times, to read what riders wanted on them.
// What an empty or full station hid is filled in from those days.
func (s Source) Recorded(from, to time.Time) (*Model, error) {
	m, err := s.read(s.usableDays(from, to), to)
	if err != nil {
		return nil, err
	}
	m.hidden = make([]int, m.timeline.slots())
	var seen sample
	for _, days := range m.timeline.days(m.zone) {
		for _, h := range m.stations {
			if h.slots != nil {
				seen = h.sample(days, seen)
				m.fillHidden(h, days, seen)
			}
		}
	}
	return m, nil
}

func (m *Model) fillHidden(h *stationHistory, days []pastDay, seen sample) {
	random := rand.New(rand.NewPCG(3, 4))
	for day := range days {
		for quarter, at := range days[day].slots {
			if s := seen[day][quarter]; at != noSlot && s.is(known) {
				h.slots[at] = seen.wanted(quarter, s, random)[random.IntN(2)]
				h.slots[at].flags = s.flags
				m.hidden[at] += int(h.slots[at].net) - int(s.net)
			}
		}
	}
}

// Changes returns what riders did to a station's level, in order, in the Step around a moment. In a gap of
// the history, and where a van came, it returns false.
func (m *Model) Changes(station string, at time.Time) ([3]int, bool) {
	i, found := m.timeline.slotAt(at)
	if h := m.stations[station]; found && h != nil && h.slots != nil && h.slots[i].is(known) {
		return h.slots[i].changes(), true
	}
	return [3]int{}, false
}

// Hidden returns the part of all stations' Changes in a Step that Recorded filled in: returns less rents.
func (m *Model) Hidden(at time.Time) int {
	if i, found := m.timeline.slotAt(at); found {
		return m.hidden[i]
	}
	return 0
}

// LastCount returns a station's bikes at its last count, and when that was. The time is in 1970 if it has none.
func (m *Model) LastCount(station string) (plan.Load, time.Time) {
	h := m.stations[station]
	return plan.Load(h.last.Bikes), time.Unix(h.lastAt, 0)
}

// FromTrips reports whether most of what the model knows of a station comes from trips, and not from counts.
func (m *Model) FromTrips(station string) bool {
	balance := 0
	for _, s := range m.stations[station].slots {
		if s.is(fromTrips) {
			balance++
		} else if s.is(known) {
			balance--
		}
	}
	return balance > 0
}

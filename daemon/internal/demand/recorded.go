package demand

import (
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Step is the time between the moments for which a model knows what happened.
const Step = slotLength

// Recorded returns a model of all the days between two times, to read what happened on them.
func (s Source) Recorded(from, to time.Time) (*Model, error) {
	return s.read(s.usableDays(from, to), to)
}

// Changes returns what riders did to a station's level, in order, in the Step around a moment. Nothing is filled
// in: in a gap of the history, and where a van came, it returns false.
func (m *Model) Changes(station string, at time.Time) ([3]int, bool) {
	i, found := m.timeline.slotAt(at)
	if h := m.stations[station]; found && h != nil && h.slots != nil && h.slots[i].is(known) {
		return h.slots[i].changes(), true
	}
	return [3]int{}, false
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

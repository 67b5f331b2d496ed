package demand

import (
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// This file takes the vans' moves out of the counts, since they are no riders' doing. Their slots become gaps.

// Move is a change that one of the job's own vans made to a station.
type Move struct {
	Station string
	At      time.Time
	// Change is positive for bikes that were brought.
	Change int
}

// MovesOf returns the routes' moves, as their reports have corrected them.
func MovesOf(routes []plan.Route) (moves []Move) {
	for _, route := range routes {
		for _, stop := range route.Stops {
			change := int(stop.Or(stop.Pickup + stop.Dropoff))
			if stop.Pickup > 0 {
				change = -change
			}
			if stop.Kind == plan.VisitStop && change != 0 {
				moves = append(moves, Move{stop.Site, stop.Start, change})
			}
		}
	}
	return moves
}

// removeMoves removes the job's own moves. A van may be early or late, so each is taken to be the
// change near its planned time that is most like it.
func (m *Model) removeMoves(moves []Move) {
	const leeway = 2 * slotsPerHour
	for _, move := range moves {
		h := m.stations[move.Station]
		planned, found := m.timeline.slotAt(move.At)
		if h == nil || h.slots == nil || !found {
			continue
		}
		best, least := noSlot, 0
		for i := max(planned-leeway, 0); i <= min(planned+leeway, len(h.slots)-1); i++ {
			net := int(h.slots[i].net)
			misfit := leeway*abs(net-move.Change) + 2*abs(i-planned)
			if net*move.Change > 0 && (best == noSlot || misfit < least) {
				best, least = i, misfit
			}
		}
		if best != noSlot {
			h.slots[best] = slot{}
		}
	}
}

// removeJumps removes the changes that are far larger than the station sees around that time of day. Those are vans
// that no plan tells of. By day, a large change that keeps coming in the same quarter hour is a train's or a school's.
func (h *stationHistory) removeJumps(byDay *[slotsPerDay]bool) {
	const leastJump, timesUsual, timesRegular, around = 4, 8, 2, slotsPerHour
	// small has each swing up to the size of a jump, so that the jumps do not make themselves look usual.
	var swings, small, seen [slotsPerDay]int
	for day := range slices.Chunk(h.slots, slotsPerDay) {
		for quarter, s := range day {
			if s.is(known) && (s.net != 0 || !s.is(empty|full)) {
				swings[quarter] += s.swing()
				small[quarter] += min(s.swing(), leastJump-1)
				seen[quarter]++
			}
		}
	}
	var limits [slotsPerDay]int
	for quarter := range limits {
		swing, slots := 0, 0
		for q := quarter + slotsPerDay - around; q <= quarter+slotsPerDay+around; q++ {
			swing, slots = swing+small[q%slotsPerDay], slots+seen[q%slotsPerDay]
		}
		limits[quarter] = leastJump + timesUsual*swing/max(slots, 1)
		if byDay[quarter] {
			limits[quarter] += timesRegular * swings[quarter] / max(seen[quarter], 1)
		}
	}
	for day := range slices.Chunk(h.slots, slotsPerDay) {
		for quarter, s := range day {
			if s.swing() >= limits[quarter] {
				day[quarter] = slot{}
			}
		}
	}
}

func abs(n int) int { return max(n, -n) }

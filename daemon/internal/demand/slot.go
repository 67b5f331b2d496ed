package demand

import "math"

// slot is what riders did to a station's level in a quarter of an hour. Counted from the level at its start,
// that went to first, then to second, which are its lowest and highest in either order, and ended at net.
type slot struct {
	first, second, net int8
	flags              flags
}

type flags uint8

const (
	// known is set unless the slot lies in a gap of the history.
	known flags = 1 << iota
	// empty and full say how the station was left, so that riders may have been turned away unseen.
	empty
	full
	// wasEmpty and wasFull say how it was found, if it was left as neither.
	wasEmpty
	wasFull
	// fromTrips is set if the changes come from trips, and not from counts.
	fromTrips
)

func (s slot) is(f flags) bool { return s.flags&f != 0 }

// add appends a change of the level.
func (s *slot) add(change int) {
	low, high := min(s.first, s.second, 0), max(s.first, s.second, 0)
	s.net = int8(min(max(int(s.net)+change, -math.MaxInt8), math.MaxInt8))
	if s.net < low {
		s.first, s.second = high, s.net
	} else if s.net > high {
		s.first, s.second = low, s.net
	}
}

// changes returns the slot as three changes of the level.
func (s slot) changes() [3]int {
	return [3]int{int(s.first), int(s.second) - int(s.first), int(s.net) - int(s.second)}
}

// swing is the distance between the lowest and the highest level.
func (s slot) swing() int { return int(max(s.first, s.second, 0)) - int(min(s.first, s.second, 0)) }

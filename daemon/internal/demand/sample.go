package demand

import (
	"math"
	"math/rand/v2"
	"slices"
)

// sample is one station's past days of one type, by day and quarter hour.
type sample [][slotsPerDay]slot

func (h *stationHistory) sample(days []pastDay, reuse sample) sample {
	s := reuse[:0]
	for i := range days {
		var day [slotsPerDay]slot
		for quarter, at := range days[i].slots {
			if at != noSlot {
				day[quarter] = h.slots[at]
			}
		}
		s = append(s, day)
	}
	return s
}

// days returns on how many days three in four of the quarter hours are known.
func (s sample) days() int {
	quarters := make([]int, len(s)+1) // by the number of days on which they are known
	for quarter := range slotsPerDay {
		seen := 0
		for day := range s {
			if s[day][quarter].is(known) {
				seen++
			}
		}
		quarters[seen]++
	}
	days := len(s)
	for covered := quarters[days]; covered < slotsPerDay*3/4; covered += quarters[days] {
		days--
	}
	return days
}

// weightsOf says how much each day counts: half as much as one that is two weeks later, down to a sixteenth.
func weightsOf(days []pastDay) (weights []float64) {
	const halfLife, mostHalvings = 14 * 24, 4
	for i := range days {
		age := days[len(days)-1].noon.Sub(days[i].noon).Hours()
		weights = append(weights, math.Exp2(-min(age/halfLife, mostHalvings)))
	}
	return weights
}

// outcomes returns what may happen in a quarter hour. If that is known on no day, nothing does.
func (s sample) outcomes(quarter int, weights []float64, random *rand.Rand) []outcome {
	list, total := make([]outcome, 0, 8), 0.0
	add := func(happens slot, weight float64) {
		happens.flags, total = 0, total+weight
		if i := slices.IndexFunc(list, func(o outcome) bool { return o.slot == happens }); i >= 0 {
			list[i].chance += weight
		} else {
			list = append(list, outcome{happens, weight})
		}
	}
	for day, weight := range weights {
		switch seen := s[day][quarter]; {
		case !seen.is(known):
		case seen.is(empty | full | wasEmpty | wasFull):
			for _, wanted := range s.wanted(quarter, seen, random) {
				add(wanted, weight/2)
			}
		default:
			add(seen, weight)
		}
	}
	if total == 0 {
		return []outcome{{chance: 1}}
	}
	for i := range list {
		list[i].chance /= total
	}
	return list
}

// wanted returns two equally likely versions of what riders wanted in a slot.
func (s sample) wanted(quarter int, seen slot, random *rand.Rand) [2]slot {
	switch {
	case seen.is(empty | full):
		seen = s.unhindered(quarter, seen, random)
	case seen.is(wasEmpty|wasFull) && !seen.is(fromTrips):
		return [2]slot{seen, withOneMore(seen)}
	}
	return [2]slot{seen, seen}
}

// withOneMore returns a slot that found the station empty or full, with a rider who came before that changed.
func withOneMore(seen slot) (s slot) {
	if seen.is(wasEmpty) {
		s.add(-1)
	} else {
		s.add(1)
	}
	for _, change := range seen.changes() {
		s.add(change)
	}
	return s
}

// unhindered returns what might have happened in a slot had the station not run empty or full. One that ran empty
// would have lost at least as many bikes as it did, so it takes after a slot near that time of day which lost as
// many or more. That is how Kaplan and Meier's estimate treats a censored value.
func (s sample) unhindered(quarter int, seen slot, random *rand.Rand) slot {
	const tries, triesPerWidening = 96, 8
	limit, direction := seen.flags&(empty|full), 1
	if limit == empty {
		direction = -1
	}
	for try := range tries {
		width := 1 + try/triesPerWidening
		near := (quarter + slotsPerDay - width + random.IntN(2*width+1)) % slotsPerDay
		other := s[random.IntN(len(s))][near]
		further := direction * (int(other.net) - int(seen.net))
		switch {
		case !other.is(known) || further < 0:
		case !other.is(limit):
			return other
		case further > 0:
			seen = other
		}
	}
	return seen
}

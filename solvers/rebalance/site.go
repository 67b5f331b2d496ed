package rebalance

// stock is the part of a site that moves change.
type stock struct {
	level  int32 // sound bikes after the night
	broken int32 // broken bikes left
	visits int32
}

// site is a station or one side of a depot, with what a search's routes do to it.
type site struct {
	stock
	firstVisit   int32 // the head of its list of visits
	unservedSlot int32 // its place in state.unserved

	// The level stays within floor and ceiling, the visits within maxVisits.
	floor, ceiling, maxVisits int32

	// These are as in plan.Station, and minMove is the least that a visit moves.
	bikes, low, high, usable, minMove int32
	// weight is the shortfall of each bike outside the band, and edgePenalty that of being empty or full as well.
	weight, edgePenalty int64
	// curve, if not nil, gives the shortfall at each level, less the least. The band then only guides the moves.
	curve []int64
	// required marks a station that must be visited.
	required bool
	// underway marks the source of a van that is under way.
	underway bool
	// fixed marks a station whose quantities another thread is choosing.
	fixed bool
}

func (s *site) mayVisit() bool { return s.visits < s.maxVisits && !s.fixed }

func (s *site) shortfall(level int32) int64 {
	if s.curve != nil {
		return s.curve[min(max(int(level), 0), len(s.curve)-1)]
	}
	outside := int64(max(s.low-level, level-s.high))
	switch {
	case outside <= 0:
		return 0
	case level <= 0 || level >= s.usable:
		return outside*s.weight + s.edgePenalty
	}
	return outside * s.weight
}

// gain is the fall in shortfall if vans load so many more bikes here.
func (s *site) gain(change int32) int64 { return s.shortfall(s.level) - s.shortfall(s.level-change) }

// need is the change, as a van sees it, that brings the site just inside its band.
func (s *site) need() int32 { return s.level - min(max(s.level, s.low), s.high) }

// available is how many bikes a van can load (dir 1) or unload (dir -1) before the site's bounds stop it.
func (s *site) available(dir int32) int32 {
	if dir > 0 {
		return s.level - s.floor
	}
	return s.ceiling - s.level
}

// slack is like available, but stops at the far edge of the band.
func (s *site) slack(dir int32) int32 {
	if dir > 0 {
		return min(s.level-s.low, s.level-s.floor)
	}
	return min(s.high-s.level, s.ceiling-s.level)
}

// allows reports whether a change of that sign agrees with the site's other visits.
func (s *site) allows(dir int32) bool { return (s.bikes-s.level)*dir >= 0 }

// toBreakpoint is how far the level can go, in that direction, at a constant cost for each bike.
func (s *site) toBreakpoint(dir int32) int32 {
	length := s.available(dir)
	if s.curve != nil {
		return min(length, 1)
	}
	for _, breakpoint := range [...]int32{1, s.low, s.high, s.usable - 1, s.usable} {
		if gap := (s.level - breakpoint) * dir; gap > 0 {
			length = min(length, gap)
		}
	}
	return length
}

// undoneAt is the site's share of the work left undone.
func (m *model) undoneAt(s *site) int64 {
	undone := s.shortfall(s.level) + m.unit*int64(s.broken)
	if s.required && s.visits == 0 {
		undone += m.missedVisit
	}
	return undone
}

func abs(n int32) int32 { return max(n, -n) }

func sign(n int32) int32 { return min(max(n, -1), 1) }

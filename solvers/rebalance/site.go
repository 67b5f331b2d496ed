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
	first  int32 // the head of its list of visits
	listed int32 // its place among the needy

	// The level stays within floor and ceiling, the visits within mostVisits.
	floor, ceiling, mostVisits int32

	bikes, low, high, usable, least int32
	weight, edge                    int64
	required                        bool
	// foreign marks a station whose quantities another thread is choosing.
	foreign bool
}

func (s *site) shortfall(level int32) int64 {
	outside := int64(max(s.low-level, level-s.high))
	switch {
	case outside <= 0:
		return 0
	case level <= 0 || level >= s.usable:
		return outside*s.weight + s.edge
	}
	return outside * s.weight
}

// gain is the fall in shortfall if vans load so many more bikes here.
func (s *site) gain(change int32) int64 { return s.shortfall(s.level) - s.shortfall(s.level-change) }

// need is the change, as a van sees it, that brings the site just inside its band.
func (s *site) need() int32 { return s.level - min(max(s.level, s.low), s.high) }

// reach is how many bikes a van can load (way 1) or unload (way -1) before the site's bounds stop it.
func (s *site) reach(way int32) int32 {
	if way > 0 {
		return s.level - s.floor
	}
	return s.ceiling - s.level
}

// slack is like reach, but stops at the far edge of the band.
func (s *site) slack(way int32) int32 {
	if way > 0 {
		return min(s.level-s.low, s.level-s.floor)
	}
	return min(s.high-s.level, s.ceiling-s.level)
}

// allows reports whether a change of that sign agrees with the site's other visits.
func (s *site) allows(way int32) bool { return (s.bikes-s.level)*way >= 0 }

// stretch is how far the level can go, the given way, at a constant cost for each bike.
func (s *site) stretch(way int32) int32 {
	length := s.reach(way)
	for _, bend := range [...]int32{1, s.low, s.high, s.usable - 1, s.usable} {
		if gap := (s.level - bend) * way; gap > 0 {
			length = min(length, gap)
		}
	}
	return length
}

// undoneAt is the site's share of the work left undone.
func (m *model) undoneAt(s *site) int64 {
	undone := s.shortfall(s.level) + int64(s.broken)
	if s.required && s.visits == 0 {
		undone += m.absence
	}
	return undone
}

func abs(n int32) int32 { return max(n, -n) }

func sign(n int32) int32 { return min(max(n, -1), 1) }

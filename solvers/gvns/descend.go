package gvns

import "slices"

// descend applies improving moves around the queued stations, until there are none.
func (s *search) descend() {
	for len(s.queue) > 0 {
		station := s.queue[len(s.queue)-1]
		s.queue, s.queued[station] = s.queue[:len(s.queue)-1], false
		for at := s.trial.first[station]; at >= 0 && !s.improve(at); {
			at = s.trial.next[at]
		}
	}
}

// improve makes the first improving move that puts a visit beside one to the same or a near station.
func (s *search) improve(at int) bool {
	t := &s.trial
	beside := func(station int) bool {
		for other := t.first[station]; other >= 0; other = t.next[other] {
			low, high := min(at, other), max(at, other)
			if other != at && (s.reverse(low+1, high, 0) || s.reverse(low, high-1, 0) ||
				s.insert(at, other, 0) || s.insert(at, other-1, 0) ||
				s.insert(other, at, 0) || s.insert(other, at-1, 0)) {
				return true
			}
		}
		return false
	}
	station := t.station(at)
	if beside(station) {
		return true
	}
	// A gain needs some new leg to be shorter than one that it replaces.
	longest := max(t.between(at, at+1), t.between((at+len(t.visits)-1)%len(t.visits), at))
	for _, near := range s.near[station] {
		if s.leg(station, int(near)) >= longest {
			break
		}
		if beside(int(near)) {
			return true
		}
	}
	return false
}

// reverse is 2-opt: it turns round the visits from first to last, if that is valid and adds less than the allowance.
func (s *search) reverse(first, last int, allowance int64) bool {
	t := &s.trial
	if first == 0 { // on a circuit, turning the rest round is the same
		first, last = last+1, len(t.visits)-1
	}
	if first >= last {
		return false
	}
	added := t.between(first-1, last) + t.between(first, last+1)
	removed := t.between(first-1, first) + t.between(last, last+1)
	if added >= removed+allowance || !t.fits(first, last, t.load[first-1]+t.load[last], -1, t.load[last]) {
		return false
	}
	s.enqueue(first-1, first, last, last+1)
	slices.Reverse(t.visits[first : last+1])
	t.join(t.visits)
	return true
}

// insert moves a visit to just after another position, if that is valid and adds less than the allowance.
func (s *search) insert(at, after int, allowance int64) bool {
	t := &s.trial
	if after < 0 {
		after = len(t.visits) - 1
	}
	if at == 0 || after == at || after == at-1 {
		return false
	}
	saved := t.between(at-1, at) + t.between(at, at+1) - t.between(at-1, at+1)
	if t.between(after, at)+t.between(at, after+1)-t.between(after, after+1) >= saved+allowance {
		return false
	}
	v, change := t.visits, t.visits[at].Change
	if after > at && !t.fits(at, after+1, -change, 1, t.load[after]) ||
		after < at && !t.fits(after+1, at, change, 1, t.load[after]+change) {
		return false
	}
	s.enqueue(at-1, at, at+1, after, after+1)
	if after > at {
		t.join(v[:at], v[at+1:after+1], v[at:at+1], v[after+1:])
	} else {
		t.join(v[:after+1], v[at:at+1], v[after+1:at], v[at+1:])
	}
	return true
}

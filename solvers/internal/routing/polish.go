package routing

import "slices"

// polisher is the working space of Polish.
type polisher struct {
	// settled holds the hashes of some routes that Polish cannot improve.
	settled []uint64
	work    []Visit
	// starts holds the position at which each stop begins, then the route's length.
	starts []int
	// tries is how many more orders may be priced.
	tries int
}

// Polish reorders the route's stops for as long as moving a few, or reversing a stretch, makes it shorter and cheaper.
func (s *Solution) Polish(route int32) {
	const remembered = 1 << 14
	p, r := &s.polish, &s.Routes[route]
	if p.settled == nil {
		p.settled = make([]uint64, remembered)
	}
	p.tries = params.PolishTries
	r.rehash()
	for p.settled[r.Hash>>20%remembered] != r.Hash {
		p.starts = append(p.starts[:0], 0)
		for i := 1; i < len(r.Visits); i++ {
			if r.Visits[i].Site != r.Visits[i-1].Site || i == len(r.Visits)-1 {
				p.starts = append(p.starts, i)
			}
		}
		if !s.shiftStops(route) && !s.reverseStops(route) {
			p.settled[r.Hash>>20%remembered] = r.Hash
		}
	}
}

// shiftStops makes the first move of a few stops that pays.
func (s *Solution) shiftStops(route int32) bool {
	starts := s.polish.starts
	for first := 1; first < len(starts)-1; first++ {
		for end := first + 1; end <= first+params.PolishStops && end < len(starts); end++ {
			if s.shift(route, first, end) {
				return true
			}
		}
	}
	return false
}

// shift tries the stops from first up to end in each other place that precedence and the windows leave open.
func (s *Solution) shift(route int32, first, end int) bool {
	visits, starts := s.Routes[route].Visits, s.polish.starts
	from, to := starts[first], starts[end]
	head, tail := &visits[from], &visits[to-1]
	saved := visits[from-1].dist + tail.dist - s.Distance(visits[from-1].Site, visits[to].Site)
	pays := func(before int) bool {
		a := &visits[before-1]
		return s.Distance(a.Site, head.Site)+s.Distance(tail.Site, visits[before].Site)-a.dist < saved
	}
	opens, closes := s.Nodes[head.Node].Open, s.Nodes[head.Node].Close
	for stop := first - 1; stop > 0 && opens <= s.Nodes[visits[starts[stop]].Node].Close; stop-- {
		if at := starts[stop]; pays(at) {
			if s.mustPrecede(visits[at:from], visits[from:to]) {
				break
			}
			if s.tryOrder(route, visits[1:at], visits[from:to], visits[at:from], visits[to:len(visits)-1]) {
				return true
			}
		}
	}
	for stop := end + 1; stop < len(starts) && s.Nodes[visits[starts[stop]-1].Node].Open <= closes; stop++ {
		if at := starts[stop]; pays(at) {
			if s.mustPrecede(visits[from:to], visits[to:at]) {
				break
			}
			if s.tryOrder(route, visits[1:from], visits[to:at], visits[from:to], visits[at:len(visits)-1]) {
				return true
			}
		}
	}
	return false
}

// mustPrecede reports whether some job has a pickup in front and its delivery behind, or either has a loading.
func (s *Solution) mustPrecede(front, behind []Visit) bool {
	if slices.ContainsFunc(front, s.IsLoading) || slices.ContainsFunc(behind, s.IsLoading) {
		return true
	}
	mark := func(to bool) {
		for i := range front {
			if job := s.Nodes[front[i].Node].Job; front[i].Node != s.Jobs[job].Drop {
				s.marked[job] = to
			}
		}
	}
	mark(true)
	found := false
	for i := 0; i < len(behind) && !found; i++ {
		job := s.Nodes[behind[i].Node].Job
		found = s.marked[job] && behind[i].Node == s.Jobs[job].Drop
	}
	mark(false)
	return found
}

// reverseStops makes the first reversal of a stretch of stops that pays.
func (s *Solution) reverseStops(route int32) bool {
	visits, p := s.Routes[route].Visits, &s.polish
	for first := 1; first < len(p.starts)-2; first++ {
		from := p.starts[first]
		// turned is how much longer the legs inside the stretch are the other way.
		turned := int64(0)
		for end := first + 2; end < len(p.starts); end++ {
			last, to := p.starts[end-1], p.starts[end]
			if s.Nodes[visits[last].Node].Open > s.Nodes[visits[from].Node].Close {
				break
			}
			turned += s.Distance(visits[last].Site, visits[last-1].Site) - visits[last-1].dist
			ends := s.Distance(visits[from-1].Site, visits[last].Site) + s.Distance(visits[from].Site, visits[to].Site)
			if turned+ends >= visits[from-1].dist+visits[to-1].dist {
				continue
			}
			if s.hasFixedOrder(visits, p.starts[first:end+1]) {
				break
			}
			p.work = p.work[:0]
			for stop := end - 1; stop >= first; stop-- {
				p.work = append(p.work, visits[p.starts[stop]:p.starts[stop+1]]...)
			}
			if s.tryOrder(route, visits[1:from], slices.Clone(p.work), visits[to:len(visits)-1]) {
				return true
			}
		}
	}
	return false
}

// hasFixedOrder reports whether one of the stops that begin at starts, but for the last, must precede another.
func (s *Solution) hasFixedOrder(visits []Visit, starts []int) bool {
	end := starts[len(starts)-1]
	for stop := range len(starts) - 2 {
		if s.mustPrecede(visits[starts[stop]:starts[stop+1]], visits[starts[stop+1]:end]) {
			return true
		}
	}
	return false
}

// tryOrder makes the pieces the route's work if that is cheaper.
func (s *Solution) tryOrder(route int32, pieces ...[]Visit) bool {
	p := &s.polish
	p.tries--
	if p.tries < 0 {
		return false
	}
	p.work = p.work[:0]
	for _, piece := range pieces {
		p.work = append(p.work, piece...)
	}
	if r := &s.Routes[route]; s.Price(route, p.work) >= r.Cost || s.trial.excess > r.excess {
		return false
	}
	s.replace(route, p.work)
	return true
}

package rebalance

import "slices"

// cut parts a route: on the leg that leads to the stop at position, or inside
// that stop, at the moment when the van holds load bikes. Cuts inside stops are how visits split.
type cut struct {
	route, position int32
	load            int32 // only if inside
	inside          bool
}

// cut returns the cut on the leg before the visit (way -1) or after it (way 1).
func (v visit) cut(way int32) cut { return cut{route: v.route, position: v.position + (1+way)/2} }

// order sorts the cuts of one route.
func (c cut) order() int32 {
	if c.inside {
		return 2*c.position + 1
	}
	return 2 * c.position
}

// sides returns the sites before and after a cut, and the drive that it removes.
func (s *search) sides(c cut) (before, after int32, leg int64) {
	stops := s.routes[c.route].stops
	st := &stops[c.position]
	if c.inside {
		return st.site, st.site, 0
	}
	return stops[c.position-1].site, st.site, st.leg
}

// loadAt returns the sound bikes on board at a cut.
func (s *search) loadAt(c cut) int32 {
	if c.inside {
		return c.load
	}
	return s.routes[c.route].stops[c.position-1].load
}

// passes reports whether the van holds load bikes at some moment strictly inside the stop.
func (st *stop) passes(load int32) bool {
	return int64(load-st.load)*int64(load-st.arrival()) < 0
}

// piece is the visits between two cuts of one route.
type piece struct {
	from, to cut
	reversed bool
	// van is the route that it goes to.
	van int32
}

func (s *search) head(c cut, van int32) piece {
	return piece{from: cut{route: c.route, position: 1}, to: c, van: van}
}

func (s *search) tail(c cut, van int32) piece {
	return piece{from: c, to: cut{route: c.route, position: s.routes[c.route].last()}, van: van}
}

// stopsOf returns the stops that a piece has all or part of.
func (s *search) stopsOf(p *piece) []stop {
	return s.routes[p.from.route].stops[p.from.position : (p.to.order()+1)/2]
}

// rejoin tries the routes that the pieces make. Each van's pieces are consecutive and in order,
// and spare is what the threshold leaves once the change in driving is paid for.
func (s *search) rejoin(pieces []piece, spare float64) bool {
	if s.Circuit && s.Complete && s.spills(pieces, int64(spare/s.worth)) {
		return false
	}
	if s.Complete && s.MaxVisits == 1 && !s.Circuit && s.swings(pieces, int64(spare/s.worth)) {
		return false
	}
	s.begin()
	var d *draft
	for i := range pieces {
		p := &pieces[i]
		if i == 0 || p.van != d.route {
			d = s.open(p.van, 1)
			if p.from == (cut{route: p.van, position: 1}) && !p.reversed {
				d.same = p.to.position
			}
		}
		s.pushPiece(d, p)
		if i+1 == len(pieces) || pieces[i+1].van != p.van {
			r := &s.routes[p.van]
			s.push(d, r.stops[r.last()])
			if p.to == (cut{route: p.van, position: r.last()}) && !p.reversed {
				d.intact = r.last() - p.from.position
			}
		}
	}
	if s.hopping {
		return s.judgeAndQueue(pieces)
	}
	return s.judge()
}

func (s *search) pushPiece(d *draft, p *piece) {
	joint := len(d.stops)
	d.stops = append(d.stops, s.stopsOf(p)...)
	stops := d.stops[joint:]
	if len(stops) == 0 {
		return
	}
	if st := &stops[len(stops)-1]; p.to.inside {
		st.change, st.load = p.to.load-st.arrival(), p.to.load
	}
	if st := &stops[0]; p.from.inside {
		st.change, st.broken, st.id = st.load-p.from.load, 0, none
		s.alter(st.site, 0, 0, 1)
	}
	if p.reversed {
		slices.Reverse(stops)
		for i := len(stops) - 1; i > 0; i-- {
			if s.symmetric {
				stops[i].leg = stops[i-1].leg
			} else {
				stops[i].leg = s.leg(stops[i-1].site, stops[i].site)
			}
		}
	}
	stops[0].leg = s.leg(d.stops[joint-1].site, stops[0].site)
}

// spills reports whether a circuit made of the pieces would fail to move more than
// allowed bikes. It reads a piece only until the loads rejoin those it had, so
// most moves on a long circuit are refused without being drafted.
func (s *search) spills(pieces []piece, allowed int64) bool {
	capacity, stops := s.vans[0].capacity, s.routes[0].stops
	load := stops[0].load
	for i := range pieces {
		p := &pieces[i]
		// A piece is valid with the loads it had or, if reversed, with their mirror image.
		was, final := s.loadAt(p.from), s.loadAt(p.to)
		position, step := p.from.position, int32(1)
		if p.reversed {
			was, final = capacity-final, capacity-was
			position, step = (p.to.order()+1)/2-2, -1
		}
		for left := len(s.stopsOf(p)); left > 0 && load != was; left, position = left-1, position+step {
			next := stops[position].load
			if left == 1 {
				next = final
			} else if p.reversed {
				next = capacity - next
			}
			wanted := load + next - was
			load, was = min(max(wanted, 0), capacity), next
			if allowed -= int64(abs(wanted - load)); allowed < 0 {
				return true
			}
		}
		load += final - was
	}
	return int64(abs(load-stops[len(stops)-1].load)) > allowed
}

// swings reports whether the loads on routes made of the pieces would range over
// more than the vans hold, by more than allowed bikes. No start load could then mend that.
func (s *search) swings(pieces []piece, allowed int64) bool {
	var load, lowest, highest int32
	for i := range pieces {
		p := &pieces[i]
		stops := s.stopsOf(p)
		for j := range stops {
			if p.reversed {
				j = len(stops) - 1 - j
			}
			load += stops[j].change
			lowest, highest = min(lowest, load), max(highest, load)
		}
		if i+1 == len(pieces) || pieces[i+1].van != p.van {
			allowed -= int64(max(highest-lowest-s.vans[p.van].capacity, 0))
			load, lowest, highest = 0, 0, 0
		}
	}
	return allowed < 0
}

// cutNear returns a cut beside a visit to a station near site, or now and then beside a depot.
// The visit or depot is on the given side of the cut: -1 before it, 1 after it.
func (s *search) cutNear(site, side int32) (c cut, ok bool) {
	if list := s.around(site); len(s.live) > 0 && len(list) > 0 && !s.oneIn(12) {
		for _, n := range list[s.rank(len(list)):] {
			if at := &s.sites[n.site]; at.first != none && (n.site != site || at.visits > 1) {
				return s.visits[s.visitTo(n.site)].cut(-side), true
			}
		}
		if !s.oneIn(4) {
			return c, false
		}
	}
	return s.depotCut(side), true
}

// depotCut returns the cut after a random route's first depot (side -1) or before its last (side 1). The route may be idle.
func (s *search) depotCut(side int32) cut {
	c := cut{route: s.fleet[s.below(len(s.fleet))], position: 1}
	if len(s.live) > 0 && !s.oneIn(3) {
		c.route = s.anyVisit().route
	}
	if side > 0 {
		c.position = s.routes[c.route].last()
	}
	return c
}

package rebalance

// sampler picks the visits, stations and cuts at which moves act.
type sampler struct {
	model  *model
	state  *state
	random *random
	queue  *stationQueue
}

// visit returns a random visit, which in the iterated local search is one that has just moved. There must be one.
func (p *sampler) visit() visit {
	visits := &p.state.visits
	if queued := p.queue.stations; len(queued) > 0 {
		if id := p.visitTo(queued[p.random.below(len(queued))]); id != none {
			return visits.byID[id]
		}
	}
	return visits.byID[visits.used[p.random.below(len(visits.used))]]
}

// visitTo returns the id of a random visit to the station, or none.
func (p *sampler) visitTo(station int32) int32 {
	at := &p.state.sites[station]
	id := at.firstVisit
	if id != none && at.visits > 1 {
		visits := p.state.visits.byID
		for skip := p.random.below(int(at.visits)); skip > 0 && visits[id].next != none; skip-- {
			id = visits[id].next
		}
	}
	return id
}

// unserved returns a random station with work left, more often one with much. There must be one.
func (p *sampler) unserved() int32 {
	list, sites := p.state.unserved, p.state.sites
	a, b := list[p.random.below(len(list))], list[p.random.below(len(list))]
	if p.model.undoneAt(&sites[b]) > p.model.undoneAt(&sites[a]) {
		return b
	}
	return a
}

// unservedFor is unserved, but looks for a station at which the route's van may call.
func (p *sampler) unservedFor(route int32) int32 {
	station := p.unserved()
	for tries := len(p.state.unserved); tries > 0 && !p.model.mayCall(route, station); tries-- {
		station = p.unserved()
	}
	return station
}

// neighbours returns the neighbours of a site, or now and then those of a station much further off.
func (p *sampler) neighbours(site int32) []neighbour {
	if p.random.oneIn(p.model.params.farOdds) {
		far := p.model.far[site]
		site = far[p.random.below(len(far))]
	}
	return p.model.near[site]
}

// partner returns a station near the given one where a van can load (dir 1) or unload (dir -1)
// without harm. If there is none it returns a random station.
func (p *sampler) partner(station, dir int32) int32 {
	list := p.neighbours(station)
	for _, n := range list[p.random.skewed(len(list)):] {
		at := &p.state.sites[n.site]
		suits := n.site != station && at.mayVisit() && at.allows(dir) && at.slack(dir) > 0
		if suits && (at.need() != 0 || p.random.oneIn(4)) {
			return n.site
		}
	}
	if len(p.state.unserved) > 0 && p.random.oneIn(2) {
		return p.unserved()
	}
	return int32(p.random.below(len(p.model.Stations)))
}

// cutNear returns a cut beside a visit to a station near site, or now and then beside a depot.
// The visit or depot is on the given side of the cut.
func (p *sampler) cutNear(site, side int32) (c cut, ok bool) {
	list := p.neighbours(site)
	if p.state.visits.count() > 0 && len(list) > 0 && !p.random.oneIn(12) {
		for _, n := range list[p.random.skewed(len(list)):] {
			if at := &p.state.sites[n.site]; at.firstVisit != none && (n.site != site || at.visits > 1) {
				return p.state.visits.byID[p.visitTo(n.site)].cut(-side), true
			}
		}
		if !p.random.oneIn(4) {
			return c, false
		}
	}
	return p.depotCut(side), true
}

// depotCut returns the cut after a random route's first depot (side -1) or before its last (side 1).
// The route may be idle.
func (p *sampler) depotCut(side int32) cut {
	c := cut{route: p.state.fleet[p.random.below(len(p.state.fleet))], position: 1}
	if p.state.visits.count() > 0 && !p.random.oneIn(3) {
		c.route = p.visit().route
	}
	if side > 0 {
		c.position = p.state.routes[c.route].last()
	}
	return c
}

// brokenBikes guesses how many more broken bikes the route's van should take from the station.
func (p *sampler) brokenBikes(station, route int32) int32 {
	at, r := &p.state.sites[station], &p.state.routes[route]
	if at.broken == 0 || at.fixed {
		return 0
	}
	most := min(at.broken, p.model.vans[route].capacity-r.stops[r.last()].brokenLoad)
	if p.random.oneIn(2) {
		return int32(p.random.below(int(most) + 1))
	}
	return most
}

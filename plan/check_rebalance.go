package plan

// Check recomputes the tours' loads, times and score. If they break any rule
// the error is a Faults, and the outcome shows them as they would run all the same.
func (p *Rebalance) Check(tours []Tour) (*Outcome, error) {
	c := rebalanceCheck{Rebalance: p, tallies: make([]tally, len(p.Stations)), depots: map[int]Depot{}}
	c.outcome.Levels = make([]Load, len(p.Stations))
	for i, s := range p.Stations {
		c.outcome.Levels[i] = s.Bikes
	}
	for _, d := range p.Depots {
		c.depots[d.Place] = Depot{Spare: c.depots[d.Place].Spare + d.Spare, Room: c.depots[d.Place].Room + d.Room}
	}
	used := make([]bool, len(p.Vehicles))
	for route, tour := range tours {
		if len(tour.Visits) > 0 && c.validIndexes(route, tour) &&
			claim(used, p.Vehicles, route, tour.Vehicle, &c.faults) {
			c.tour(route, tour)
		}
	}
	for vehicle, v := range p.Vehicles {
		if v.Underway != nil && !used[vehicle] {
			c.tour(Nowhere, Tour{Vehicle: vehicle, StartLoad: v.Underway.Bikes})
		}
	}
	for station := range p.Stations {
		c.station(station)
	}
	return &c.outcome, c.faults.err()
}

type rebalanceCheck struct {
	*Rebalance
	outcome Outcome
	faults  Faults
	tallies []tally
	depots  map[int]Depot // by place: what is left of its stock and room
}

// tally is what the visits so far have done to a station.
type tally struct {
	visits              int
	gave, took          bool
	broken              Load
	lastRoute, lastStep int
	severalVans         bool
}

func (c *rebalanceCheck) validIndexes(route int, tour Tour) bool {
	for step, v := range tour.Visits {
		if v.Station < 0 || v.Station >= len(c.Stations) || v.Broken < 0 ||
			max(v.Change, -v.Change, v.Broken) > Unlimited {
			c.faults.add(RuleReference, route, step, "visit %+v makes no sense", v)
			return false
		}
	}
	return true
}

func (c *rebalanceCheck) tour(route int, tour Tour) {
	van := &c.Vehicles[tour.Vehicle]
	room := Load(van.Capacity.Room)
	sound, broken, loaded := tour.StartLoad, Load(0), tour.StartLoad
	if van.Underway != nil {
		broken, loaded = van.Underway.Broken, 0
		if sound != van.Underway.Bikes {
			c.faults.add(RuleDepot, route, Nowhere, "%s has %d bikes on board, not %d",
				van.Name, van.Underway.Bikes, sound)
		}
	}
	if sound < 0 || sound > room {
		c.faults.add(RuleCapacity, route, Nowhere, "%s leaves with %d bikes, and holds %d", van.Name, sound, room)
	}
	halts := make([]halt, len(tour.Visits))
	for step, v := range tour.Visits {
		s := &c.Stations[v.Station]
		name := c.Places[s.Place].label()
		sound, broken = sound+v.Change, broken+v.Broken
		if sound < 0 && v.Change < 0 {
			c.faults.add(RuleCapacity, route, step, "%s drops off %d at %s with only %d on board",
				van.Name, -v.Change, name, max(sound-v.Change, 0))
		}
		if sound+broken > room && v.Change+v.Broken > 0 {
			c.faults.add(RuleCapacity, route, step, "%s has %d on board after %s, and holds %d",
				van.Name, sound+broken, name, room)
		}
		if !c.MayCall(van, v.Station) {
			c.faults.add(RuleAllowed, route, step, "%s may not call at %s", van.Name, name)
		}
		c.visit(route, step, v, name)
		handled := Duration(max(v.Change, -v.Change) + v.Broken)
		halts[step] = halt{
			Call: Call{Kind: VisitStop, Place: s.Place, First: step, End: step + 1, Window: s.Open},
			name: name, service: c.StopTime + handled*c.TimePerBike,
		}
	}
	if c.Circuit && len(tour.Visits) > 0 {
		c.circuit(route, tour, sound)
	} else {
		c.useDepots(route, van, loaded, sound)
	}
	loading, unloading := Duration(max(loaded, 0))*c.TimePerBike, Duration(max(sound, 0)+broken)*c.TimePerBike
	table := timeRoute(c.Travel, route, van, halts, loading, unloading, &c.faults)
	table.Vehicle = tour.Vehicle
	c.outcome.include(table)
}

func (c *rebalanceCheck) visit(route, step int, v Visit, name string) {
	s, t, level := &c.Stations[v.Station], &c.tallies[v.Station], &c.outcome.Levels[v.Station]
	if v.Change > max(*level, 0) {
		c.faults.add(RuleLevel, route, step, "%s has %d bikes to give, not %d", name, max(*level, 0), v.Change)
	}
	if free := max(max(s.Usable, s.Bikes)-*level, 0); -v.Change > free {
		c.faults.add(RuleLevel, route, step, "%s has room for %d bikes, not %d", name, free, -v.Change)
	}
	if v.Broken > max(s.Broken-t.broken, 0) {
		c.faults.add(RuleLevel, route, step, "%s has %d broken bikes to collect, not %d",
			name, max(s.Broken-t.broken, 0), v.Broken)
	}
	if moved, least := max(v.Change, -v.Change), c.LeastMove(v.Station); moved > 0 && moved < least {
		c.faults.add(RuleMinMove, route, step, "the visit to %s moves %d, and the least is %d", name, moved, least)
	}
	*level -= v.Change
	t.severalVans = t.severalVans || t.visits > 0 && t.lastRoute != route
	t.gave, t.took = t.gave || v.Change > 0, t.took || v.Change < 0
	t.visits, t.broken, t.lastRoute, t.lastStep = t.visits+1, t.broken+v.Broken, route, step
	if c.MaxVisits > 0 && t.visits > c.MaxVisits {
		c.faults.add(RuleVisits, route, step, "%s is visited %d times, and the most is %d", name, t.visits, c.MaxVisits)
	}
}

func (c *rebalanceCheck) circuit(route int, tour Tour, endLoad Load) {
	if tour.Visits[0].Station != 0 {
		c.faults.add(RuleDepot, route, 0, "the tour does not open with a visit to the depot")
	}
	if endLoad != tour.StartLoad {
		c.faults.add(RuleDepot, route, Nowhere, "the tour leaves with %d and returns with %d", tour.StartLoad, endLoad)
	}
	if c.StartLoad != nil && tour.StartLoad != *c.StartLoad {
		c.faults.add(RuleDepot, route, Nowhere, "the tour leaves with %d, not %d", tour.StartLoad, *c.StartLoad)
	}
}

func (c *rebalanceCheck) useDepots(route int, van *Vehicle, startLoad, endLoad Load) {
	start := c.depots[van.Start]
	if startLoad > start.Spare {
		c.faults.add(RuleDepot, route, Nowhere, "%s leaves with %d bikes, and its depot can spare %d",
			van.Name, startLoad, start.Spare)
	}
	start.Spare = max(start.Spare-max(startLoad, 0), 0)
	c.depots[van.Start] = start

	end := c.depots[van.End]
	if endLoad > end.Room {
		c.faults.add(RuleDepot, route, Nowhere, "%s comes back with %d bikes, and its depot has room for %d",
			van.Name, endLoad, end.Room)
	}
	end.Room = max(end.Room-max(endLoad, 0), 0)
	c.depots[van.End] = end
}

// station applies the rules that need all tours, and scores the station.
func (c *rebalanceCheck) station(station int) {
	s, t, level := &c.Stations[station], c.tallies[station], c.outcome.Levels[station]
	c.outcome.Score.Shortfall += c.Shortfall(station, level)
	if c.Curves != nil {
		c.outcome.Score.Loss += c.Loss(station, level)
	}
	c.outcome.Score.BrokenLeft += s.Broken - t.broken
	place := c.Places[s.Place]
	switch {
	case t.gave && t.took && !c.Preemption:
		c.faults.add(RuleDirection, t.lastRoute, t.lastStep, "%s both gives and takes bikes", place.label())
	case t.gave && t.took && t.severalVans:
		c.faults.add(RuleDirection, t.lastRoute, t.lastStep,
			"%s both gives and takes bikes, and more than one van calls there", place.label())
	}
	if c.VisitAll && t.visits == 0 {
		c.faults.add(RuleVisits, Nowhere, Nowhere, "%s is not visited", place.label())
	}
	if c.Complete && (level < s.Low || level > s.High) {
		c.faults.add(RuleComplete, Nowhere, Nowhere, "%s ends with %d, outside %d to %d",
			place.label(), level, s.Low, s.High)
	}
}

package plan

// Rebalance is a problem with one commodity: any station may give bikes to any
// other, and the solver chooses the quantities.
//
// A plan minimises Score.Shortfall + Score.BrokenLeft, then Score.Duration.
// Published instances give every leg a duration equal to its distance, and no
// stop times, so that the same objective is their total length.
type Rebalance struct {
	Places   []Place
	Travel   Travel
	Stations []Station
	Vehicles []Vehicle
	// Depots lists the places that lend or take bikes. Elsewhere vans start and end without sound bikes.
	Depots []Depot

	// A visit lasts StopTime plus TimePerBike for each bike handled, broken or
	// not. Loading at the start and unloading at the end take TimePerBike alone.
	StopTime, TimePerBike Duration
	// EdgePenalty is the extra shortfall of a station that is outside its band and empty or full.
	EdgePenalty int64
	// MaxVisits limits the visits to one station by all vans together. Zero means no limit.
	MaxVisits int
	// MinMove is the fewest sound bikes that a visit moves, if it moves any. See LeastMove.
	MinMove Load
	// Preemption lets a station both give and take, if one van makes all its
	// visits. Otherwise a station only gives or only takes.
	Preemption bool

	// Complete requires every station to end inside its band.
	Complete bool
	// VisitAll requires a visit to every station, even one that needs nothing.
	VisitAll bool
	// Circuit makes the problem an SD1PDTSP. There is one vehicle, whose Start
	// and End are the place of Stations[0]. Its tour opens with a visit to that
	// station, and it returns with the load it left with. Depots is unused.
	Circuit bool
	// StartLoad fixes the load before the first visit of a Circuit. Nil leaves it free.
	StartLoad *Load
}

// Station is a place that holds bikes.
type Station struct {
	Place int
	// Bikes is the count of sound bikes before the night. It may exceed Usable.
	Bikes Load
	// Usable is the count at which the station is full.
	Usable Load
	// Low and High bound the band in which the station should end.
	Low, High Load
	// Broken is the count of broken bikes to be collected. They take room in
	// the van until its end depot, and free no dock for tonight's plan.
	Broken   Load
	Priority int64
	// Open is when a visit may start.
	Open Window
}

// Depot is a stock of bikes and of room, shared by the vans that start or end at its place.
type Depot struct {
	Place int
	// Spare limits the bikes that vans leave with, Room the sound bikes they bring back.
	Spare, Room Load
}

// Tour is the route of one van in a Rebalance.
type Tour struct {
	Vehicle   int
	StartLoad Load
	Visits    []Visit
}

// Visit is one call at a station.
type Visit struct {
	Station int
	// Change is the sound bikes loaded; a negative one unloads.
	Change Load
	// Broken is the broken bikes loaded, after any unloading.
	Broken Load
}

// Shortfall is the objective's term for a station that ends with level bikes.
func (p *Rebalance) Shortfall(station int, level Load) int64 {
	s := &p.Stations[station]
	outside := int64(max(s.Low-level, level-s.High, 0))
	if outside > 0 && (level <= 0 || level >= s.Usable) {
		outside += p.EdgePenalty
	}
	return s.Priority * outside
}

// LeastMove is MinMove, except that a Complete problem lets a station which
// needs fewer bikes than that be served with just what it needs.
func (p *Rebalance) LeastMove(station int) Load {
	s := &p.Stations[station]
	if need := max(s.Low-s.Bikes, s.Bikes-s.High); p.Complete && need > 0 {
		return min(p.MinMove, need)
	}
	return p.MinMove
}

package plan

// Rebalance is a problem with one commodity: any station may give bikes to any
// other, and the solver chooses the quantities.
//
// A plan minimises Score.Shortfall + Score.BrokenLeft, then Score.Duration.
// Curves and TimeCost change the first of those terms; Objective gives it for any problem.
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
	// MinMovePercent, from 0 to 100, is the least share of a station's need that such a visit moves.
	MinMovePercent int
	// Preemption lets a station both give and take, if one van makes all its
	// visits. Otherwise a station only gives or only takes.
	Preemption bool
	// Allowed, if not nil, says for each station which vans may call there.
	Allowed []Groups

	// Curves, if not nil, takes the place of the shortfall in the objective.
	Curves *Curves
	// TimeCost is what a unit of working time adds to the objective, so work that gains less than that is left.
	// Neither it nor Curves goes with Complete or VisitAll.
	TimeCost float64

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

// Curves prices each level at which a station may end the night.
type Curves struct {
	// ByStation has an entry for each station. One that is empty leaves the station to its band.
	ByStation []Curve
	// Unit is what one broken bike costs on the curves' scale, and a unit of shortfall at a station with no curve.
	Unit int64
}

// Curve holds a station's cost at each level, from none to the greater of its Bikes and Usable. No cost is negative,
// and the station's Priority is not applied. The search looks first at the levels of the station's band.
type Curve []int64

// At returns the cost at a level or, beyond either end of the curve, at that end.
func (c Curve) At(level Load) int64 { return c[min(max(level, 0), Load(len(c)-1))] }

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

// Shortfall measures how far from its band a station is with level bikes.
func (p *Rebalance) Shortfall(station int, level Load) int64 {
	s := &p.Stations[station]
	outside := int64(max(s.Low-level, level-s.High, 0))
	if outside > 0 && (level <= 0 || level >= s.Usable) {
		outside += p.EdgePenalty
	}
	return s.Priority * outside
}

// Curve returns the station's curve, or nil if it has none.
func (p *Rebalance) Curve(station int) Curve {
	if p.Curves == nil || len(p.Curves.ByStation[station]) == 0 {
		return nil
	}
	return p.Curves.ByStation[station]
}

// Unit is what one broken bike that is left, or one unit of shortfall, adds to the objective.
func (p *Rebalance) Unit() int64 {
	if p.Curves == nil {
		return 1
	}
	return p.Curves.Unit
}

// Loss is the objective's term for a station that ends with level bikes: its curve there, or else its shortfall.
func (p *Rebalance) Loss(station int, level Load) int64 {
	if curve := p.Curve(station); curve != nil {
		return curve.At(level)
	}
	return p.Unit() * p.Shortfall(station, level)
}

// TotalLoss is the stations' part of the objective: Score.Loss with curves, and else Score.Shortfall.
func (p *Rebalance) TotalLoss(s Score) int64 {
	if p.Curves == nil {
		return s.Shortfall
	}
	return s.Loss
}

// Objective is what a plan minimises first. Of two plans that are equal in it, the shorter is better.
func (p *Rebalance) Objective(s Score) float64 {
	return float64(p.TotalLoss(s)+p.Unit()*int64(s.BrokenLeft)) + p.TimeCost*float64(s.Duration)
}

// MayCall reports whether the vehicle may call at the station.
func (p *Rebalance) MayCall(v *Vehicle, station int) bool {
	return p.Allowed == nil || p.Allowed[station].Allows(v.Group)
}

// LeastMove is the larger of MinMove and MinMovePercent of the station's need, rounded up. A Complete problem
// lets a station which needs fewer bikes than MinMove be served with just what it needs.
func (p *Rebalance) LeastMove(station int) Load {
	s := &p.Stations[station]
	least, need := p.MinMove, max(s.Low-s.Bikes, s.Bikes-s.High, 0)
	if p.Complete && need > 0 {
		least = min(least, need)
	}
	return max(least, (need*Load(p.MinMovePercent)+99)/100)
}

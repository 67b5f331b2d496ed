package plan

// Position is a point on the Earth, in degrees.
type Position struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// Place is somewhere a vehicle can stop. Problems refer to places by index.
type Place struct {
	ID   string
	Name string
	Position
}

// Leg is the drive from one place to another.
type Leg struct {
	Distance Distance
	Duration Duration
}

// NoRoad is the distance and duration of a leg that cannot be driven. It is
// longer than any real shift, so it needs no special case.
const NoRoad = 1 << 30

// Travel gives the legs between a problem's places. Legs need not be symmetric
// or obey the triangle inequality. The leg from a place to itself is zero.
// Implementations are safe for concurrent use and answer in constant time.
type Travel interface {
	Leg(from, to int) Leg
}

// Break is a driver's one rest. It is taken where the vehicle stands, after one
// stop and before driving to the next, and starts within Start.
type Break struct {
	Length Duration // zero: no break
	Start  Window
	// After, if not zero, is the longest time from leaving to the break, and from
	// the break to finishing. A route that lasts no longer than After needs no break.
	//
	// If After is zero, the routes that need no break are those that are home by
	// Start.Close and those that leave Length or more after Start.Open.
	After Duration
}

// Underway is the state of a vehicle whose shift has begun. It stands at its
// Start until its Shift opens, and must deliver what it has on board. It is alone in its Group.
//
// Given no work, it drives straight to its End. That drive adds to a plan's
// distance, duration and cost, and breaks no rule of time or length, since nothing could be quicker.
type Underway struct {
	// Left is when it left its depot, no later than Shift.Open. Its working time,
	// its MaxDuration and the time to its Break all count from then.
	Left Duration
	// Bikes and Broken are on board in a Rebalance. Its Tour's StartLoad is Bikes.
	Bikes, Broken Load
	// Requests indexes the requests of a Transfer that are on board. Their lines are OnBoard.
	Requests []int
}

// Vehicle is one van or truck for one night.
type Vehicle struct {
	Name string
	// Group numbers the kinds of vehicle from zero. Vehicles of one group differ only in name.
	Group int
	// Start and End are places.
	Start, End int
	// Capacity limits what is on board. Rebalancing uses Room alone, in bikes.
	Capacity Size
	// Shift holds the earliest departure and the latest return.
	Shift Window
	Break Break
	// MaxDuration limits the time from leaving to finishing, MaxDistance the
	// length of the route. Zero means no limit.
	MaxDuration Duration
	MaxDistance Distance
	// A transfer route costs FixedCost, plus PerDistance for each unit of its
	// length, plus PerDuration for each unit of its working time.
	FixedCost, PerDistance, PerDuration Cost
	// Underway is nil for a vehicle that has not left yet.
	Underway *Underway
}

package plan

import "time"

// Format is the version of the JSON form of a Plan.
const Format = 1

// Kind is the kind of a job.
type Kind string

// The kinds of job.
const (
	KindRebalance Kind = "rebalance"
	KindTransfer  Kind = "transfer"
)

// Plan is a checked night as it is stored and published. Its JSON form is
// plan.json. Times carry the job's UTC offset, and lists are never null.
type Plan struct {
	Format int    `json:"format"`
	Run    string `json:"run"`
	Job    string `json:"job"`
	Kind   Kind   `json:"kind"`
	// Date is the day on which the earliest shift starts, as 2006-01-02.
	Date    string  `json:"date"`
	Summary Summary `json:"summary"`
	// Routes omits vehicles that stay at home.
	Routes []Route `json:"routes"`
	// Stations lists every station in service, visited or not.
	Stations []StationLevel `json:"stations"`
	Unserved []Unserved     `json:"unserved"`
	Warnings []string       `json:"warnings"`
	// OutOfService names the vehicles that were taken out of this night.
	OutOfService []string `json:"out_of_service,omitempty"`
	// Map is nil unless the travel times came from one.
	Map *Map `json:"map,omitempty"`
	// Demand is nil unless some station was planned from its riders' demand.
	Demand *Demand `json:"demand,omitempty"`
}

// Summary holds a plan's totals.
type Summary struct {
	Vehicles  int      `json:"vehicles"`
	Fleet     int      `json:"fleet"`
	DistanceM Distance `json:"distance_m"`
	DurationS Duration `json:"duration_s"`
	// Moved counts the sound bikes, or the units, that are carried.
	Moved Load `json:"moved"`

	ShortfallBefore int64 `json:"shortfall_before"`
	ShortfallAfter  int64 `json:"shortfall_after"`
	// ShortfallBound is a shortfall that no plan with these vans can get below.
	ShortfallBound  *int64 `json:"shortfall_bound,omitempty"`
	BrokenCollected Load   `json:"broken_collected,omitempty"`

	// TurnedAwayBefore and TurnedAwayAfter are the riders who are expected to find no bike or no dock, without the
	// night's work and with it. No plan with these vans gets below TurnedAwayBound. They are nil without Demand.
	TurnedAwayBefore *float64 `json:"turned_away_before,omitempty"`
	TurnedAwayAfter  *float64 `json:"turned_away_after,omitempty"`
	TurnedAwayBound  *float64 `json:"turned_away_bound,omitempty"`

	// Requests counts the open requests, and Served those delivered in full.
	Requests int `json:"requests,omitempty"`
	Served   int `json:"served,omitempty"`
	// Cost is in the units of the vehicles' configured costs. No plan that
	// serves as much costs less than CostBound.
	Cost      float64  `json:"cost,omitempty"`
	CostBound *float64 `json:"cost_bound,omitempty"`

	// Optimal is set when no better plan exists, and Bound words the bound for a dispatcher.
	Optimal bool   `json:"optimal,omitempty"`
	Bound   string `json:"bound,omitempty"`
}

// Route is one driver's night. It begins and ends with a depot stop.
type Route struct {
	Vehicle   string   `json:"vehicle"`
	Capacity  Load     `json:"capacity"`
	DistanceM Distance `json:"distance_m"`
	DurationS Duration `json:"duration_s"`
	Stops     []Stop   `json:"stops"`
	// Path follows the roads as [lon, lat] pairs, where a map or a routing server gave them.
	Path [][2]float64 `json:"path,omitempty"`
	// Change tells the driver how the route differs from the one that was handed out before the shift began.
	Change string `json:"change,omitempty"`
}

// Stop is one halt of a route. A break has the site and position of the stop before it.
type Stop struct {
	Kind StopKind `json:"kind"`
	Site string   `json:"site"`
	Name string   `json:"name"`
	Position
	Arrive time.Time `json:"arrive"`
	Start  time.Time `json:"start"`
	Depart time.Time `json:"depart"`
	// DistanceM is the leg that leads here.
	DistanceM Distance `json:"distance_m"`
	// Load is what is on board on leaving: the load before, plus Pickup and
	// BrokenPickup, less Dropoff and BrokenDropoff.
	Pickup        Load `json:"pickup"`
	Dropoff       Load `json:"dropoff"`
	Load          Load `json:"load"`
	BrokenPickup  Load `json:"broken_pickup,omitempty"`
	BrokenDropoff Load `json:"broken_dropoff,omitempty"`
	// Classic and Electric divide the sound bikes, in a system that has both types.
	Classic  *Handling `json:"classic,omitempty"`
	Electric *Handling `json:"electric,omitempty"`
	// Room is the capacity in use on leaving, where units differ in size.
	Room *float64 `json:"room,omitempty"`
	// Opens and Closes bound Start, where something other than the shift does.
	Opens  time.Time `json:"opens,omitzero"`
	Closes time.Time `json:"closes,omitzero"`
	Items  []Item    `json:"items"`
	Contact
	// Kept marks a stop that had begun, or was being driven to, when the plan was made.
	Kept bool `json:"kept,omitempty"`
	// Changed marks work that was added or altered while the shift was under way.
	Changed bool `json:"changed,omitempty"`
	// Report is for the bikes of a stop. A transfer has one for each item.
	Report
}

// Handling is what a stop does with one type of bike. Load is how many are on board on leaving.
type Handling struct {
	Pickup  Load `json:"pickup"`
	Dropoff Load `json:"dropoff"`
	Load    Load `json:"load"`
}

// Contact is what a driver needs to find a site and get in.
type Contact struct {
	Address string `json:"address,omitempty"`
	Phone   string `json:"phone,omitempty"`
	Notes   string `json:"notes,omitempty"`
}

// Report is what results say of a pickup or a dropoff. Actual is nil if they say nothing.
type Report struct {
	Actual *Load `json:"actual,omitempty"`
	// Reason is the driver's, for a count that falls short.
	Reason string `json:"reason,omitempty"`
}

// NotDone is the Reason for a stop that a driver has not made, and may still make.
const NotDone = "not done"

// Or returns the reported count or, without one, the planned.
func (r Report) Or(planned Load) Load {
	if r.Actual != nil {
		return *r.Actual
	}
	return planned
}

// Item is one line of a request, loaded or unloaded at a stop.
type Item struct {
	Request string `json:"request"`
	Item    string `json:"item"`
	Pickup  Load   `json:"pickup"`
	Dropoff Load   `json:"dropoff"`
	// From and To are the sites between which the line travels.
	From string `json:"from"`
	To   string `json:"to"`
	// Stock marks a request that the job derived from stock levels.
	Stock bool `json:"stock,omitempty"`
	// Notes are the request's.
	Notes string `json:"notes,omitempty"`
	Report
}

// StationLevel is a station before and after the night.
type StationLevel struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Position
	Before   Load  `json:"before"`
	After    Load  `json:"after"`
	Low      Load  `json:"low"`
	High     Load  `json:"high"`
	Usable   Load  `json:"usable"`
	Priority int64 `json:"priority"`
	// ElectricBefore and ElectricAfter are the e-bikes among Before and After, in a system that has both types.
	ElectricBefore *Load `json:"electric_before,omitempty"`
	ElectricAfter  *Load `json:"electric_after,omitempty"`
	// Riders is nil unless the station was planned from demand. Its band is then the levels that are nearly best.
	Riders *StationRiders `json:"riders,omitempty"`
}

// Unserved is a station left outside its band, or what is left of a request or shortage.
type Unserved struct {
	ID string `json:"id"`
	// Name is the station's name, or the request's way from site to site.
	Name     string `json:"name,omitempty"`
	Quantity Load   `json:"quantity"`
	Reason   Reason `json:"reason"`
	// Detail is a sentence for the dispatcher.
	Detail string `json:"detail"`
}

// Reason is the code for why work was left undone.
type Reason string

// Reasons for a station.
const (
	NoTime     Reason = "no_time"      // the shifts are full of work that gains more
	NoBikes    Reason = "no_bikes"     // no station or depot has bikes to give
	NoRoom     Reason = "no_room"      // no station or depot can take the bikes
	Closed     Reason = "closed"       // the station is shut whenever a van could come
	OutOfReach Reason = "out_of_reach" // no van can get there and home within its shift
	Restricted Reason = "restricted"   // min_move, max_visits or vehicles forbids the move, or the priority is zero
	NotWorth   Reason = "not_worth"    // a van has the time, but the work would gain less than min_worth
)

// Reasons for a request or a shortage.
const (
	TooLarge         Reason = "too_large"          // it fits no vehicle and may not be divided
	ImpossibleAlone  Reason = "impossible_alone"   // even alone, it fits no vehicle's windows and shift
	SiteClosed       Reason = "site_closed"        // one of its sites is shut whenever a vehicle could come
	NoVehicleAllowed Reason = "no_vehicle_allowed" // the request and its sites together bar every vehicle
	FleetFull        Reason = "fleet_full"         // the vehicles are full of other work
	NotYetDue        Reason = "not_yet_due"        // its window opens after tonight's shifts
	Expired          Reason = "expired"            // its deadline has passed, so it leaves the backlog
	UnknownSite      Reason = "unknown_site"       // it is held until the site is in the sites file
	NoSurplus        Reason = "no_surplus"         // no site can spare the item
	Returned         Reason = "returned"           // it was loaded tonight and not delivered, and goes on a later night
)

// Edited is the reason for work that is undone in a plan which a dispatcher changed.
const Edited Reason = "edited"

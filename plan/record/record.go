// Package record holds what users' files say, once read and before any night
// is planned from it. Records are stored as JSON, so field names are a storage format.
package record

import (
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Kind says what a Part holds. Each kind but Requests, Results, Trips and Counts is a snapshot,
// which stays in force until the next of its kind.
type Kind string

// The kinds of input.
const (
	StationTable       Kind = "stations"            // positions and counts together
	StationInformation Kind = "station_information" // positions without counts
	StationStatus      Kind = "station_status"      // counts without positions
	Targets            Kind = "targets"             // bands and priorities to lay over an inventory
	VehicleTypes       Kind = "vehicle_types"       // what a feed's types of vehicle are
	Sites              Kind = "sites"
	Requests           Kind = "requests"
	Stock              Kind = "stock"
	StockLimits        Kind = "stock_limits" // min and max to lay over the stock
	Results            Kind = "results"      // what really happened, for either kind of job
	Trips              Kind = "trips"        // riders' trips, for the history
	Counts             Kind = "counts"       // counts of many moments, for the history
)

// Job returns the kind of job that has a use for this kind of input.
func (k Kind) Job() plan.Kind {
	if k == Sites || k == Requests || k == Stock || k == StockLimits {
		return plan.KindTransfer
	}
	return plan.KindRebalance
}

// Part is one table of one file.
type Part struct {
	Kind Kind `json:"kind"`
	// Source names the file, and the sheet or archive member in it.
	Source string `json:"source"`
	// Export names the system's export that the table was recognised as, if any.
	Export string `json:"export,omitempty"`
	// Updated is when the content says it was made, if it does. Received is
	// set by whoever takes the file in.
	Updated  time.Time `json:"updated,omitzero"`
	Received time.Time `json:"received,omitzero"`
	// Stamp stands for Updated where the content gives no zone. Whoever knows the zone converts it.
	Stamp *Moment `json:"stamp,omitempty"`
	// Sampled is the one time that all rows of an inventory give, if they do. It places them in the history.
	Sampled time.Time `json:"-"`
	// InHistory marks the latest rows of a table of counts. They give way to an inventory that is newer.
	InHistory bool `json:"in_history,omitempty"`

	Columns  []Column     `json:"columns,omitempty"`
	Stations []Station    `json:"stations,omitempty"`
	Sites    []Site       `json:"sites,omitempty"`
	Requests []Request    `json:"requests,omitempty"`
	Stock    []StockLevel `json:"stock,omitempty"`
	Results  []Result     `json:"results,omitempty"`
	// VehicleTypes is for a part of that kind, and for counts that were fetched together with it.
	VehicleTypes []VehicleType `json:"vehicle_types,omitempty"`
	Warnings     []Warning     `json:"warnings,omitempty"`
	// Unread lists the ids of the requests that were left out for a fault.
	Unread []string `json:"unread,omitempty"`
}

// Column says which field a header was read as. Field is empty for one that was ignored.
type Column struct {
	Header string `json:"header"`
	Field  string `json:"field"`
	// Mapped says that Reading.Columns or GBFS names the header for the field.
	Mapped bool `json:"mapped,omitempty"`
}

// Station is one row about a station. A nil field was not given.
type Station struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// ShortName and LegacyID are other ids, by which trip files may know the station.
	ShortName string `json:"short_name,omitempty"`
	LegacyID  string `json:"legacy_id,omitempty"`
	*plan.Position
	Bikes    *plan.Load `json:"bikes,omitempty"`
	Capacity *plan.Load `json:"capacity,omitempty"`
	// Electric is the part of Bikes that is electric, and Types what a feed counts of each type of vehicle.
	Electric *plan.Load  `json:"electric,omitempty"`
	Types    *TypeCounts `json:"types,omitempty"`
	// Docks counts the free docks.
	Docks    *plan.Load `json:"docks,omitempty"`
	Broken   *plan.Load `json:"broken,omitempty"`
	Target   *plan.Load `json:"target,omitempty"`
	Min      *plan.Load `json:"min,omitempty"`
	Max      *plan.Load `json:"max,omitempty"`
	Priority *int64     `json:"priority,omitempty"`
	Active   *bool      `json:"active,omitempty"`
	Opens    *Clock     `json:"opens,omitempty"`
	Closes   *Clock     `json:"closes,omitempty"`
	// Hours stands in place of Opens and Closes where one daily span is not enough.
	Hours    *Week `json:"hours,omitempty"`
	ClosedOn *Days `json:"closed_on,omitempty"`
	// Vehicles names the vehicle blocks or vans that may call. Nil allows all.
	Vehicles *Names      `json:"vehicles,omitempty"`
	ByDay    *DayTargets `json:"by_day,omitempty"`
	// Remote marks a station that lies far from most others of its table.
	Remote bool `json:"remote,omitempty"`
	// Dockless marks, in a Part, a station that need not have docks. In Inputs
	// it marks one that has neither Capacity nor Docks, and so no limit.
	Dockless bool `json:"dockless,omitempty"`
	// NotRenting marks a station in service that takes returns only, while others rent.
	NotRenting bool `json:"not_renting,omitempty"`
	Row        int  `json:"row,omitempty"`
}

// Site is a warehouse, shop or other place of a transfer job.
type Site struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	plan.Position
	Opens  *Clock `json:"opens,omitempty"`
	Closes *Clock `json:"closes,omitempty"`
	// Hours stands in place of Opens and Closes where one daily span is not enough.
	Hours    *Week `json:"hours,omitempty"`
	ClosedOn *Days `json:"closed_on,omitempty"`
	// Active is false for a site at which no vehicle may call.
	Active         *bool    `json:"active,omitempty"`
	ServiceMinutes *float64 `json:"service_minutes,omitempty"`
	// SecondsPerUnit is the column time_per_unit: what a stop takes longer for each unit
	// loaded or unloaded. Nil leaves it to the job's setting.
	SecondsPerUnit *float64 `json:"seconds_per_unit,omitempty"`
	// Supplies says whether the site gives stock. Nil leaves that to whether it has a depot.
	Supplies *bool `json:"supplies,omitempty"`
	plan.Contact
	// Vehicles names the vehicle blocks that may call. Empty allows all.
	Vehicles []string `json:"vehicles,omitempty"`
	Row      int      `json:"row,omitempty"`
}

// Request gathers the rows that share a request id.
type Request struct {
	ID            string  `json:"id"`
	To            string  `json:"to"`
	Lines         []Line  `json:"lines"`
	DeliverAfter  *Moment `json:"deliver_after,omitempty"`
	DeliverBefore *Moment `json:"deliver_before,omitempty"`
	Priority      *int64  `json:"priority,omitempty"`
	Split         *bool   `json:"split,omitempty"`
	// Date is the run date on which it may first go, as 2006-01-02. DateTime is the time of day
	// that came with it, if any: the night before takes the request if its shifts reach that time.
	Date     string `json:"date,omitempty"`
	DateTime *Clock `json:"date_time,omitempty"`
	// Site describes To, for a delivery that came with a position of its own.
	// Origin describes Depot, if the list of deliveries had a row for that.
	Site   *Site `json:"site,omitempty"`
	Origin *Site `json:"origin,omitempty"`
	// Arrived is when the request was first dropped. The backlog sets it; no file does.
	Arrived time.Time `json:"arrived,omitzero"`
	// Notes is for the driver.
	Notes string `json:"notes,omitempty"`
	// Cancelled withdraws the request, and Status says why. Such a record may have nothing but its ID.
	// If it has Withdrawals, it takes only the lines that they match out of a request that is known.
	Cancelled   bool         `json:"cancelled,omitempty"`
	Status      Status       `json:"status,omitempty"`
	Withdrawals []Withdrawal `json:"withdrawals,omitempty"`
	// Incomplete marks a request that lost a row to a fault in its file. A plan that holds it must say so.
	Incomplete bool `json:"incomplete,omitempty"`
	// Vehicles names the vehicle blocks that may carry it. Empty allows all.
	Vehicles []string `json:"vehicles,omitempty"`
}

// Depot is the From of a line that is loaded at its request's Origin or, without one, at the vehicles' depot.
const Depot = "depot"

// Line is one row of a request.
type Line struct {
	From     string    `json:"from"`
	Item     string    `json:"item,omitempty"`
	Quantity plan.Load `json:"quantity"`
	// Shipped is what the file says has left already. It is not part of Quantity.
	Shipped plan.Load `json:"shipped,omitempty"`
	// Size is the room that one unit takes; nil means 1. UnitWeight and
	// UnitVolume are for one unit too, whether the file gave that or the row's total.
	Size         *float64 `json:"size,omitempty"`
	UnitWeight   float64  `json:"unit_weight,omitempty"`
	UnitVolume   float64  `json:"unit_volume,omitempty"`
	PickupAfter  *Moment  `json:"pickup_after,omitempty"`
	PickupBefore *Moment  `json:"pickup_before,omitempty"`
	Row          int      `json:"row,omitempty"`
}

// StockLevel is what one site holds of one item.
type StockLevel struct {
	Site   string    `json:"site"`
	Item   string    `json:"item"`
	OnHand plan.Load `json:"on_hand"`
	Min    plan.Load `json:"min"`
	// Committed is promised to others, and may exceed OnHand. InTransit is on its way to the site.
	Committed plan.Load `json:"committed,omitempty"`
	InTransit plan.Load `json:"in_transit,omitempty"`
	// Max is nil where the site has no upper limit.
	Max *plan.Load `json:"max,omitempty"`
	// Size is the room that one unit takes; nil means 1.
	Size *float64 `json:"size,omitempty"`
	Row  int      `json:"row,omitempty"`
}

// Inputs is the picture that a set of parts gives together.
type Inputs struct {
	// Stations all have a position and a count of bikes, and unless Dockless a count of docks or a capacity.
	// Those out of service are included, with Active false.
	Stations     []Station
	Sites        []Site
	Requests     []Request
	Stock        []StockLevel
	VehicleTypes []VehicleType
	// Counted is when the counts of bikes or stock were taken: their part's Updated, else its Received.
	Counted  time.Time
	Warnings []Warning
}

// StopRow is one row of a stops table that a dispatcher may have edited.
type StopRow struct {
	Row                 int
	Vehicle, Kind, Site string
	// Request, Item and From name the line that a transfer row loads or unloads.
	Request, Item, From           string
	Pickup, Dropoff, BrokenPickup plan.Load
	// Seq is the stop's number, if HasSeq. A fraction puts it between two others.
	Seq    float64
	HasSeq bool
}

// StationChange is what a van's stop has added to a station. What it took is negative.
type StationChange struct {
	ID     string    `json:"id"`
	Bikes  plan.Load `json:"bikes,omitempty"`
	Broken plan.Load `json:"broken,omitempty"`
}

// Package configs reads and checks nighthaul's TOML file, and makes the files that `init` writes.
package configs

import (
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Config is a checked config file, with every default filled in and every path absolute.
type Config struct {
	// Path is the file that it was read from.
	Path     string
	Zone     *time.Location
	StateDir string
	// LogFormat is "text" or "json"; LogLevel is "debug", "info", "warn" or "error".
	LogFormat, LogLevel string
	// Listen is the host:port that serves /healthz and /metrics. Empty means none.
	Listen    string
	Retention Retention
	Jobs      []Job
	// Warnings are problems that did not stop the file from being read.
	Warnings []string
}

// Retention says how long things are kept. Zero means for ever.
type Retention struct {
	History, Accepted, Outbox time.Duration
	// Usage is how many days of trips and counts a job keeps, counting only days that hold any.
	Usage time.Duration
}

// Job is one fleet with its own folders and schedule. A run stores its Job as
// JSON, so the JSON names here are a storage format.
type Job struct {
	Name   string    `json:"name"`
	Kind   plan.Kind `json:"kind"`
	Inbox  string    `json:"inbox"`
	Outbox string    `json:"outbox"`
	// Schedule is five cron fields, a descriptor such as @daily, or @every 10s,
	// with an optional CRON_TZ= prefix. It parses, and it fires.
	Schedule  string        `json:"schedule"`
	TimeLimit time.Duration `json:"time_limit"`
	Method    string        `json:"method"`
	Seed      uint64        `json:"seed"`
	// Threads is zero for all cores. Iterations is zero to search until TimeLimit.
	Threads    int   `json:"threads,omitempty"`
	Iterations int64 `json:"iterations,omitempty"`
	// MaxAge is the age beyond which an inventory is stale.
	MaxAge time.Duration `json:"max_age"`
	// Settle is how long a dropped file must stay unchanged, and Poll how often the inbox is listed.
	Settle     time.Duration `json:"settle"`
	Poll       time.Duration `json:"poll"`
	PlanOnDrop bool          `json:"plan_on_drop,omitempty"`
	// SampleEvery is how often the daemon reads GBFS for the history. Zero means never.
	SampleEvery time.Duration `json:"-"`
	// GBFS is the address of a discovery file. Like the hooks it may hold a secret, and is not stored.
	GBFS        string         `json:"-"`
	GBFSHeaders []FeedHeader   `json:"-"`
	OnSuccess   Hook           `json:"-"`
	OnFailure   Hook           `json:"-"`
	Reading     record.Reading `json:"reading"`

	Travel    Travel    `json:"travel"`
	Rebalance Rebalance `json:"rebalance"`
	Transfer  Transfer  `json:"transfer"`
	Manifest  Manifest  `json:"manifest"`
	Vehicles  []Vehicle `json:"vehicles"`
}

// Hook is a command to run or a webhook to call when a run ends. Command and Webhook may each be empty.
type Hook struct {
	// Command is a program and its arguments, run without a shell.
	Command []string
	// Dir is the folder in which Command runs: that of the config file.
	Dir     string
	Webhook string
	// Format is the form of what is posted, one of WebhookFormats. Empty leaves it to the address.
	Format  string
	Timeout time.Duration
}

// Travel says where legs come from: OSM, Matrix or OSRM if one is set, else the estimate.
type Travel struct {
	SpeedKmh float64 `json:"speed_kmh"`
	Detour   float64 `json:"detour"`
	Matrix   string  `json:"matrix,omitempty"`
	OSRM     string  `json:"-"`
	// OSRMProfile is the profile in request paths, OSRMTableSize the server's
	// --max-table-size, and OSRMTimeout the limit on one request.
	OSRMProfile   string        `json:"osrm_profile"`
	OSRMTableSize int           `json:"osrm_table_size"`
	OSRMTimeout   time.Duration `json:"osrm_timeout"`
	// OSRMRefresh is the age at which cached legs are asked for again.
	OSRMRefresh time.Duration `json:"osrm_refresh"`
	// OSM is the path of an OpenStreetMap extract. SpeedFactor scales its speeds, and zero is 1.
	OSM         string  `json:"osm,omitempty"`
	SpeedFactor float64 `json:"speed_factor,omitempty"`
	Ferries     bool    `json:"ferries,omitempty"`
}

// Rebalance holds the settings of a rebalance job.
type Rebalance struct {
	// TargetFill is nil for the system's own ratio of bikes to usable docks.
	TargetFill  *float64      `json:"target_fill,omitempty"`
	Tolerance   float64       `json:"tolerance"`
	StopTime    time.Duration `json:"stop_time"`
	TimePerBike time.Duration `json:"time_per_bike"`
	// MaxVisits is zero for no limit.
	MaxVisits     int       `json:"max_visits,omitempty"`
	MinMove       plan.Load `json:"min_move,omitempty"`
	Preemption    bool      `json:"preemption,omitempty"`
	CollectBroken bool      `json:"collect_broken,omitempty"`
	// Demand is targets = "demand": the plan minimises the riders who are expected to be turned away.
	Demand bool `json:"demand,omitempty"`
	// Horizon is how far past the shift's end the plan should serve riders. Zero means until the job's next shift.
	Horizon time.Duration `json:"horizon,omitempty"`
	// MinWorth is the least gain for each hour of a van's work. Runs that were stored without it have zero.
	MinWorth float64 `json:"min_worth,omitempty"`
	// VehicleTypes names the types of a feed that the job moves. Nil stands for its bicycles.
	VehicleTypes *record.Names `json:"vehicle_types,omitempty"`
}

// Transfer holds the settings of a transfer job.
type Transfer struct {
	// ServiceTime is for sites without service_minutes.
	ServiceTime time.Duration `json:"service_time"`
	// TimePerUnit is added to a stop for each unit loaded or unloaded, at sites without time_per_unit.
	TimePerUnit time.Duration `json:"time_per_unit,omitempty"`
	// Split is for requests whose split column is empty.
	Split bool `json:"split,omitempty"`
	// OpenList says that each table of requests lists every open order, with the quantity that remains.
	// It shows the outcome of the shifts that ended more than BookingLag before it arrived.
	OpenList   bool          `json:"open_list,omitempty"`
	BookingLag time.Duration `json:"booking_lag,omitempty"`
}

// Manifest holds the settings of the output files.
type Manifest struct {
	// Units is "km" or "miles", and Paper "a4" or "letter".
	Units        string `json:"units"`
	Paper        string `json:"paper"`
	CSVSeparator string `json:"csv_separator"`
	// Font is a TrueType file for scripts that the built-in font lacks.
	Font string `json:"font,omitempty"`
	// Tiles is a {z}/{x}/{y} address template. Empty means no base map.
	Tiles       string `json:"tiles,omitempty"`
	Attribution string `json:"attribution,omitempty"`
}

// Vehicle is a block of identical vehicles, named Name-1, Name-2 and so on.
type Vehicle struct {
	Name     string    `json:"name"`
	Count    int       `json:"count"`
	Capacity plan.Load `json:"capacity"`
	// MaxWeight, MaxVolume, MaxDuration and MaxKm are zero for no limit.
	MaxWeight   float64       `json:"max_weight,omitempty"`
	MaxVolume   float64       `json:"max_volume,omitempty"`
	MaxDuration time.Duration `json:"max_duration,omitempty"`
	MaxKm       float64       `json:"max_km,omitempty"`
	// Height and Weight are in metres and tonnes, for the limits on a map's roads. Zero stands for a small van.
	Height float64 `json:"height,omitempty"`
	Weight float64 `json:"weight,omitempty"`
	// EndDepot equals Depot unless the file names another.
	Depot    Depot     `json:"depot"`
	EndDepot Depot     `json:"end_depot"`
	Shift    Span      `json:"shift"`
	Break    *Break    `json:"break,omitempty"`
	Off      *Absences `json:"off,omitempty"`

	FixedCost   float64 `json:"fixed_cost"`
	CostPerKm   float64 `json:"cost_per_km"`
	CostPerHour float64 `json:"cost_per_hour"`
}

// Depot is where vehicles start or end.
type Depot struct {
	// Site is the depot's id in a matrix file. Without a Position, it is the
	// station or site whose position the depot has. With neither, the depot is
	// at the mean of all positions, which only `plan --files` allows.
	Site     string         `json:"site,omitempty"`
	Name     string         `json:"name,omitempty"`
	Position *plan.Position `json:"position,omitempty"`
	// SpareBikes may be taken from the depot, and Room bikes left there, by all its vans together.
	SpareBikes plan.Load `json:"spare_bikes,omitempty"`
	Room       plan.Load `json:"room,omitempty"`
}

// Span is a range between two times of day. If To is not after From, it ends on the next day.
type Span struct {
	From record.Clock `json:"from"`
	To   record.Clock `json:"to"`
}

// Break is a rest that lies within Between, or starts at its beginning if it is too long for that.
type Break struct {
	Length  time.Duration `json:"length"`
	Between Span          `json:"between"`
	// After, if not zero, is the longest work before the break, and after it. A shorter route needs no break.
	After time.Duration `json:"after,omitempty"`
}

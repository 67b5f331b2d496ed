package published

import (
	"os"

	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
)

// Flags are the command-line overrides of an instance.
type Flags struct {
	set                 *pflag.FlagSet
	overrides           instance.Overrides
	capacity, startLoad int64
	maxVisits           int
}

// AddFlags declares the overrides on a flag set.
func AddFlags(set *pflag.FlagSet) *Flags {
	f := &Flags{set: set}
	o := &f.overrides
	set.Int64Var(&f.capacity, "capacity", 0, "vehicle capacity instead of the file's; 0 for none")
	set.IntVar(&o.Vehicles, "vehicles", 0, "use at most this many vehicles")
	set.IntVar(&o.Routes, "routes", 0, "use exactly this many vehicles, each with some work")
	set.BoolVar(&o.IgnoreWindows, "ignore-windows", false, "plan without the file's time windows, the depot's too")
	set.IntVar(&f.maxVisits, "max-visits", 0,
		"visits a node may get; 0 for any number (default 1, but any for sdvrp, pdpsl and --preemption)")
	set.Float64Var(&o.MaxLength, "max-length", 0, "longest route, service included")
	set.StringVar(&o.Round, "round", "", "rounding of distances: nearest, floor, ceil or none (default by format)")
	set.BoolVar(&o.Preemption, "preemption", false, "let the vehicle park load at a node and fetch it again")
	set.Int64Var(&f.startLoad, "start-load", 0, "fix the load before the depot's own demand (1pdtsp; default free)")
	set.Int64Var(&o.MinMove, "min-move", 0, "least quantity that a visit moves")
	set.IntVar(&o.MinMovePercent, "min-move-percent", 0, "least share of a node's demand that a visit moves")
	set.BoolVar(&o.Optional, "optional", false, "nodes without demand need no visit")
	set.BoolVar(&o.Partial, "partial", false, "serve as much as the limits allow, instead of everything")
	return f
}

// Read reads the file with the overrides that were given.
func (f *Flags) Read(format, path string) (*instance.Instance, error) {
	o := f.overrides
	if f.set.Changed("capacity") {
		o.Capacity = &f.capacity
	}
	if f.set.Changed("max-visits") {
		o.MaxVisits = &f.maxVisits
	}
	if f.set.Changed("start-load") {
		o.StartLoad = &f.startLoad
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, &plan.InputError{Cause: err.Error(), Remedy: "name an instance file"}
	}
	defer file.Close()
	return instance.Read(format, path, file, o)
}

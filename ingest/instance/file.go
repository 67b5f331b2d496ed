package instance

import (
	"fmt"
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// file is what all formats have in common. A limit of zero means none.
type file struct {
	nodes  []node
	matrix []float64 // row by row; nil where nodes have coordinates
	round  string
	depot  int

	capacity            int64
	vehicles, maxVisits int
	maxLength           float64

	// commodity marks the formats in which any node's surplus meets any node's need.
	commodity bool
	// circuit makes the depot a node like any other; takesBack lets routes return loaded.
	circuit, takesBack bool

	requests       []request
	timed          bool
	fewestVehicles bool
	everyVehicle   bool
}

type node struct {
	x, y float64
	// demand is loaded at the node; a negative one is unloaded.
	demand               plan.Load
	early, late, service float64
}

// request names nodes. Without pickups, its goods come from the depot.
type request struct {
	pickups  []int
	delivery int
}

// maxRoutes limits the routes that the loads of an instance may need.
const maxRoutes = 200_000

func (f *file) override(format string, o Overrides) error {
	if cause := f.refuses(format, o); cause != "" {
		return &plan.InputError{Cause: cause, Remedy: "see `nighthaul solve --help`"}
	}
	if o.Capacity != nil {
		f.capacity = *o.Capacity
	}
	if o.MaxVisits != nil {
		f.maxVisits = *o.MaxVisits
	} else if o.Preemption {
		f.maxVisits = 0
	}
	if o.Vehicles > 0 && !f.circuit {
		f.vehicles = o.Vehicles
	}
	if o.Routes > 0 {
		f.vehicles, f.everyVehicle, f.fewestVehicles = o.Routes, true, false
	}
	f.timed = f.timed && !o.IgnoreWindows
	if o.MaxLength > 0 {
		f.maxLength = o.MaxLength
	}
	if o.Round != "" {
		f.round = o.Round
	}
	if f.routesAtMost() > maxRoutes {
		return &plan.InputError{
			Cause:  fmt.Sprintf("the demands need more than %d vehicle loads", maxRoutes),
			Remedy: "raise --capacity",
		}
	}
	return nil
}

func (f *file) refuses(format string, o Overrides) string {
	switch {
	case o.Round != "" && roundings[o.Round] == nil:
		return fmt.Sprintf("--round is %q, not nearest, floor, ceil or none", o.Round)
	case outOfRange(o.Capacity) || outOfRange(o.MaxVisits) || outOfRange(o.StartLoad) ||
		outOfRange(&o.Vehicles) || outOfRange(&o.MaxLength) || outOfRange(&o.MinMove) || outOfRange(&o.Routes):
		return "a limit is negative or above 1,000,000,000"
	case f.commodity && o.Routes > 0:
		return "--routes does not apply to " + format
	case o.Routes > len(f.requests):
		return fmt.Sprintf("--routes is %d, and the file has only %d requests", o.Routes, len(f.requests))
	case o.Vehicles > 0 && o.Routes > o.Vehicles:
		return "--routes is above --vehicles"
	case !f.timed && o.IgnoreWindows:
		return "--ignore-windows does not apply to " + format + ", which has none"
	case o.MinMovePercent < 0 || o.MinMovePercent > 100:
		return "--min-move-percent is not from 0 to 100"
	case !f.commodity && (o.Preemption || o.MinMove > 0 || o.MinMovePercent > 0 || o.Optional || o.Partial):
		return "--preemption, --min-move, --min-move-percent, --optional and --partial do not apply to " + format
	case !f.commodity && o.MaxVisits != nil && *o.MaxVisits != f.maxVisits && (format != "pdpsl" || *o.MaxVisits != 1):
		return fmt.Sprintf("--max-visits %d does not apply to %s", *o.MaxVisits, format)
	case !f.circuit && o.StartLoad != nil:
		return "--start-load does not apply to " + format
	}
	return ""
}

func outOfRange[T int | int64 | float64](v *T) bool {
	return v != nil && (*v < 0 || *v > maxQuantity || math.IsNaN(float64(*v)))
}

// routesAtMost is a number of routes that no good plan exceeds.
func (f *file) routesAtMost() int {
	routes := len(f.requests)
	if f.commodity {
		routes = len(f.nodes) - 1
	}
	if f.maxVisits != 1 && f.capacity > 0 {
		var loaded, unloaded plan.Load
		for _, n := range f.nodes {
			loaded, unloaded = loaded+max(n.demand, 0), unloaded+max(-n.demand, 0)
		}
		routes += int(int64(max(loaded, unloaded)) / f.capacity)
	}
	return max(routes, 1)
}

// ticks is 1 where every length and time is whole, and else fine enough that
// cutting to whole ticks changes no plan.
func (f *file) ticks() float64 {
	whole := func(v float64) bool { return v == math.Trunc(v) }
	exact := whole(f.maxLength) && (f.matrix != nil || f.round != "none")
	for _, n := range f.nodes {
		exact = exact && whole(n.early) && whole(n.late) && whole(n.service)
	}
	for _, cell := range f.matrix {
		exact = exact && whole(cell)
	}
	if exact {
		return 1
	}
	return 1e6
}

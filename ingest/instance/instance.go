// Package instance reads the published benchmark formats of the routing
// literature, and turns them into the same problems that a real night makes.
package instance

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// Overrides change what a file says. The zero value changes nothing.
type Overrides struct {
	// Capacity and MaxVisits replace the format's own; zero means no limit.
	Capacity  *int64
	MaxVisits *int
	// Vehicles and MaxLength, if not zero, limit the routes' number and each one's length plus service.
	Vehicles  int
	MaxLength float64
	// Round is "nearest", "floor", "ceil" or "none".
	Round string

	// Routes, if not zero, is the exact number of routes. It and IgnoreWindows apply to the formats with requests.
	Routes        int
	IgnoreWindows bool

	// The rest apply to the formats with one commodity.
	Preemption bool
	StartLoad  *int64
	MinMove    int64
	// MinMovePercent is the least share of a node's demand that a visit moves.
	MinMovePercent int
	// Optional lets a tour skip nodes without demand. Partial lets it leave demand unserved.
	Optional, Partial bool
}

// Instance is a published problem. Exactly one of Rebalance and Transfer is set.
// Places and sites are numbered as the file's nodes are, from zero.
type Instance struct {
	Rebalance *plan.Rebalance
	Transfer  *plan.Transfer
	// Depot is the node at which routes start and end.
	Depot int
	// Ticks is the number of the problem's units in one unit of the file.
	Ticks float64

	roads *roads
}

// Length returns a leg in the file's units, before it was cut to whole ticks.
func (in *Instance) Length(from, to int) float64 { return in.roads.length(from, to) }

var readers = map[string]func(*text) *file{
	"1pdtsp": read1PDTSP,
	"brp":    readBRP,
	"sdvrp":  readSDVRP,
	"mpdptw": readMPDPTW,
	"lilim":  readLiLim,
	"pdpsl":  readPDPSL,
	"tsppd":  readTSPPD,
	"vrplib": readVRPLIB,
}

// Formats lists the formats that Read knows.
func Formats() []string { return slices.Sorted(maps.Keys(readers)) }

// Read reads one instance. A fault in the file or the overrides is a *plan.InputError.
func Read(format, name string, r io.Reader, o Overrides) (*Instance, error) {
	read, known := readers[format]
	if !known {
		return nil, &plan.InputError{
			Cause:  fmt.Sprintf("there is no format %q", format),
			Remedy: "use one of " + strings.Join(Formats(), ", "),
		}
	}
	t, err := newText(name, format, r)
	if err != nil {
		return nil, err
	}
	f := read(t)
	if t.err != nil {
		return nil, t.err
	}
	if err := f.override(format, o); err != nil {
		return nil, err
	}
	in := &Instance{Depot: f.depot, Ticks: f.ticks()}
	in.roads = &roads{nodes: f.nodes, matrix: f.matrix, round: roundings[f.round], ticks: in.Ticks}
	if f.commodity {
		in.Rebalance = f.rebalance(in, o)
	} else {
		in.Transfer = f.transfer(in)
	}
	return in, nil
}

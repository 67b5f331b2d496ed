// Package routing holds the routes of a transfer problem while a search changes
// them, and finds where work is cheapest to insert.
//
// A route is a list of visits, each with the earliest time at which the vehicle
// can leave it and the latest at which it may arrive, so that windows, capacity
// and length are checked in constant time for each position. Breaks, working
// time, and stops that a clash of windows divides are too entangled for that:
// for them the quick check is a filter, and a position that passes it and would
// be the best so far is timed in full. Every route is feasible at all times,
// unless a search asks for overloading at a price.
package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Job is work that is inserted as one: a request that may not be split, or one line of a request that may.
type Job struct {
	Request int
	// The job's pickups are the nodes from First up to Drop, which is its delivery.
	First, Drop int32
	// Units is 1 unless the job may be divided. Size is that of one unit.
	Units plan.Load
	Size  plan.Size
	// Worth is what missing all of the job adds to Score.Missed. It is at least 2.
	Worth int64
	// allowed is indexed by Vehicle.Group.
	allowed plan.Groups
}

// Node is a job's delivery, its pickups that share a site and a window, or a depot.
type Node struct {
	// Job is None for a depot.
	Job, Site int32
	// Open and Close are the window, narrowed by the drives between the job's nodes.
	Open, Close int64
	service     int64
	// change is what one unit adds to the load.
	change plan.Size
	window plan.Window
	lines  []int
}

// None stands for no job, route or position.
const None = -1

// Kind is a group of vehicles that differ only in name.
type Kind struct {
	plan.Vehicle
	// Members indexes the problem's vehicles, and so a solution's routes.
	Members []int32

	start, end                   int32 // nodes
	fixed, perDistance, perTime  float64
	timePerCost, distancePerCost float64
	maxDistance, maxBusy         int64
	// intricate is set where a route must be timed in full.
	intricate bool
}

// Model is a problem in the form that searches use. Threads share it; none changes it.
type Model struct {
	Problem *plan.Transfer
	Jobs    []Job
	Nodes   []Node
	Kinds   []Kind
	// Places holds the problem's index of each site. The first Stops of them have
	// nodes of jobs; the rest are depots, which are never the same site as a stop.
	Places []int
	Stops  int
	// NodesAt lists the nodes of each site that is not a depot.
	NodesAt [][]int32
	// Neighbours lists the nearest such sites of each, nearest first. A Sketch has none.
	Neighbours [][]int32
	// OnBoard says that no job has a pickup, and Windows that some node has a window that matters.
	OnBoard, Windows bool
	// Several says that some job has more than one pickup, and Divisible that some job has more than one unit.
	Several, Divisible bool
	// Overloadable says that a solution's Overload may be set: the goods are on board, whole, and limited by the room of one kind alone.
	Overloadable bool
	// WorthOfPriority is the Worth of a whole request of priority 1.
	WorthOfPriority float64

	legs
	// loaded is set if capacity can ever bind.
	loaded bool
	// shared is set if a site with a service time can be visited for more than one job or part.
	shared bool
	// lean is set if a route's totals alone decide whether it is feasible.
	lean bool
}

// Validate returns a *plan.InputError for a problem that no search can take.
func Validate(p *plan.Transfer) error {
	if len(p.Vehicles) == 0 {
		return &plan.InputError{Cause: "there are no vehicles", Remedy: "add at least one vehicle"}
	}
	return nil
}

// Compile builds the model of a problem.
func Compile(p *plan.Transfer) *Model {
	m := Sketch(p)
	m.arrange()
	m.tabulate()
	return m
}

// Sketch builds a model that asks the problem for every leg: quick to make, and slow to search.
func Sketch(p *plan.Transfer) *Model {
	m := &Model{Problem: p, WorthOfPriority: worthOfPriority(p)}
	siteOf := slices.Repeat([]int32{None}, len(p.Sites))
	for request := range p.Requests {
		r := &p.Requests[request]
		all := make([]int, len(r.Lines))
		for line := range all {
			all[line] = line
			if r.Split {
				m.addJob(request, all[line:line+1], siteOf)
			}
		}
		if !r.Split && len(all) > 0 {
			m.addJob(request, all, siteOf)
		}
	}
	m.Stops = len(m.Places)
	m.addKinds()
	m.classify()
	for job := range m.Jobs {
		m.narrow(&m.Jobs[job])
	}
	return m
}

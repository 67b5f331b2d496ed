// Package routing holds the routes of a transfer problem while a search changes
// them, and finds where work is cheapest to insert.
//
// A route is a list of visits, each with its load, the earliest time at which the
// vehicle can leave it and the latest at which it may arrive, so that windows,
// capacity and length are checked in constant time for each position. Breaks, paid
// waiting, and stops that a clash of windows divides cannot be checked so. For them
// the quick check is a filter, and a position that passes it and would be the best
// so far is timed in full by package eval.
//
// Goods from a warehouse have no pickup of their own. A route is a series of trips, each begun by a
// loading, and only the delivery is inserted. Other goods are pickups and a delivery on the same routes.
//
// Every route is feasible at all times, unless a search allows overloading at a penalty.
package routing

import "github.com/nighthaul/nighthaul/plan"

// None stands for no job, source, route or position.
const None = -1

// Job is a Load in the form that searches use.
type Job struct {
	// The job's pickups are the nodes from First up to Drop, which is its delivery.
	First, Drop int32
	// Source is None if it has pickups. Otherwise it is AtStart, or the warehouse where its goods are loaded.
	Source int32
	// Origin is the site of its source or its first pickup.
	Origin int32
	// Units is 1 unless the job may be divided. Size is that of one unit.
	Units plan.Load
	Size  plan.Size
	// Worth is what missing all of the job adds to Score.Missed. It is at least 2.
	Worth int64
	// At a warehouse its goods are ready at ready, and each unit takes loading.
	ready, loading int64
	// directDist and directDrive are the leg from its one pickup or its warehouse to its delivery, or else zero.
	directDist, directDrive int64
	// allowed is indexed by Vehicle.Group.
	allowed plan.Groups
	Lines   []LineRef
}

// Allows reports whether vehicles of the kind may do the job.
func (j *Job) Allows(k *Kind) bool { return j.allowed.Allows(k.Group) }

// Node is a job's delivery, its pickups that share a site and a window, the loading at a source, or a depot.
type Node struct {
	// Job is None for a loading and for a depot.
	Job, Site int32
	// Source is that of a loading, of a start depot or of a delivery's job. Other nodes have None.
	Source int32
	// Open and Close are the window for the quick check.
	Open, Close int64
	// A visit lasts the site's service, plus handling for each unit.
	service, handling int64
	// change is what one unit adds to the load.
	change plan.Size
	// window is the true window.
	window plan.Window
	lines  []LineRef
}

func (n *Node) serviceFor(units plan.Load) int64 { return n.service + n.handling*int64(units) }

// Model is a problem in the form that searches use. Threads share it; none changes it.
type Model struct {
	*Network
	Jobs  []Job
	Nodes []Node
	Kinds []Kind
	// NodesAt lists the pickups and deliveries at each stop.
	NodesAt [][]int32
	// Supplied says that most jobs have a source, and Windows that some window matters.
	Supplied, Windows bool
	// Several says that some job has more than one pickup, and Divisible that some job has more than one unit.
	Several, Divisible bool
	// Overloadable says that a solution's Overload may be set.
	Overloadable bool

	// loadings holds the node of each warehouse among the sources.
	loadings []int32
	// loaded is set if capacity can ever bind.
	loaded bool
	// shared is set if a site with a service time can be visited for more than one job or part.
	shared bool
}

// Validate returns a *plan.InputError for a problem that no search can take.
func Validate(p *plan.Transfer) error {
	if len(p.Vehicles) == 0 {
		return &plan.InputError{Cause: "there are no vehicles", Remedy: "add at least one vehicle"}
	}
	return nil
}

// Compile builds the model that has a job for each load.
func (n *Network) Compile(loads []Load) *Model {
	m := &Model{Network: n, NodesAt: make([][]int32, n.Stops)}
	for _, load := range loads {
		m.addJob(load)
	}
	m.addLoadings()
	m.addKinds()
	m.classify()
	for job := range m.Jobs {
		m.narrow(&m.Jobs[job])
	}
	return m
}

// Sketch builds a model of separate loads that has no warehouses and asks the
// problem for every leg: quick to make, and slow to search.
func Sketch(p *plan.Transfer) *Model {
	n := listSites(p)
	return n.Compile(n.Separate())
}

// Package routing holds the routes of a transfer problem while a search changes
// them, and finds where work is cheapest to insert.
//
// A route is a list of visits, each with the earliest time at which the vehicle
// can leave it and the latest at which it may arrive, so that windows, capacity
// and length are checked in constant time for each position. Breaks, working
// time, and stops that a clash of windows divides are too entangled for that:
// for them the quick check is a filter, and a position that passes it and would
// be the best so far is timed in full. Every route is feasible at all times.
package routing

import (
	"math"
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

	start, end                  int32 // nodes
	fixed, perDistance, perTime float64
	distancePerCost             float64
	maxDistance, maxBusy        int64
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
	m := compileJobs(p)
	m.tabulate()
	return m
}

// compileJobs builds a model that asks the problem for every leg.
func compileJobs(p *plan.Transfer) *Model {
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

// worthOfPriority is a multiple of every small number, so that equal shares of requests tie exactly.
func worthOfPriority(p *plan.Transfer) float64 {
	total := 1.0
	for i := range p.Requests {
		total += float64(max(p.Requests[i].Priority, 1))
	}
	return min(720720*4096, (1<<61)/total)
}

func (m *Model) addJob(request int, lines []int, siteOf []int32) {
	r := &m.Problem.Requests[request]
	job := Job{Request: request, First: int32(len(m.Nodes)), Units: 1, allowed: r.Allowed}
	share := 1.0
	if r.Split {
		job.Units = r.Lines[lines[0]].Quantity
		share = float64(job.Units) / float64(r.Quantity())
	}
	priority := r.Priority
	if m.Problem.Complete {
		priority = max(priority, 1)
	}
	job.Worth = max(int64(math.Round(m.WorthOfPriority*float64(priority)*share)), 2)
	for _, index := range lines {
		line := &r.Lines[index]
		size := line.Unit.Times(line.Quantity / job.Units)
		job.Size = saturate(job.Size.Plus(size))
		if line.From == plan.OnBoard {
			m.OnBoard = true
			continue
		}
		pickup := m.nodeFor(&job, line.From, line.Window, siteOf, job.First)
		pickup.change, pickup.lines = saturate(pickup.change.Plus(size)), append(pickup.lines, index)
	}
	job.Drop = int32(len(m.Nodes))
	drop := m.nodeFor(&job, r.To, r.Window, siteOf, job.Drop)
	drop.change, drop.lines = job.Size.Times(-1), lines
	m.Jobs = append(m.Jobs, job)
}

// saturate keeps a sum of sizes from overflowing, and too large for any vehicle once it is.
func saturate(s plan.Size) plan.Size {
	const huge = 2 * plan.Unlimited
	return plan.Size{Room: min(s.Room, huge), Weight: min(s.Weight, huge), Volume: min(s.Volume, huge)}
}

// nodeFor returns the job's node, from first on, that has the place and window. It adds one if need be.
func (m *Model) nodeFor(job *Job, place int, window plan.Window, siteOf []int32, first int32) *Node {
	site := &m.Problem.Sites[place]
	window = window.Intersect(site.Open).Intersect(plan.Always())
	if siteOf[place] == None {
		siteOf[place] = int32(len(m.Places))
		m.Places, m.NodesAt = append(m.Places, place), append(m.NodesAt, nil)
	}
	at := siteOf[place]
	for i := int(first); i < len(m.Nodes); i++ {
		if n := &m.Nodes[i]; n.Site == at && n.window == window {
			return n
		}
	}
	job.allowed = bothAllow(job.allowed, site.Allowed)
	m.NodesAt[at] = append(m.NodesAt[at], int32(len(m.Nodes)))
	m.Nodes = append(m.Nodes, Node{
		Job: int32(len(m.Jobs)), Site: at, window: window,
		Open: int64(window.Open), Close: int64(window.Close), service: int64(site.Service),
	})
	return &m.Nodes[len(m.Nodes)-1]
}

func bothAllow(a, b plan.Groups) plan.Groups {
	if a == nil {
		return b
	}
	both := make(plan.Groups, len(a))
	for group := range both {
		both[group] = a[group] && b.Allows(group)
	}
	return both
}

// narrow shrinks the windows of a job with several pickups, whose nodes are
// inserted one by one, so that each leaves time for the others.
func (m *Model) narrow(job *Job) {
	if job.Drop-job.First < 2 {
		return
	}
	drop := &m.Nodes[job.Drop]
	for n := job.First; n < job.Drop; n++ {
		pickup := &m.Nodes[n]
		if _, drive := m.Leg(pickup.Site, drop.Site); drive < plan.NoRoad {
			pickup.Close = min(pickup.Close, drop.Close-drive-pickup.service)
			drop.Open = max(drop.Open, pickup.Open+pickup.service+drive)
		}
	}
}

// Lines lists the lines of the job's request that it carries.
func (m *Model) Lines(job *Job) []int { return m.Nodes[job.Drop].lines }

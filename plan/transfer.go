package plan

// Transfer is a problem of requests, each with one or more pickups and a delivery.
//
// A plan minimises Score.Missed, then (if FewestVehicles) Score.Vehicles, then Score.Cost.
type Transfer struct {
	// Sites has an entry for every place, depots included.
	Sites    []Site
	Travel   Travel
	Requests []Request
	Vehicles []Vehicle

	// Complete requires every request to be served in full.
	Complete bool
	// FewestVehicles ranks a plan with fewer routes above any with more.
	FewestVehicles bool
	// EveryVehicle requires work for each vehicle, which fixes the number of routes.
	EveryVehicle bool
}

// Site is a place where goods are collected or delivered.
//
// Actions that follow each other at one site are one stop, with one Service,
// for as long as their windows share a moment. A vehicle's departure and return
// are not stops: they take no Service and ignore Open and Allowed.
type Site struct {
	Place
	// Open is when a stop may start.
	Open    Window
	Service Duration
	Allowed Groups
	// TimePerUnit lengthens a stop for each unit that is loaded or unloaded in it.
	TimePerUnit Duration
}

// Groups says, for each Vehicle.Group, whether it is allowed. Nil allows all.
type Groups []bool

// Allows reports whether vehicles of the group are allowed.
func (g Groups) Allows(group int) bool { return g == nil || g[group] }

// MayCarry reports whether vehicles of the group are allowed by the request, by its site,
// and by the one from which its goods come. That may be OnBoard.
func (p *Transfer) MayCarry(group int, r *Request, from int) bool {
	return r.Allowed.Allows(group) && p.Sites[r.To].Allowed.Allows(group) &&
		(from == OnBoard || p.Sites[from].Allowed.Allows(group))
}

// Request is goods to be brought to one site.
//
// Unless Split is set it is served whole or not at all: one vehicle collects
// each line in one action, then delivers them all in one stop. With Split, any
// part of any line may travel alone, on any vehicle.
type Request struct {
	ID    string
	Lines []Line
	// To is a site, and Window is when the delivery may start.
	To       int
	Window   Window
	Priority int64
	Split    bool
	Allowed  Groups
}

// OnBoard is the From of a Line whose goods are loaded before the vehicle
// leaves and have no pickup action. Either all lines of a request are OnBoard, or none.
// A vehicle that is under way has just those that its Underway lists, and no other vehicle has them.
const OnBoard = -1

// Line is one pickup of a request.
type Line struct {
	// From is a site, or OnBoard. Window is when the pickup may start.
	From   int
	Window Window
	Item   string
	// Quantity is at least 1. Unit is the size of one, and Quantity of them is at most Unlimited.
	Quantity Load
	Unit     Size
}

// Quantity is the sum over the request's lines.
func (r *Request) Quantity() Load {
	var sum Load
	for _, line := range r.Lines {
		sum += line.Quantity
	}
	return sum
}

// Trip is the route of one vehicle in a Transfer.
type Trip struct {
	Vehicle int
	Actions []Action
}

// Action loads or unloads some of one line. The load must fit after every action.
type Action struct {
	Request, Line int
	// Change is the units loaded; a negative one delivers.
	Change Load
}

// SiteOf returns the site at which the action happens.
func (p *Transfer) SiteOf(a Action) int {
	r := &p.Requests[a.Request]
	if a.Change < 0 {
		return r.To
	}
	return r.Lines[a.Line].From
}

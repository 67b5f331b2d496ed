package rebalance

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

const (
	// maxBikes bounds every count, so that sums of two fit 32 bits.
	maxBikes = 1 << 29
	// matrixSites is the most sites whose legs are tabulated; more are asked for when needed.
	matrixSites = 1000
	none        = -1
)

// model is a problem in the form that the search reads. Threads share it.
//
// Its sites are the problem's stations, then a source for each place where vans
// start and a sink for each where they end. Loading at a depot is thus a visit like any other.
// A van under way has an empty source of its own.
type model struct {
	*plan.Rebalance
	sites  []site // before the night
	places []int  // by site
	vans   []van
	near   [][]neighbour // by site: the site itself if it is a station, then other stations, nearest first
	// far lists, by site, a sample of the stations in a far larger circle than near.
	far [][]int32
	// matrix holds every leg, or is nil.
	matrix []int32
	params parameters

	// work is at least the undone work of the plan with no visits.
	// missedVisit is what an unvisited required station adds to it.
	work, missedVisit int64
	// maxWeight is the most that one bike outside a band weighs, and unit what a broken one does.
	maxWeight, unit int64
	// maxUndonePrice is a time longer than any unit of work takes.
	maxUndonePrice float64
	// meanLimit is the working time that a van has on average, and at least 1.
	meanLimit float64
	// spacing is the median leg from a station to its nearest neighbour, and at least 1.
	spacing   float64
	symmetric bool
	// windows is set if any station has opening hours, broken if any has broken bikes,
	// and stocked if any depot lends or takes bikes.
	windows, broken, stocked bool
	// rotates is set for a circuit that is the same wherever it is taken to begin.
	rotates bool
	// carriesBikes is set if a van under way has sound bikes on board.
	carriesBikes bool
}

type van struct {
	*plan.Vehicle
	source, sink int32
	capacity     int32
	// limit is the most working time that the van has.
	limit int64
	// A van under way has worked for so long, and starts with so many sound and broken bikes.
	worked                 int64
	startLoad, startBroken int32
}

type neighbour struct {
	site int32
	leg  int64 // the shorter of the two ways
}

func newModel(p *plan.Rebalance) *model {
	m := &model{Rebalance: p, params: commonParameters(), maxWeight: p.Unit(), unit: p.Unit()}
	m.addStations()
	m.addVans()
	m.allowOverflow()
	m.symmetric = near.Symmetric(p.Travel, m.places)
	m.tabulate()
	m.findNeighbours()
	m.findFarStations()
	m.spacing = m.medianGap()
	m.maxUndonePrice = m.longestTask()
	m.rotates = p.Circuit && p.StartLoad == nil && !p.Preemption && !m.windows && !m.broken &&
		p.TimePerBike == 0 && p.Vehicles[0].Break.Length == 0
	m.params.fitTo(m)
	return m
}

func count(n plan.Load) int32 { return int32(min(n, maxBikes)) }

func (m *model) addStations() {
	var broken int64
	for _, s := range m.Stations {
		broken += int64(s.Broken)
	}
	m.broken = broken > 0
	for i, s := range m.Stations {
		st := site{
			stock: stock{level: count(s.Bikes), broken: count(s.Broken)},
			bikes: count(s.Bikes), low: count(s.Low), high: count(s.High), usable: count(s.Usable),
			ceiling: count(max(s.Usable, s.Bikes)), minMove: count(m.LeastMove(i)), maxVisits: math.MaxInt32,
			weight: m.unit * s.Priority, edgePenalty: m.unit * s.Priority * m.EdgePenalty,
			required: m.VisitAll || m.Circuit && i == 0, firstVisit: none, unservedSlot: none,
		}
		if m.MaxVisits > 0 {
			st.maxVisits = int32(min(m.MaxVisits, math.MaxInt32))
		}
		if m.Complete { // one bike outside a band then outweighs all the broken ones
			st.weight, st.edgePenalty = broken+1, 0
		}
		if curve := m.Curve(i); curve != nil {
			st.curve, st.weight = aboveLeast(curve)
		}
		m.windows = m.windows || s.Open.Open > -plan.Unlimited || s.Open.Close < plan.Unlimited
		m.maxWeight = max(m.maxWeight, st.weight)
		m.work += st.shortfall(st.level) + m.unit*int64(st.broken)
		m.sites, m.places = append(m.sites, st), append(m.places, s.Place)
	}
	m.missedVisit = m.work + 1
	for i := range m.sites {
		if m.sites[i].required {
			m.work += m.missedVisit
		}
	}
}

// aboveLeast returns the curve less its least cost, so that a station at its best level has no work left.
// It also returns the most that one bike changes the cost.
func aboveLeast(curve plan.Curve) (costs []int64, steepest int64) {
	least := slices.Min(curve)
	for level, cost := range curve {
		step := cost - curve.At(plan.Load(level-1))
		costs, steepest = append(costs, cost-least), max(steepest, step, -step)
	}
	return costs, steepest
}

func (m *model) addVans() {
	spare, room := map[int]plan.Load{}, map[int]plan.Load{}
	for _, d := range m.Depots {
		spare[d.Place] += d.Spare
		room[d.Place] += d.Room
	}
	sources, sinks := map[int]int32{}, map[int]int32{}
	depot := func(known map[int]int32, place int, bikes, ceiling int32) int32 {
		if _, ok := known[place]; !ok {
			known[place] = m.addDepot(place, bikes, ceiling)
		}
		return known[place]
	}
	useful := m.usefulRoom()
	for i := range m.Vehicles {
		v := van{Vehicle: &m.Vehicles[i]}
		v.capacity = min(count(plan.Load(v.Capacity.Room)), useful)
		v.limit, v.worked = int64(eval.Longest(v.Vehicle)), int64(eval.Worked(v.Vehicle))
		switch {
		case m.Circuit:
		case v.Underway != nil:
			v.startLoad, v.startBroken = count(v.Underway.Bikes), count(v.Underway.Broken)
			v.source = m.addDepot(v.Start, 0, 0)
			m.sites[v.source].underway = true
		default:
			v.source = depot(sources, v.Start, count(spare[v.Start]), count(spare[v.Start]))
		}
		if !m.Circuit {
			v.sink = depot(sinks, v.End, 0, count(room[v.End]))
		}
		m.vans = append(m.vans, v)
		m.meanLimit += float64(max(v.limit-v.worked, 1)) / float64(len(m.Vehicles))
	}
}

// addDepot adds a source or a sink, and returns its site.
func (m *model) addDepot(place int, bikes, ceiling int32) int32 {
	m.stocked = m.stocked || ceiling > 0
	m.places = append(m.places, place)
	m.sites = append(m.sites, site{
		stock: stock{level: bikes}, bikes: bikes, high: ceiling, usable: ceiling, ceiling: ceiling,
		maxVisits: math.MaxInt32, firstVisit: none, unservedSlot: none,
	})
	return int32(len(m.sites) - 1)
}

// usefulRoom is more room than any van could fill, so that an unlimited one has a capacity like any other.
func (m *model) usefulRoom() int32 {
	var room plan.Load
	if m.Circuit && m.StartLoad != nil {
		room = *m.StartLoad
	}
	for _, v := range m.Vehicles {
		if v.Underway != nil {
			room += v.Underway.Bikes + v.Underway.Broken
		}
	}
	for _, s := range m.Stations {
		room += 2*max(s.Bikes, s.Usable) + s.Broken
	}
	return count(room)
}

// emptyRoutes returns the plan in which no van makes a visit.
func (m *model) emptyRoutes() [][]stop {
	var load int32
	if m.Circuit && m.StartLoad != nil {
		load = count(*m.StartLoad)
	}
	routes := make([][]stop, len(m.vans))
	for i, v := range m.vans {
		routes[i] = []stop{
			{site: v.source, id: none, load: load + v.startLoad, brokenLoad: v.startBroken},
			{site: v.sink, id: none, change: -v.startLoad, load: load, brokenLoad: v.startBroken},
		}
		routes[i][1].leg = m.leg(v.source, v.sink)
	}
	return routes
}

// visitTime is how long a visit takes that handles so many bikes.
func (m *model) visitTime(bikes int32) int64 {
	return int64(eval.BikeService(m.Rebalance, 1, plan.Load(bikes)))
}

func (m *model) isStation(site int32) bool { return int(site) < len(m.Stations) }

// mayCall reports whether the route's van may call at the site.
func (m *model) mayCall(route, site int32) bool {
	return m.Allowed == nil || !m.isStation(site) || m.Allowed[site].Allows(m.vans[route].Group)
}

// leg is the driving time between two sites.
func (m *model) leg(from, to int32) int64 {
	if m.matrix != nil {
		return int64(m.matrix[int(from)*len(m.places)+int(to)])
	}
	return m.askLeg(from, to)
}

// legAlong is the drive between two sites that follow each other in the given direction along a route.
func (m *model) legAlong(dir, a, b int32) int64 {
	if dir < 0 {
		a, b = b, a
	}
	return m.leg(a, b)
}

// askLeg makes the way from depot to depot free, since only a van that stays at home has it.
func (m *model) askLeg(from, to int32) int64 {
	if !m.isStation(from) && !m.isStation(to) && !m.sites[from].underway {
		return 0
	}
	return int64(m.Travel.Leg(m.places[from], m.places[to]).Duration)
}

func (m *model) tabulate() {
	n := int32(len(m.places))
	if n > matrixSites {
		return
	}
	matrix := make([]int32, 0, n*n)
	for from := range n {
		for to := range n {
			leg := m.askLeg(from, to)
			if leg > math.MaxInt32 {
				return
			}
			matrix = append(matrix, int32(leg))
		}
	}
	m.matrix = matrix
}

// longestTask bounds the working time that one more unit of work could add to a plan.
func (m *model) longestTask() float64 {
	var trip, rest int64
	for i := range int32(len(m.Stations)) {
		v := &m.vans[int(i)%len(m.vans)]
		if both := m.leg(v.source, i) + m.leg(i, v.sink); both < plan.NoRoad || m.Complete {
			trip = max(trip, both)
		}
	}
	for _, v := range m.vans {
		if m.windows || v.Break.Length > 0 {
			rest = max(rest, min(v.limit, plan.NoRoad))
		}
	}
	return 16 * float64(1+trip+rest+int64(eval.BikeService(m.Rebalance, 1, 1+m.MinMove)))
}

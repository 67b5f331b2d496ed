package rebalance

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

const (
	// mostBikes bounds every count, so that sums of two fit 32 bits.
	mostBikes = 1 << 29
	// matrixSites is the most sites whose legs are tabulated; more are asked for when needed.
	matrixSites = 1000
	none        = -1
)

// model is a problem in the form that the search reads. Threads share it.
//
// Its sites are the problem's stations, then a source for each place where vans
// start and a sink for each where they end. Loading at a depot is thus a visit like any other.
type model struct {
	*plan.Rebalance
	sites  []site // before the night
	places []int  // by site
	vans   []van
	near   [][]neighbour // by site: the site itself if it is a station, then other stations, nearest first
	// wide lists, by site, a sample of the stations in a far larger circle than near.
	wide   [][]int32
	matrix []int32
	style

	// work is the weight of all the work there is, absence what an unvisited required station adds to it.
	work, absence int64
	// topWeight is the most that one bike outside a band weighs, and topWorth a time longer than any unit of work takes.
	topWeight int64
	// meanLimit is the working time that a van has on average, and at least 1.
	meanLimit float64
	// spacing is the median leg from a station to its nearest neighbour, and at least 1.
	spacing   float64
	topWorth  float64
	symmetric bool
	// windows is set if any station has opening hours, broken if any has broken bikes,
	// and stocked if any depot lends or takes bikes.
	windows, broken, stocked bool
	// rotates is set for a circuit that is the same wherever it is taken to begin.
	rotates bool
}

type van struct {
	*plan.Vehicle
	source, sink int32
	capacity     int32
	// limit is the most working time that the van has.
	limit int64
}

type neighbour struct {
	site int32
	leg  int64 // the shorter of the two ways
}

func newModel(p *plan.Rebalance) *model {
	m := &model{Rebalance: p, topWeight: 1}
	m.addStations()
	m.addVans()
	m.symmetric = near.Symmetric(p.Travel, m.places)
	m.tabulate()
	m.findNeighbours()
	m.findLandmarks()
	m.spacing = m.medianGap()
	m.topWorth = m.longestTask()
	m.rotates = p.Circuit && p.StartLoad == nil && !p.Preemption && !m.windows && !m.broken &&
		p.TimePerBike == 0 && p.Vehicles[0].Break.Length == 0
	m.style = m.chooseStyle()
	return m
}

func count(n plan.Load) int32 { return int32(min(n, mostBikes)) }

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
			ceiling: count(max(s.Usable, s.Bikes)), least: count(m.LeastMove(i)), mostVisits: math.MaxInt32,
			weight: s.Priority, edge: s.Priority * m.EdgePenalty, required: m.VisitAll || m.Circuit && i == 0,
			first: none, listed: none,
		}
		if m.MaxVisits > 0 {
			st.mostVisits = int32(min(m.MaxVisits, math.MaxInt32))
		}
		if m.Complete { // one bike outside a band then outweighs all the broken ones
			st.weight, st.edge = broken+1, 0
		}
		m.windows = m.windows || s.Open.Open > -plan.Unlimited || s.Open.Close < plan.Unlimited
		m.topWeight = max(m.topWeight, st.weight)
		m.work += st.shortfall(st.level) + int64(st.broken)
		m.sites, m.places = append(m.sites, st), append(m.places, s.Place)
	}
	m.absence = m.work + 1
	for i := range m.sites {
		if m.sites[i].required {
			m.work += m.absence
		}
	}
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
			known[place] = int32(len(m.sites))
			m.stocked = m.stocked || ceiling > 0
			m.places = append(m.places, place)
			m.sites = append(m.sites, site{
				stock: stock{level: bikes}, bikes: bikes, high: ceiling, usable: ceiling, ceiling: ceiling,
				mostVisits: math.MaxInt32, first: none, listed: none,
			})
		}
		return known[place]
	}
	useful := m.usefulRoom()
	for i := range m.Vehicles {
		v := van{Vehicle: &m.Vehicles[i]}
		v.capacity, v.limit = count(plan.Load(v.Capacity.Room)), int64(v.Shift.Close-v.Shift.Open)
		v.capacity = min(v.capacity, useful)
		if v.MaxDuration > 0 {
			v.limit = min(v.limit, int64(v.MaxDuration))
		}
		if !m.Circuit {
			v.source = depot(sources, v.Start, count(spare[v.Start]), count(spare[v.Start]))
			v.sink = depot(sinks, v.End, 0, count(room[v.End]))
		}
		m.vans = append(m.vans, v)
		m.meanLimit += float64(max(v.limit, 1)) / float64(len(m.Vehicles))
	}
}

// usefulRoom is more room than any van could fill, so that an unlimited one has a capacity like any other.
func (m *model) usefulRoom() int32 {
	var room plan.Load
	if m.Circuit && m.StartLoad != nil {
		room = *m.StartLoad
	}
	for _, s := range m.Stations {
		room += 2*max(s.Bikes, s.Usable) + s.Broken
	}
	return count(room)
}

func (m *model) isStation(site int32) bool { return int(site) < len(m.Stations) }

// leg is the driving time between two sites.
func (m *model) leg(from, to int32) int64 {
	if m.matrix != nil {
		return int64(m.matrix[int(from)*len(m.places)+int(to)])
	}
	return m.askLeg(from, to)
}

// askLeg makes the way from depot to depot free: only a van that stays at home has it.
func (m *model) askLeg(from, to int32) int64 {
	if !m.isStation(from) && !m.isStation(to) {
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

func (m *model) findNeighbours() {
	width := 24
	if len(m.places) <= matrixSites {
		width = 48
	}
	m.near = make([][]neighbour, len(m.places))
	all := make([]neighbour, 0, len(m.places)*(width+1))
	for i, list := range near.Lists(m.Travel, m.places, width) {
		from, begin := int32(i), len(all)
		if m.isStation(from) {
			all = append(all, neighbour{site: from})
		}
		for _, to := range list {
			if !m.isStation(to) {
				continue
			}
			leg := m.leg(from, to)
			if !m.symmetric {
				leg = min(leg, m.leg(to, from))
			}
			all = append(all, neighbour{to, leg})
		}
		m.near[i] = all[begin:]
		slices.SortStableFunc(m.near[i], func(a, b neighbour) int { return int(a.leg - b.leg) })
	}
}

// findLandmarks takes a few stations, spread among the rest, and gives each site the neighbours of one near it.
func (m *model) findLandmarks() {
	const spacing, width = 8, 64
	var landmarks []int32
	var places []int
	nearest := slices.Repeat([]int{none}, len(m.sites))
	for station := range int32(len(m.Stations)) {
		if nearest[station] != none {
			continue
		}
		list := m.near[station]
		for _, n := range list[:min(len(list), 2*spacing)] {
			nearest[n.site] = len(landmarks)
		}
		landmarks, places = append(landmarks, station), append(places, m.places[station])
	}
	lists := near.Lists(m.Travel, places, width)
	for i, list := range lists {
		for j, other := range list {
			list[j] = landmarks[other]
		}
		lists[i] = append(list, landmarks[i])
	}
	m.wide = make([][]int32, len(m.sites))
	for site, landmark := range nearest {
		if landmark == none {
			m.wide[site] = landmarks
		} else {
			m.wide[site] = lists[landmark]
		}
	}
}

func (m *model) medianGap() float64 {
	gaps := []int64{1}
	for _, list := range m.near[:len(m.Stations)] {
		if len(list) > 1 && list[1].leg < plan.NoRoad {
			gaps = append(gaps, list[1].leg)
		}
	}
	slices.Sort(gaps)
	return max(float64(gaps[len(gaps)/2]), 1)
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
	return 16 * float64(1+trip+rest+int64(m.StopTime+m.TimePerBike*(1+plan.Duration(m.MinMove))))
}

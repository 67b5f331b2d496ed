package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

func (m *Model) addJob(load Load) {
	job := Job{
		First: int32(len(m.Nodes)), Source: m.sourceFor(load), Units: 1,
		Worth: m.worthOf(load.Lines), allowed: m.allowedFor(load.Lines), Lines: load.Lines,
	}
	if load.Divisible {
		job.Units = m.line(load.Lines[0]).Quantity
	}
	job.ready = -plan.Unlimited
	// quantity counts the problem's units in one of the job's.
	var quantity plan.Load
	for _, ref := range load.Lines {
		line := m.line(ref)
		each := line.Quantity / job.Units
		size := line.Unit.Times(each)
		job.Size, quantity = saturate(job.Size.Plus(size)), min(quantity+each, plan.Unlimited)
		if line.From == plan.OnBoard {
			continue
		}
		window, handling := m.windowAt(line.From, line.Window), m.handlingAt(line.From, each, job.Units)
		if job.Source != None {
			job.ready, job.loading = max(job.ready, int64(window.Open)), min(job.loading+handling, plan.Unlimited)
			continue
		}
		pickup := m.nodeFor(line.From, window, job.First)
		pickup.change, pickup.lines = saturate(pickup.change.Plus(size)), append(pickup.lines, ref)
		pickup.handling = min(pickup.handling+handling, plan.Unlimited)
	}
	r := &m.Problem.Requests[load.Lines[0].Request]
	job.Drop = int32(len(m.Nodes))
	drop := m.nodeFor(r.To, m.windowAt(r.To, r.Window), job.Drop)
	drop.Source, drop.change, drop.lines = job.Source, job.Size.Times(-1), load.Lines
	drop.handling = m.handlingAt(r.To, quantity, job.Units)
	job.Origin = int32(m.Stops)
	if from := m.line(load.Lines[0]).From; from != plan.OnBoard {
		job.Origin = m.stopAt[from]
		if job.Drop-job.First < 2 {
			job.directDist, job.directDrive = m.Leg(job.Origin, drop.Site)
		}
	}
	m.Jobs = append(m.Jobs, job)
}

// handlingAt returns the time to handle a quantity, cut so that it can be multiplied by the units without overflow.
func (m *Model) handlingAt(place int, quantity, units plan.Load) int64 {
	return min(int64(eval.Handling(&m.Problem.Sites[place], quantity)), 64*plan.Unlimited/int64(units))
}

// sourceFor returns the source that all the load's lines come from, or None.
func (m *Model) sourceFor(load Load) int32 {
	first := m.line(load.Lines[0])
	if first.From == plan.OnBoard {
		return AtStart
	}
	from := m.sourceOf(first)
	at := slices.Index(m.sources[AtStart+1:], from)
	if at < 0 ||
		slices.ContainsFunc(load.Lines[1:], func(ref LineRef) bool { return m.sourceOf(m.line(ref)) != from }) {
		return None
	}
	return int32(AtStart + 1 + at)
}

// allowedFor returns the groups that may carry all the lines.
func (m *Model) allowedFor(lines []LineRef) plan.Groups {
	var allowed plan.Groups
	for _, v := range m.groups {
		if m.mayCarry(v, lines) {
			continue
		}
		if allowed == nil {
			last := slices.MaxFunc(m.groups, func(a, b *plan.Vehicle) int { return a.Group - b.Group })
			allowed = slices.Repeat(plan.Groups{true}, last.Group+1)
		}
		allowed[v.Group] = false
	}
	return allowed
}

// nodeFor returns the node, from first on, that has the place and window. It adds one to the next job if need be.
func (m *Model) nodeFor(place int, window plan.Window, first int32) *Node {
	site := m.stopAt[place]
	for i := int(first); i < len(m.Nodes); i++ {
		if n := &m.Nodes[i]; n.Site == site && n.window == window {
			return n
		}
	}
	index := m.addNode(site, window, m.Problem.Sites[place].Service, None)
	m.Nodes[index].Job, m.NodesAt[site] = int32(len(m.Jobs)), append(m.NodesAt[site], index)
	return &m.Nodes[index]
}

func (m *Model) addNode(site int32, window plan.Window, service plan.Duration, source int32) int32 {
	m.Nodes = append(m.Nodes, Node{
		Job: None, Site: site, Source: source, service: int64(service),
		window: window, Open: int64(window.Open), Close: int64(window.Close),
	})
	return int32(len(m.Nodes) - 1)
}

// addLoadings adds a node for each warehouse. A visit to it opens when its goods are ready.
func (m *Model) addLoadings() {
	m.loadings = slices.Repeat([]int32{None}, len(m.sources))
	for index := int32(AtStart + 1); int(index) < len(m.sources); index++ {
		from := m.sources[index]
		window := plan.Window{Open: -plan.Unlimited, Close: from.deadline}
		m.loadings[index] = m.addNode(m.stopAt[from.place], window, m.Problem.Sites[from.place].Service, index)
	}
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

package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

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

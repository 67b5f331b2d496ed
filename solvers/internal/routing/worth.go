package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// value sets what each request is worth. Goods on a vehicle under way must
// be delivered, so each of their units is worth more than all other requests together.
func (n *Network) value() {
	p := n.Problem
	others, carried := 1.0, 0.0
	for i := range p.Requests {
		others += float64(max(p.Requests[i].Priority, 1))
		if n.carrier[i] != None {
			carried += float64(p.Requests[i].Quantity())
		}
	}
	// The worth of priority 1 is a multiple of every small number, so that equal shares of requests tie exactly.
	n.WorthOfPriority = min(720720*4096, (1<<61)/(others*(1+carried)))
	n.unitWorth = make([]float64, len(p.Requests))
	for i := range p.Requests {
		r := &p.Requests[i]
		priority := r.Priority
		if p.Complete {
			priority = max(priority, 1)
		}
		n.unitWorth[i] = n.WorthOfPriority * float64(priority) / float64(r.Quantity())
		if n.carrier[i] != None {
			n.unitWorth[i] = n.WorthOfPriority * others
		}
	}
}

// worthOf returns what missing the lines adds to Score.Missed. It is at least
// 2 for each separate load, so that a part of even the least is worth something.
func (n *Network) worthOf(lines []LineRef) int64 {
	var worth int64
	for _, load := range n.SeparateLines(lines) {
		var units plan.Load
		for _, ref := range load.Lines {
			units += n.line(ref).Quantity
		}
		worth += max(int64(math.Round(n.unitWorth[load.Lines[0].Request]*float64(units))), 2)
	}
	return worth
}

// worthOf returns the worth of so many of the job's units.
func (j *Job) worthOf(units plan.Load) int64 {
	switch units {
	case 0:
		return 0
	case j.Units:
		return j.Worth
	}
	// A part is never worth nothing, nor as much as the whole.
	return max(min(int64(math.Round(float64(j.Worth)*float64(units)/float64(j.Units))), j.Worth-1), 1)
}

// WorthLeft returns the worth of all the work that the routes leave undone.
func (m *Model) WorthLeft(routes []Route) int64 {
	carried := make([]plan.Load, len(m.Jobs))
	for i := range routes {
		m.eachDelivery(&routes[i], func(job int32, units plan.Load) { carried[job] += units })
	}
	var worth int64
	for job, units := range carried {
		worth += m.Jobs[job].worthOf(m.Jobs[job].Units - units)
	}
	return worth
}

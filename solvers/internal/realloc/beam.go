package realloc

import (
	"math"
	"math/bits"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// partial is a choice of columns for the points so far.
type partial struct {
	covered uint64
	// cost is the columns' own. reducedCost takes off what the duals pay for their nodes,
	// and adds the current route's rules. rank adds the lookahead for the other nodes.
	cost, reducedCost, rank float64
	// load, time and distance are what the columns add to the current route.
	load           plan.Size
	time, distance float64
	// last indexes the latest link of the choice.
	last int32
}

type link struct {
	column  *column
	earlier int32
}

// beamSearch solves the model in whole numbers, heuristically, by a beam search
// that passes the points in order. It keeps every rule exactly, whether the LP has
// it or not. The duals make choices that cover different nodes comparable.
type beamSearch struct {
	*model
	duals   []float64
	byPoint [][]*column
	// lookahead holds, for each point and node, the node's least share of a reduced cost from that point on.
	lookahead  [][maxExtracted]float64
	beam, next []partial
	slot       map[uint64]int32
	links      []link
	// cutoff is a rank that the next beam is known not to need.
	cutoff float64
}

// searchBeam returns a solution that is cheaper than the present one, or else the present one.
func (m *model) searchBeam(duals []float64) choice {
	r := beamSearch{model: m, duals: duals, beam: []partial{{last: -1}}, slot: map[uint64]int32{}}
	r.arrange()
	for _, route := range m.rest {
		for point := route.first; point < route.end; point++ {
			r.pass(point, &route)
		}
	}
	best := m.present
	for _, p := range r.beam {
		var columns []*column
		for _, c := range r.byPoint[len(m.points)] {
			if c.nodes&p.covered == 0 {
				p.covered, p.cost, columns = p.covered|c.nodes, p.cost+c.extra.cost, append(columns, c)
			}
		}
		if p.covered == m.all() && p.cost < best.cost-tolerance {
			for at := p.last; at >= 0; at = r.links[at].earlier {
				columns = append(columns, r.links[at].column)
			}
			best = choice{columns, p.cost}
		}
	}
	return best
}

func (m *model) all() uint64 { return 1<<len(m.out) - 1 }

// paid returns the sum of the nodes' duals.
func (*model) paid(duals []float64, nodes uint64) (sum float64) {
	for i := range relax.Members(nodes) {
		sum += duals[i]
	}
	return sum
}

func (r *beamSearch) arrange() {
	r.byPoint, r.lookahead = make([][]*column, len(r.points)+1), make([][maxExtracted]float64, len(r.points)+1)
	for _, c := range r.columns {
		r.byPoint[c.point] = append(r.byPoint[c.point], c)
	}
	var least [maxExtracted]float64
	for i := range least {
		least[i] = math.Inf(1)
	}
	for point := len(r.points); point >= 0; point-- {
		for _, c := range r.byPoint[point] {
			reduced := c.reducedCost
			if point < len(r.points) {
				reduced -= r.duals[len(r.out)+point]
			}
			for i := range relax.Members(c.nodes) {
				least[i] = min(least[i], max(reduced, 0)/float64(bits.OnesCount64(c.nodes)))
			}
		}
		r.lookahead[point] = least
	}
}

// pass gives each choice in the beam one of the point's columns, or none.
func (r *beamSearch) pass(point int, route *restricted) {
	at := &r.points[point]
	r.next, r.cutoff = r.next[:0], math.Inf(1)
	clear(r.slot)
	for _, p := range r.beam {
		if at.opensTrip {
			p.load = plan.Size{}
		}
		if !p.load.Fits(at.least) {
			continue
		}
		r.offer(p, nil, point, route)
		for _, c := range r.byPoint[point] {
			if c.nodes&p.covered != 0 || c.needs&^p.covered != 0 || p.reducedCost+c.reducedCost >= r.cutoff ||
				!p.load.Plus(c.peak).Fits(at.room) {
				continue
			}
			r.offer(partial{
				covered: p.covered | c.nodes, cost: p.cost + c.extra.cost, reducedCost: p.reducedCost + c.reducedCost,
				last: p.last,
				load: p.load.Plus(c.net), time: p.time + c.extra.time, distance: p.distance + c.extra.distance,
			}, c, point, route)
		}
	}
	r.trim()
	r.beam, r.next = r.next, r.beam
}

// offer puts a choice, whose latest column is c or none,
// in the next beam unless that has a better one for the same nodes and load.
func (r *beamSearch) offer(p partial, c *column, point int, route *restricted) {
	if point == route.end-1 {
		if !r.closes(&p, c != nil, route) {
			return
		}
		p.cost += r.excessPenalty * r.excess(route, p.load)
		p = partial{covered: p.covered, cost: p.cost, reducedCost: p.cost - r.paid(r.duals, p.covered), last: p.last}
	}
	p.rank = p.reducedCost
	for i := range relax.Members(r.all() &^ p.covered) {
		p.rank += r.lookahead[point+1][i]
	}
	if p.rank >= r.cutoff {
		return
	}
	slot, known := r.slot[p.key()]
	if known && r.next[slot].rank <= p.rank {
		return
	}
	if c != nil {
		p.last, r.links = int32(len(r.links)), append(r.links, link{c, p.last})
	}
	if known {
		r.next[slot] = p
		return
	}
	r.slot[p.key()], r.next = int32(len(r.next)), append(r.next, p)
	if len(r.next) == 3*r.params.beamWidth {
		r.trim()
	}
}

func (p *partial) key() uint64 { return p.covered ^ uint64(p.load.Room)*0x9e3779b97f4a7c15 }

// closes reports whether the route may end with this choice, and the later ones still have room for the rest.
// filled says that its last point has a column, which is not linked yet.
func (r *beamSearch) closes(p *partial, filled bool, route *restricted) bool {
	if route.needsWork && (p.last < 0 || r.links[p.last].column.point < route.first) && !filled {
		return false
	}
	var left int64
	for i := range relax.Members(r.all() &^ p.covered) {
		if r.out[i].before&p.covered != 0 {
			return false
		}
		left += r.out[i].change.Room
	}
	return totals{time: p.time, distance: p.distance}.within(route.spare) &&
		(!r.soft || left <= route.laterRoom+r.waitingRoom)
}

// trim cuts the next beam to its width.
func (r *beamSearch) trim() {
	if len(r.next) <= r.params.beamWidth {
		return
	}
	ranks := make([]float64, len(r.next))
	for i := range r.next {
		ranks[i] = r.next[i].rank
	}
	slices.Sort(ranks)
	r.cutoff = ranks[r.params.beamWidth]
	r.next = slices.DeleteFunc(r.next, func(p partial) bool { return p.rank >= r.cutoff })
	clear(r.slot)
	for i := range r.next {
		r.slot[r.next[i].key()] = int32(i)
	}
}

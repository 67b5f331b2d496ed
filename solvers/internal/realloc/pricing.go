package realloc

import (
	"cmp"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// maxSequence is the most nodes in a sequence that pricing grows.
const maxSequence = 8

// candidate is a sequence with its reduced cost at the point being priced.
type candidate struct {
	reduced float64
	nodes   uint64
	net     plan.Size
	length  int
	order   [maxSequence]uint8
}

// pricer finds sequences of low reduced cost, one point after another. The cost
// is truncated, as in Montero et al.: it leaves out the duals of conflicts, and
// counts a sequence's peak load as the sum of its pickups.
type pricer struct {
	*model
	// pool holds sequences that are tried at every point.
	pool [][]uint8
	// between holds the arcs among the extracted nodes by group, and ends those to and from each point.
	between map[int][][]totals
	ends    [][][2]totals

	// weights is the arcs' reduced costs at the point, each with the price of the
	// node that it leads to. Its last row and column stand for the point's ends.
	weights                [maxExtracted + 1][maxExtracted + 1]float64
	beam, next, candidates []candidate
}

func newPricer(m *model) *pricer {
	p := &pricer{model: m, between: map[int][][]totals{}}
	for _, o := range m.out {
		if o.before != 0 { // a request by itself may be longer than pricing grows
			var whole []uint8
			for i := range relax.Members(o.request) {
				whole = append(whole, uint8(i))
			}
			p.pool = append(p.pool, whole)
		}
	}
	for point, at := range m.points {
		p.poolParts(at.pivot)
		v := m.vehicleAt(point)
		ends := make([][2]totals, len(m.out))
		for i, o := range m.out {
			ends[i] = [2]totals{m.noisyArc(v, at.from, o.id), m.noisyArc(v, o.id, at.to)}
		}
		p.ends = append(p.ends, ends)
		for i := len(p.between[v.Group]); i < len(m.out); i++ {
			row := make([]totals, len(m.out))
			for k, o := range m.out {
				row[k] = m.noisyArc(v, m.out[i].id, o.id)
			}
			p.between[v.Group] = append(p.between[v.Group], row)
		}
	}
	return p
}

// poolParts pools every beginning and end of a basic sequence. Goods on board can also be delivered backwards.
func (p *pricer) poolParts(basic []uint8) {
	backwards := slices.Clone(basic)
	slices.Reverse(backwards)
	for length := 2; length <= len(basic); length++ {
		p.pool = append(p.pool, basic[:length], basic[len(basic)-length:])
		if p.onBoard {
			p.pool = append(p.pool, backwards[:length], backwards[len(basic)-length:])
		}
	}
}

// price returns new columns whose reduced cost is below the threshold, up to
// each for a point.
func (p *pricer) price(duals []float64, threshold float64, each int) []*column {
	type offer struct {
		reduced  float64
		sequence []uint8
	}
	var columns []*column
	var offers []offer
	for point, at := range p.points {
		offers = offers[:0]
		base := p.weigh(point, duals)
		p.beam = append(p.beam[:0], candidate{reduced: base + p.weights[len(p.out)][len(p.out)]})
		p.candidates = p.candidates[:0]
		for length, before := 0, math.Inf(1); length < p.params.sequenceLength; length++ {
			// Sequences that cost much and ever more are not grown further.
			p.grow(point)
			if len(p.beam) == 0 || p.beam[0].reduced > max(before, threshold) {
				break
			}
			p.candidates, before = append(p.candidates, p.beam...), p.beam[0].reduced
		}
		for i := range p.candidates {
			if d := &p.candidates[i]; d.reduced < threshold {
				offers = append(offers, offer{d.reduced, d.order[:d.length]})
			}
		}
		for _, sequence := range p.pool {
			if reduced := base + p.along(sequence); reduced < threshold {
				offers = append(offers, offer{reduced, sequence})
			}
		}
		slices.SortFunc(offers, func(a, b offer) int { return cmp.Compare(a.reduced, b.reduced) })
		r, limit := &p.rest[at.route], len(columns)+each
		var taken []uint64
		for i := 0; i < len(offers) && len(columns) < limit; i++ {
			var nodes uint64
			for _, index := range offers[i].sequence {
				nodes |= 1 << index
			}
			if nodes&^r.allowed != 0 || slices.Contains(taken, nodes) {
				continue
			}
			taken = append(taken, nodes)
			c := p.newColumn(point, offers[i].sequence)
			if c != nil && c.peak.Fits(at.room) && c.extra.within(r.spare) {
				columns = append(columns, c)
			}
		}
	}
	return columns
}

// weigh sets the weights for a point, and returns the part of a reduced cost that is the point's own.
func (p *pricer) weigh(point int, duals []float64) float64 {
	var (
		prices [maxExtracted]float64
		rate   totals
		own    float64
	)
	copy(prices[:], duals[:len(p.out)])
	for index, dual := range duals[p.firstRule():] {
		switch r := &p.rules[index]; {
		case dual == 0 || point < r.first || point >= r.end || r.kind == conflictRule:
		case r.kind == workRule:
			own += dual
		case r.kind == timeRule:
			rate.time -= dual / r.scale
		case r.kind == distanceRule:
			rate.distance -= dual / r.scale
		default:
			for i, o := range p.out {
				alone := column{point: point, nodes: 1 << i, net: o.change}
				if o.before == 0 {
					alone.peak = o.change
				}
				prices[i] += dual * r.weight(&alone)
			}
		}
	}
	weigh := func(w totals) float64 { return w.cost + rate.time*w.time + rate.distance*w.distance }
	v, at, end := p.vehicleAt(point), &p.points[point], len(p.out)
	for i, row := range p.between[v.Group] {
		for k, w := range row {
			p.weights[i][k] = weigh(w) - prices[k]
		}
		p.weights[end][i], p.weights[i][end] = weigh(p.ends[point][i][0])-prices[i], weigh(p.ends[point][i][1])
	}
	p.weights[end][end] = weigh(p.noisyArc(v, at.from, at.to))
	return own - p.weights[end][end] - duals[len(p.out)+point]
}

func (p *pricer) along(sequence []uint8) (sum float64) {
	from := uint8(len(p.out))
	for _, to := range sequence {
		sum, from = sum+p.weights[from][to], to
	}
	return sum + p.weights[from][len(p.out)]
}

// grow replaces the beam by the best sequences that have one more node, in any position.
func (p *pricer) grow(point int) {
	at := &p.points[point]
	p.next = p.next[:0]
	for b := range p.beam {
		d := &p.beam[b]
		for i := range relax.Members(p.rest[at.route].allowed &^ d.nodes) {
			position, rise := p.cheapest(d, i)
			width := p.params.pricingWidth
			if position < 0 || len(p.next) == width && d.reduced+rise >= p.next[width-1].reduced {
				continue
			}
			longer := candidate{
				reduced: d.reduced + rise, nodes: d.nodes | 1<<i, net: d.net.Plus(p.out[i].change),
				length: d.length + 1, order: d.order,
			}
			copy(longer.order[position+1:], d.order[position:])
			longer.order[position] = uint8(i)
			if longer.net.Fits(at.room) {
				p.admit(longer)
			}
		}
	}
	p.beam, p.next = p.next, p.beam
}

// cheapest returns the best position for node i that keeps pickups before their deliveries, and the rise in cost.
func (p *pricer) cheapest(d *candidate, i int) (position int, rise float64) {
	o, from := &p.out[i], len(p.out)
	position = -1
	for at, ahead := 0, d.nodes; ; at++ {
		to := len(p.out)
		if at < d.length {
			to = int(d.order[at])
		}
		r := p.weights[from][i] + p.weights[i][to] - p.weights[from][to]
		if ahead&o.before == 0 && (position < 0 || r < rise) {
			position, rise = at, r
		}
		if at == d.length || o.after>>to&1 != 0 {
			return position, rise
		}
		from, ahead = to, ahead&^(1<<to)
	}
}

// admit keeps p.next sorted, within the beam's width, and with one order of any set of nodes.
func (p *pricer) admit(d candidate) {
	if same := slices.IndexFunc(p.next, func(o candidate) bool { return o.nodes == d.nodes }); same >= 0 {
		if p.next[same].reduced <= d.reduced {
			return
		}
		p.next = slices.Delete(p.next, same, same+1)
	}
	at := len(p.next)
	for at > 0 && p.next[at-1].reduced > d.reduced {
		at--
	}
	p.next = slices.Insert(p.next, at, d)
	p.next = p.next[:min(len(p.next), p.params.pricingWidth)]
}

// arrangements returns every sequence of two or more of the first count nodes.
func arrangements(count int) [][]uint8 {
	all := [][]uint8{nil}
	for i := 0; i < len(all); i++ {
		for next := range uint8(count) {
			if !slices.Contains(all[i], next) {
				all = append(all, append(slices.Clip(all[i]), next))
			}
		}
	}
	return all[1+count:]
}

package shortfall

import (
	"context"
	"math"
)

// shortlistLength is the number of arcs into a node that the ascent looks at between passes.
const shortlistLength = 6

// potentials gives each node two potentials, in seconds: for a van that is empty and
// for one that is full, with those of other loads in between. The potentials
// cancel out round any tour, so a leg may count as its time plus the potential
// it starts from less the one it ends at. A visit's charge is the least such time
// into its node, and a bike's charge is what it adds to the potential there.
//
// So the charges learn what nearest neighbours miss: that a van must also leave,
// and that bikes must be carried from districts with too many to those with too few.
type potentials struct {
	*relaxation
	// legs[to*nodes+from] is a leg's time, rounded down to what fits.
	legs   []uint16
	nodes  int
	byLoad [2]loadPotentials
}

// loadPotentials is the potentials for one load, and the state of their ascent.
type loadPotentials struct {
	// momentum and meanSquare are running means of gradient and of its square.
	potential, gradient, momentum, meanSquare []float64
	// cheapestIn lists for each node the nodes from which it was cheapest to come.
	cheapestIn [][shortlistLength]inArc
}

type inArc struct {
	from int32
	time float32
}

const empty, full = 0, 1

// fittedCharges fits potentials by subgradient ascent, starting from the prices that suit flat charges.
func (r *relaxation) fittedCharges(ctx context.Context, at prices) (charges, bool) {
	p := &potentials{relaxation: r, nodes: r.hub + 1}
	p.legs = make([]uint16, p.nodes*p.nodes)
	for to := range p.nodes {
		if ctx.Err() != nil {
			return charges{}, false
		}
		for from := range p.nodes {
			if from != to {
				p.legs[to*p.nodes+from] = uint16(min(r.leg(from, to), math.MaxUint16))
			}
		}
	}
	for i := range p.byLoad {
		p.byLoad[i] = loadPotentials{
			potential: make([]float64, p.nodes), gradient: make([]float64, p.nodes), momentum: make([]float64, p.nodes),
			meanSquare: make([]float64, p.nodes), cheapestIn: make([][shortlistLength]inArc, p.nodes),
		}
	}
	p.shortlist()
	flat := p.charges()
	typical := 0.0
	for _, charge := range flat.visit {
		typical += charge / float64(p.nodes)
	}
	for pass := range params.passes {
		for step := range params.stepsPerPass {
			left := 1 - float64(pass*params.stepsPerPass+step)/float64(params.passes*params.stepsPerPass)
			at = p.ascend(at, typical*(params.firstStep*left*left+params.lastStep))
		}
		if ctx.Err() != nil {
			return charges{}, false
		}
		p.shortlist()
	}
	for range params.repairs {
		if !p.repair() {
			break
		}
	}
	return blend(flat, p.charges(), r.hub), true
}

// shortlist looks at every leg. Until a potential changes, the lists then hold the cheapest ways in.
func (p *potentials) shortlist() {
	for _, s := range p.byLoad {
		for to := range p.nodes {
			var costs [shortlistLength]float64
			for k := range costs {
				costs[k], s.cheapestIn[to][k] = math.Inf(1), inArc{time: math.MaxFloat32}
			}
			for from, time := range p.legs[to*p.nodes : (to+1)*p.nodes] {
				cost := float64(time) + s.potential[from]
				if cost >= costs[shortlistLength-1] || from == to {
					continue
				}
				k := shortlistLength - 1
				for ; k > 0 && costs[k-1] > cost; k-- {
					costs[k], s.cheapestIn[to][k] = costs[k-1], s.cheapestIn[to][k-1]
				}
				costs[k], s.cheapestIn[to][k] = cost, inArc{int32(from), float32(time)}
			}
		}
	}
}

// repair lowers each station whose visit charge is negative, which may leave
// smaller negative charges at its neighbours. It reports whether there was any.
func (p *potentials) repair() (lowered bool) {
	const sweeps, margin = 8, 0.01
	for range sweeps {
		for node := range p.hub {
			if charge, load, _ := p.cheapestEntry(node); charge < 0 {
				p.byLoad[load].potential[node] += charge - margin
				lowered = true
			}
		}
	}
	if lowered {
		p.shortlist()
	}
	return lowered
}

// cheapestEntry returns the charge of a visit by the shortlists, and the way in that sets it.
func (p *potentials) cheapestEntry(to int) (charge float64, load int, from int32) {
	charge = math.Inf(1)
	for i := range p.byLoad {
		s := &p.byLoad[i]
		for _, w := range &s.cheapestIn[to] {
			if cost := float64(w.time) + s.potential[w.from] - s.potential[to]; cost < charge {
				charge, load, from = cost, i, w.from
			}
		}
	}
	if to != p.hub {
		charge += p.stop
	}
	return charge, load, from
}

func (p *potentials) bikeCharge(node int) float64 {
	return (p.byLoad[full].potential[node] - p.byLoad[empty].potential[node]) / p.capacity
}

// charges is true only straight after shortlist. Its visit charges may be negative.
func (p *potentials) charges() charges {
	t := charges{visit: make([]float64, p.nodes), bike: make([]float64, p.nodes)}
	for node := range p.nodes {
		t.visit[node], _, _ = p.cheapestEntry(node)
		t.bike[node] = p.bikeCharge(node)
	}
	return t
}

// ascend takes one step of the given size in the potentials, and returns the next price of time.
func (p *potentials) ascend(at prices, size float64) prices {
	offered, asked := 0.0, 0.0
	for _, shift := range p.shifts {
		offered += shift
	}
	for node := range p.nodes {
		charge, load, from := p.cheapestEntry(node)
		c, seconds := p.hubChoice(charge, at)
		if node != p.hub {
			c, seconds = p.choose(node, charge, p.bikeCharge(node), at)
			if charge < 0 {
				c.visits += params.extraVisits
			}
		}
		asked += seconds
		p.byLoad[load].gradient[from] += c.visits
		p.byLoad[load].gradient[node] -= c.visits
		p.byLoad[empty].gradient[node] += c.change / p.capacity
		p.byLoad[full].gradient[node] -= c.change / p.capacity
	}
	for _, s := range p.byLoad {
		for node, gradient := range s.gradient {
			s.momentum[node] = 0.8*s.momentum[node] + 0.2*gradient
			s.meanSquare[node] = 0.9*s.meanSquare[node] + 0.1*gradient*gradient
			s.potential[node] += size * s.momentum[node] / math.Sqrt(1+s.meanSquare[node])
		}
		clear(s.gradient)
	}
	at.second *= 1 + params.priceStep*max(min(asked/offered-1, 1), -1)
	return at
}

// hubChoice is what the vans and depots do at the hub, in the form of a station's choice.
func (p *potentials) hubChoice(charge float64, at prices) (choice, float64) {
	c := choice{visits: float64(len(p.shifts))}
	worth := p.bikeCharge(p.hub) + at.bike/at.second
	switch {
	case worth > p.perBike:
		c.change = p.spare
	case worth < -p.perBike:
		c.change = -p.room
	}
	handling := math.Abs(c.change) * p.perBike
	if worth > 0 {
		c.change += p.onBoard
	}
	return c, c.visits*charge + handling - c.change*p.bikeCharge(p.hub)
}

// blend moves from flat towards fitted for as long as no station's visit charge
// turns negative. A mixture of true charges is true.
func blend(flat, fitted charges, stations int) charges {
	share := 1.0
	for i, charge := range fitted.visit[:stations] {
		if charge < 0 {
			share = min(share, flat.visit[i]/(flat.visit[i]-charge))
		}
	}
	for i := range fitted.visit {
		fitted.visit[i] = share*fitted.visit[i] + (1-share)*flat.visit[i]
		fitted.bike[i] *= share
	}
	return fitted
}

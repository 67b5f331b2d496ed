package shortfall

import (
	"context"
	"math"
)

const (
	// fieldLimit is the most stations for which a field is fitted: it reads every leg.
	fieldLimit = 2500
	// The fit takes passes looks at every leg, and stepsPerPass steps on a shortlist after each.
	passes, stepsPerPass = 10, 30
	// listed is the length of a shortlist.
	listed = 6
	// repairs limits the rounds spent on negative tolls.
	repairs = 4
	// idleVisits is how many needless visits the ascent lets a negative toll attract.
	idleVisits = 4
)

// field gives each node two potentials, in seconds: for a van that is empty and
// for one that is full, with those of other loads in between. The potentials
// cancel out round any tour, so a leg may be charged its time plus the potential
// it starts from less the one it ends at. A visit's toll is the least such charge
// into its node, and a bike's toll is what it adds to the potential there.
//
// So the tolls learn what nearest neighbours miss: that a van must also leave,
// and that bikes must be carried from districts with too many to those with too few.
type field struct {
	*night
	// legs[to*nodes+from] is a leg's time, rounded down to what fits.
	legs  []uint16
	nodes int
	sides [2]side
}

// side is the potentials for one load, and the state of their ascent.
type side struct {
	// momentum and swing are running means of slope and of its square.
	height, slope, momentum, swing []float64
	// ways lists for each node the nodes from which it was cheapest to come.
	ways [][listed]way
}

type way struct {
	from int32
	time float32
}

const empty, full = 0, 1

// fieldTolls fits a field by subgradient ascent, starting from the prices that suit flat tolls.
func (n *night) fieldTolls(ctx context.Context, at prices) (tolls, bool) {
	f := &field{night: n, nodes: n.hub + 1}
	f.legs = make([]uint16, f.nodes*f.nodes)
	for to := range f.nodes {
		if ctx.Err() != nil {
			return tolls{}, false
		}
		for from := range f.nodes {
			if from != to {
				f.legs[to*f.nodes+from] = uint16(min(n.leg(from, to), math.MaxUint16))
			}
		}
	}
	for i := range f.sides {
		f.sides[i] = side{
			height: make([]float64, f.nodes), slope: make([]float64, f.nodes), momentum: make([]float64, f.nodes),
			swing: make([]float64, f.nodes), ways: make([][listed]way, f.nodes),
		}
	}
	f.shortlist()
	flat := f.tolls()
	typical := 0.0
	for _, toll := range flat.visit {
		typical += toll / float64(f.nodes)
	}
	for pass := range passes {
		for step := range stepsPerPass {
			left := 1 - float64(pass*stepsPerPass+step)/(passes*stepsPerPass)
			at = f.climb(at, typical*(0.12*left*left+0.002))
		}
		if ctx.Err() != nil {
			return tolls{}, false
		}
		f.shortlist()
	}
	for range repairs {
		if !f.repair() {
			break
		}
	}
	return blend(flat, f.tolls(), n.hub), true
}

// shortlist looks at every leg. Until a height changes, the lists then hold the cheapest ways in.
func (f *field) shortlist() {
	for _, s := range f.sides {
		for to := range f.nodes {
			var costs [listed]float64
			for k := range costs {
				costs[k], s.ways[to][k] = math.Inf(1), way{time: math.MaxFloat32}
			}
			for from, time := range f.legs[to*f.nodes : (to+1)*f.nodes] {
				cost := float64(time) + s.height[from]
				if cost >= costs[listed-1] || from == to {
					continue
				}
				k := listed - 1
				for ; k > 0 && costs[k-1] > cost; k-- {
					costs[k], s.ways[to][k] = costs[k-1], s.ways[to][k-1]
				}
				costs[k], s.ways[to][k] = cost, way{int32(from), float32(time)}
			}
		}
	}
}

// repair lowers each station whose visit toll is negative, which may leave
// smaller debts at its neighbours. It reports whether there was any.
func (f *field) repair() (lowered bool) {
	const sweeps, margin = 8, 0.01
	for range sweeps {
		for node := range f.hub {
			if toll, load, _ := f.enter(node); toll < 0 {
				f.sides[load].height[node] += toll - margin
				lowered = true
			}
		}
	}
	if lowered {
		f.shortlist()
	}
	return lowered
}

// enter returns the toll of a visit by the shortlists, and the way in that sets it.
func (f *field) enter(to int) (toll float64, load int, from int32) {
	toll = math.Inf(1)
	for i := range f.sides {
		s := &f.sides[i]
		for _, w := range &s.ways[to] {
			if cost := float64(w.time) + s.height[w.from] - s.height[to]; cost < toll {
				toll, load, from = cost, i, w.from
			}
		}
	}
	if to != f.hub {
		toll += f.stop
	}
	return toll, load, from
}

func (f *field) bikeToll(node int) float64 {
	return (f.sides[full].height[node] - f.sides[empty].height[node]) / f.capacity
}

// tolls is true only straight after shortlist. Its visit tolls may be negative.
func (f *field) tolls() tolls {
	t := tolls{visit: make([]float64, f.nodes), bike: make([]float64, f.nodes)}
	for node := range f.nodes {
		t.visit[node], _, _ = f.enter(node)
		t.bike[node] = f.bikeToll(node)
	}
	return t
}

// climb takes one step of the given size in the heights, and returns the next price of time.
func (f *field) climb(at prices, size float64) prices {
	offered, asked := 0.0, 0.0
	for _, shift := range f.shifts {
		offered += shift
	}
	for node := range f.nodes {
		toll, load, from := f.enter(node)
		c, seconds := f.hubChoice(toll, at)
		if node != f.hub {
			c, seconds = f.choose(node, toll, f.bikeToll(node), at)
			if toll < 0 {
				c.visits += idleVisits
			}
		}
		asked += seconds
		f.sides[load].slope[from] += c.visits
		f.sides[load].slope[node] -= c.visits
		f.sides[empty].slope[node] += c.change / f.capacity
		f.sides[full].slope[node] -= c.change / f.capacity
	}
	for _, s := range f.sides {
		for node, slope := range s.slope {
			s.momentum[node] = 0.8*s.momentum[node] + 0.2*slope
			s.swing[node] = 0.9*s.swing[node] + 0.1*slope*slope
			s.height[node] += size * s.momentum[node] / math.Sqrt(1+s.swing[node])
		}
		clear(s.slope)
	}
	at.second *= 1 + 0.05*max(min(asked/offered-1, 1), -1)
	return at
}

// hubChoice is what the vans and depots do at the hub, in the form of a station's choice.
func (f *field) hubChoice(toll float64, at prices) (choice, float64) {
	c := choice{visits: float64(len(f.shifts))}
	worth := f.bikeToll(f.hub) + at.bike/at.second
	switch {
	case worth > f.perBike:
		c.change = f.spare
	case worth < -f.perBike:
		c.change = -f.room
	}
	handling := math.Abs(c.change) * f.perBike
	if worth > 0 {
		c.change += f.onBoard
	}
	return c, c.visits*toll + handling - c.change*f.bikeToll(f.hub)
}

// blend moves from flat towards shaped for as long as no station's visit toll
// turns negative. A mixture of true tolls is true.
func blend(flat, shaped tolls, stations int) tolls {
	share := 1.0
	for i, toll := range shaped.visit[:stations] {
		if toll < 0 {
			share = min(share, flat.visit[i]/(flat.visit[i]-toll))
		}
	}
	for i := range shaped.visit {
		shaped.visit[i] = share*shaped.visit[i] + (1-share)*flat.visit[i]
		shaped.bike[i] *= share
	}
	return shaped
}

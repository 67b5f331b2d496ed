package instance

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

var roundings = map[string]func(float64) float64{
	"nearest": func(v float64) float64 { return math.Floor(v + 0.5) },
	"floor":   math.Floor,
	"ceil":    math.Ceil,
	"none":    func(v float64) float64 { return v },
}

// roads is an instance's travel. A leg takes as long as it is long.
type roads struct {
	nodes  []node
	matrix []float64
	round  func(float64) float64
	ticks  float64
}

func (r *roads) length(from, to int) float64 {
	if r.matrix != nil {
		return r.matrix[from*len(r.nodes)+to]
	}
	x, y := r.nodes[from].x-r.nodes[to].x, r.nodes[from].y-r.nodes[to].y
	return r.round(math.Sqrt(x*x + y*y))
}

// Leg implements plan.Travel.
func (r *roads) Leg(from, to int) plan.Leg {
	ticks := r.atLeast(r.length(from, to))
	return plan.Leg{Distance: plan.Distance(ticks), Duration: ticks}
}

// noise is the share of a tick that is put down to floating-point error.
const noise = 1e-4

// atLeast and atMost cut a value to whole ticks. Work is rounded up and
// deadlines down, so a plan that is on time in ticks is on time in the file's units.
func (r *roads) atLeast(v float64) plan.Duration { return plan.Duration(math.Ceil(v*r.ticks - noise)) }
func (r *roads) atMost(v float64) plan.Duration  { return plan.Duration(math.Floor(v*r.ticks + noise)) }

// plane is roads between coordinates, on which solvers can build a spatial index.
type plane struct{ *roads }

// Point returns a node's coordinates.
func (p plane) Point(place int) [3]float64 { return [3]float64{p.nodes[place].x, p.nodes[place].y} }

func (r *roads) travel() plan.Travel {
	if r.matrix == nil {
		return plane{r}
	}
	return r
}

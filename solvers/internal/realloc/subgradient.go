package realloc

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// subgradient stands in for the LP where there is no HiGHS. It puts prices on the nodes, lets each point take its
// best column at those prices, and moves the prices towards covering each node once. The rules get no duals.
type subgradient struct {
	*model
	// best holds the duals of the highest bound in the last solve.
	best []float64
}

func newSubgradient(m *model) *subgradient {
	s := &subgradient{m, make([]float64, m.firstRule())}
	for i, o := range m.out {
		s.best[i] = m.prices[o.id]
	}
	return s
}

func (*subgradient) tighten() bool { return false }

func (s *subgradient) solve(context.Context) ([]float64, float64, error) {
	duals, highest, stride := slices.Clone(s.best), math.Inf(-1), 1.0
	for range s.params.subgradientSteps {
		bound, uncovered := s.evaluate(duals)
		if bound > highest {
			highest = bound
			copy(s.best, duals)
		} else {
			stride *= 0.85
		}
		var norm float64
		for _, u := range uncovered {
			norm += u * u
		}
		if norm == 0 {
			break
		}
		for i, u := range uncovered {
			duals[i] += stride * max(s.present.cost-bound, 0) * u / norm
		}
	}
	return slices.Clone(s.best), highest, nil
}

// evaluate sets the points' duals to suit the nodes'. It returns their bound, and one less the cover of each node.
func (s *subgradient) evaluate(duals []float64) (bound float64, uncovered []float64) {
	ofPoints, taken := duals[len(s.out):], make([]*column, len(s.points))
	clear(ofPoints)
	for _, c := range s.columns {
		switch reduced := c.extra.cost - s.paid(duals, c.nodes); {
		case c.point == len(s.points) && reduced < 0:
			taken = append(taken, c)
		case c.point < len(s.points) && reduced < ofPoints[c.point]:
			ofPoints[c.point], taken[c.point] = reduced, c
		}
	}
	bound, uncovered = s.paid(duals, s.all()), slices.Repeat([]float64{1}, len(s.out))
	for _, c := range taken {
		if c != nil {
			bound += c.extra.cost - s.paid(duals, c.nodes)
			for i := range relax.Members(c.nodes) {
				uncovered[i]--
			}
		}
	}
	return bound, uncovered
}

// Package alns is the hybrid adaptive large neighbourhood search of Naccache,
// Côté and Coelho, "The multi-pickup and delivery problem with time windows" (2018).
//
// Each iteration draws a removal, an insertion and an order for a request's
// pickups from roulette wheels, whose weights follow their recent success.
// Annealing with reheating accepts the result, and every new best plan is
// polished by relocating and exchanging requests. It takes any transfer problem.
package alns

import (
	"context"
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

const (
	// The temperature starts a little above the first plan's cost, and returns there after a period of iterations.
	startAbove, cooling, period = 1.05, 0.9995, 30000
	// segment is the number of iterations between updates of the weights, and reaction how far they then move.
	segment, reaction = 100, 0.1
	// What an operator scores for a new best plan, for a better one, and for a worse one that is accepted.
	bestScore, betterScore, acceptedScore = 33, 13, 9
)

// Solve returns the best trips that it finds within the options' budget.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	if err := feature.ALNS.Check(p); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	return routing.RunEach(ctx, p, opts, func(run *routing.Run) { (&search{Run: run}).run() })
}

type search struct {
	*routing.Run
	// noise is the most that a noisy insertion adds to a cost or takes from it.
	noise  float64
	offers []offers
	routes []int32
}

var orders = []routing.Order{routing.AsListed, routing.AtRandom, routing.CheapestFirst, routing.DearestFirst}

func (s *search) run() {
	s.noise = noiseShare * s.longestLeg()
	s.improve()
	wheels := [...]wheel{newWheel(len(removals)), newWheel(len(insertions)), newWheel(len(orders))}
	hottest := startAbove * s.Cost
	for i := 0; s.Going(1); i++ {
		before := s.Score
		s.remove(removals[wheels[0].spin(&s.Rand)], s.removalSize())
		s.Order = orders[wheels[2].spin(&s.Rand)]
		s.insert(insertions[wheels[1].spin(&s.Rand)])
		score := s.judge(before, hottest*math.Pow(cooling, float64(i%period)))
		for w := range wheels {
			wheels[w].reward(score)
			if i%segment == segment-1 {
				wheels[w].adapt()
			}
		}
		if len(s.Bank) > 0 {
			s.Displace()
			s.Keep()
		}
	}
}

// removalSize draws from the paper's range, which is widened to give the smallest problems a choice.
func (s *search) removalSize() int {
	jobs := float64(len(s.Jobs))
	least := max(int(min(6, 0.15*jobs)), 1)
	most := max(int(min(18, 0.4*jobs)), 4)
	return least + s.Rand.Below(most-least+1)
}

// judge keeps or undoes the iteration, and returns its score.
func (s *search) judge(before routing.Score, temperature float64) float64 {
	lenient := before
	lenient.Cost -= temperature * math.Log(1-s.Rand.Float())
	switch {
	case s.Better(lenient, s.Score):
		s.Undo()
		return 0
	case s.Keep():
		s.improve()
		return bestScore
	case s.Better(s.Score, before):
		return betterScore
	case s.Score != before:
		return acceptedScore
	}
	return 0
}

// wheel chooses among operators in proportion to their weights.
type wheel struct {
	weights, scores, uses []float64
	last                  int
}

func newWheel(size int) wheel {
	w := wheel{weights: make([]float64, size), scores: make([]float64, size), uses: make([]float64, size)}
	for i := range w.weights {
		w.weights[i] = 1
	}
	return w
}

func (w *wheel) spin(random *routing.Rand) int {
	total := 0.0
	for _, weight := range w.weights {
		total += weight
	}
	ball := random.Float() * total
	for w.last = 0; w.last < len(w.weights)-1 && ball >= w.weights[w.last]; w.last++ {
		ball -= w.weights[w.last]
	}
	return w.last
}

func (w *wheel) reward(score float64) {
	w.scores[w.last] += score
	w.uses[w.last]++
}

// adapt moves each weight towards its operator's mean score.
// The floor lets an operator come back after a long time without success.
func (w *wheel) adapt() {
	const floor = 0.05
	for i, uses := range w.uses {
		if uses > 0 {
			w.weights[i] = max((1-reaction)*w.weights[i]+reaction*w.scores[i]/uses, floor)
		}
	}
	clear(w.scores)
	clear(w.uses)
}

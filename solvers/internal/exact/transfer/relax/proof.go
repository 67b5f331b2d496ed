package relax

import (
	"errors"

	"github.com/nighthaul/nighthaul/plan"
)

// Why a proof can stay open, apart from the context's errors and those of HiGHS.
var (
	ErrTooLarge = errors.New("the job has too many possible routes to list")
	ErrGap      = errors.New("the best plan of the relaxation cannot be driven at its cost, " +
		"as happens when a detour is shorter than the direct leg")
)

// Proof is what an exact method has shown.
type Proof struct {
	// Trips is the best plan known, and Score the checker's verdict on it. Score is
	// nil while no plan keeps every rule.
	Trips []plan.Trip
	Score *plan.Score
	// Bound is a cost below which there is no plan that is as good in the terms ranked above cost.
	Bound plan.Cost
	// Open is why the proof is not complete. If it is nil, Trips is optimal or,
	// where Score is nil, no plan exists.
	Open error
	// Improved, if set, is called whenever Offer takes a plan.
	Improved func()
}

// missedEpsilon is the rounding error allowed in a sum of missed priorities.
const missedEpsilon = 1e-9

// Offer takes the trips as the best plan if they keep every rule and rank above
// the one it holds, and reports whether it did. Bound stays true: a better plan has fewer rivals.
func (pr *Proof) Offer(p *plan.Transfer, trips []plan.Trip) bool {
	outcome, err := p.Check(trips)
	if err != nil || pr.Score != nil && !Better(p, &outcome.Score, pr.Score) {
		return false
	}
	pr.Trips, pr.Score = trips, &outcome.Score
	if pr.Improved != nil {
		pr.Improved()
	}
	return true
}

// Better reports whether score a ranks above b.
func Better(p *plan.Transfer, a, b *plan.Score) bool {
	switch {
	case a.Missed < b.Missed-missedEpsilon || a.Missed > b.Missed+missedEpsilon:
		return a.Missed < b.Missed
	case p.FewestVehicles && a.Vehicles != b.Vehicles:
		return a.Vehicles < b.Vehicles
	}
	return a.Cost < b.Cost
}

// ServesAll reports whether a plan must serve every request in full to be as good as one with the score.
func ServesAll(p *plan.Transfer, score *plan.Score) bool {
	if p.Complete {
		return true
	}
	for _, r := range p.Requests {
		if r.Priority <= 0 {
			return false
		}
	}
	return score != nil && score.Missed == 0
}

package split

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/price"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// searchPriced runs the branch-and-price, which needs a plan to start from.
// Where that has chosen the arcs, the outlines on them are few enough to list.
func (p *prover) searchPriced(ctx context.Context) (branch.Result, error) {
	whole := cargoOf(p.model)
	s := newSeparator(whole)
	problem := price.Problem{Model: p.model, Capacities: s.capacities}
	for i, it := range whole.items {
		problem.Loads = append(problem.Loads, price.Load{
			Request: it.request, Line: it.line, Pickup: it.pickup, Delivery: it.delivery,
			Size: s.sizes[i], Whole: it.pieces == 1,
		})
	}
	open := branch.Result{Best: branch.None}
	if p.proof.Score == nil || !problem.Bounded() {
		return open, relax.ErrTooLarge
	}
	lp, err := highs.Open(ctx)
	if err != nil {
		return open, err
	}
	defer lp.Close()
	settle := func(ctx context.Context, arcs price.Arcs) (int64, bool, error) {
		c := cargoOf(p.model)
		c.arcs = arcs
		outlines, err := c.list(ctx, p.upperBound())
		if err != nil {
			return int64(p.upperBound()), false, err
		}
		result, err := p.searchListed(ctx, c, outlines)
		return int64(p.upperBound()), result.Proved(), err
	}
	return price.Search(ctx, lp, problem, int64(p.proof.Bound), int64(p.upperBound()), settle)
}

func (p *prover) upperBound() plan.Cost {
	if p.proof.Score == nil {
		return plan.Unlimited
	}
	return p.proof.Score.Cost
}

// follows reports whether the arcs let one label's task follow another's. A nil label is the depot.
func (l *lister) follows(from, to *label) bool {
	number := func(at *label) int {
		if at == nil || at.begun == 0 {
			return 2 * len(l.items)
		}
		return 2*l.itemOf[at.last] + 1 - int(at.aboard>>at.last&1)
	}
	return l.arcs == nil || l.arcs[number(from)][number(to)]
}

// Package split proves plans for pickup and delivery with split loads. A load may be visited any number of times.
//
// Where it can, it lists all routes first, which is much the faster way. A column is then a route's outline, its
// visits without quantities. Rounded cuts say how much of a set of loads the chosen outlines can carry, and a small
// MIP gives a choice its quantities at the end. Where the outlines are too many, package price takes over.
package split

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// tree is the state of the branch-and-cut over listed outlines.
type tree struct {
	*separator
	master
	mip     *highs.Solver
	proof   *relax.Proof
	classes map[class]int
	cuts    map[cut]bool
}

// Prove improves the proof's plan until it is the cheapest that serves every
// request, or records why it is not known to be. Goods may not start on board, a
// request that travels whole has one line, and no vehicle has a break.
func Prove(ctx context.Context, m *relax.Model, proof *relax.Proof) {
	proof.Open = prove(ctx, m, proof, (*prover).search)
}

// ProveByPricing is Prove without the attempt to list all routes. The proof must hold a plan.
func ProveByPricing(ctx context.Context, m *relax.Model, proof *relax.Proof) {
	proof.Open = prove(ctx, m, proof, (*prover).searchPriced)
}

// prover is what the searches of one proof share.
type prover struct {
	model   *relax.Model
	proof   *relax.Proof
	lp, mip *highs.Solver
}

func (p *prover) search(ctx context.Context) (branch.Result, error) {
	c := cargoOf(p.model)
	outlines, err := c.list(ctx, p.upperBound())
	switch {
	case errors.Is(err, relax.ErrTooLarge):
		return p.searchPriced(ctx)
	case err != nil:
		return branch.Result{Best: branch.None}, err
	}
	return p.searchListed(ctx, c, outlines)
}

func (p *prover) searchListed(ctx context.Context, c *cargo, outlines []outline) (branch.Result, error) {
	p.lp.Reset()
	t := &tree{
		separator: newSeparator(c), master: master{lp: p.lp, outlines: outlines}, mip: p.mip, proof: p.proof,
		classes: map[class]int{}, cuts: map[cut]bool{},
	}
	upperBound := t.begin(p.upperBound())
	return branch.Search(ctx, branch.Node[*decision]{Bound: int64(p.proof.Bound)}, int64(upperBound), t.expand)
}

func prove(
	ctx context.Context, m *relax.Model, proof *relax.Proof,
	search func(*prover, context.Context) (branch.Result, error),
) error {
	if len(cargoOf(m).items) > maxRounds {
		return relax.ErrTooLarge
	}
	p := &prover{model: m, proof: proof}
	var err error
	p.lp, err = highs.Open(ctx)
	if err != nil {
		return err
	}
	defer p.lp.Close()
	p.mip, err = highs.Open(ctx)
	if err != nil {
		return err
	}
	defer p.mip.Close()

	result, err := search(p, ctx)
	proof.Bound = max(proof.Bound, plan.Cost(result.Bound))
	switch {
	case result.Proved():
		return nil
	case err != nil:
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return relax.ErrGap
}

// begin sets up the root's LP. With no plan known, it returns an upper bound above that of any plan.
func (t *tree) begin(upperBound plan.Cost) plan.Cost {
	outlines := t.outlines
	cheapest, costliest := plan.Cost(plan.Unlimited), plan.Cost(0)
	for _, o := range outlines {
		cheapest, costliest = min(cheapest, o.cost), max(costliest, o.cost)
	}
	if t.proof.Score == nil {
		upperBound = costliest*plan.Cost(len(t.Vehicles)) + 1
	}
	t.unit = float64(max(upperBound, 1)) / upperBoundInLP
	t.vehicles = float64(len(t.Vehicles))
	if cheapest > 0 {
		t.vehicles = min(t.vehicles, float64(upperBound/cheapest))
	}
	t.column, t.reduced = make([]int, len(outlines)), make([]float64, len(outlines))
	for fleet, f := range t.Fleets {
		t.classRow(class{fleet: fleet}, span{0, float64(len(f.Members))})
	}
	for i := range t.items {
		t.classRow(class{anyFleet, 1 << i}, span{1, highs.Inf})
	}
	return upperBound
}

func (t *tree) expand(
	ctx context.Context, node branch.Node[*decision], best int64,
) (step branch.Step[*decision], err error) {
	t.restrict(node.State)
	for pass := 0; ; pass++ {
		bound, uses, err := t.optimise(ctx, best)
		step.Bound = max(step.Bound, bound)
		if err != nil || step.Bound >= best {
			return step, err
		}
		whole := !slices.ContainsFunc(uses, func(u use) bool { return fraction(u.value) > 1e-6 })
		margin := params.minViolation
		if whole {
			margin = 1e-5
		}
		if (whole || pass < params.cutRounds || node.State == nil) && t.addCuts(uses, margin) {
			continue
		}
		if !whole {
			step.Children = t.divide(node.State, uses)
			return step, nil
		}
		return t.leaf(ctx, node.State, uses, step)
	}
}

// addCuts adds some of the cuts that the uses break, and reports whether there were any.
func (t *tree) addCuts(uses []use, margin float64) bool {
	added := 0
	for _, c := range t.violated(uses, margin) {
		if added == params.cutsPerRound || t.full() {
			break
		}
		if !t.cuts[c] {
			total := t.total(c.items)
			t.addRow(1/float64(c.multiplier+1), span{1, highs.Inf}, func(_ int, o *outline) uint16 {
				return weight(c.multiplier, t.most(o, c.items), total)
			})
			t.cuts[c] = true
			added++
		}
	}
	return added > 0
}

// leaf settles a node whose uses are whole numbers.
func (t *tree) leaf(
	ctx context.Context, node *decision, uses []use, step branch.Step[*decision],
) (branch.Step[*decision], error) {
	var routes []*outline
	for _, u := range uses {
		routes = append(routes, slices.Repeat([]*outline{u.outline}, int(math.Round(u.value)))...)
	}
	trips, err := t.assignQuantities(ctx, t.mip, routes)
	switch {
	case err != nil:
	case trips == nil:
		step.Children, err = t.excludeSolution(node, uses)
	case t.proof.Offer(t.Transfer, trips):
		step.Found = new(int64(t.proof.Score.Cost))
	}
	return step, err
}

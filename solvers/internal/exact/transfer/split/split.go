// Package split proves plans for pickup and delivery with split loads, by
// branch-and-price as Haddad et al. (2018) do, with other columns and with cuts.
//
// That paper's columns are routes with quantities, found by labelling at every
// node. Here a column is a route's outline, its visits without quantities, and
// labelling lists them all once. Pricing reads that list. Rounded cuts say how
// much of a set of loads the chosen outlines can carry, and a small MIP gives a
// choice its quantities at the end. A load may be visited any number of times.
package split

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// tree is the state of the branch-and-price search.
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
	proof.Open = prove(ctx, cargoOf(m), proof)
}

func prove(ctx context.Context, c *cargo, proof *relax.Proof) error {
	if len(c.items) > maxRounds {
		return relax.ErrTooLarge
	}
	t := &tree{separator: newSeparator(c), proof: proof, classes: map[class]int{}, cuts: map[cut]bool{}}
	var err error
	t.lp, err = highs.Open(ctx)
	if err != nil {
		return err
	}
	defer t.lp.Close()
	t.mip, err = highs.Open(ctx)
	if err != nil {
		return err
	}
	defer t.mip.Close()

	upperBound := plan.Cost(plan.Unlimited)
	if proof.Score != nil {
		upperBound = proof.Score.Cost
	}
	t.outlines, err = c.list(ctx, upperBound)
	if err != nil {
		return err
	}
	upperBound = t.begin(upperBound)
	result, err := branch.Search(ctx, branch.Node[*decision]{Bound: int64(proof.Bound)}, int64(upperBound), t.expand)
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

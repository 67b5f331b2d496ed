package method

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/shortfall"
	exacttransfer "github.com/nighthaul/nighthaul/solvers/internal/exact/transfer"
)

// ShortfallBound returns a shortfall or, with curves, a Score.Loss below which no valid plan for p can
// be. It needs no plan and no HiGHS, and takes milliseconds for hundreds of
// stations and a fraction of a second for thousands. It is deterministic, except
// that it settles for a weaker bound if the context ends. For a problem with a rule
// that it does not know to be safe, it returns zero.
func ShortfallBound(ctx context.Context, p *plan.Rebalance) int64 { return shortfall.Bound(ctx, p) }

// CostBound returns a cost below which no valid plan for p serves as much
// priority as the trips do. It needs no HiGHS. It reports false at once for a job
// of more than 25 requests, or with a rule that it does not know to be safe, such as a vehicle
// that is under way. If the context ends it returns the bound that it has, or false.
func CostBound(ctx context.Context, p *plan.Transfer, trips []plan.Trip) (bound plan.Cost, ok bool) {
	return exacttransfer.CostBound(ctx, p, trips)
}

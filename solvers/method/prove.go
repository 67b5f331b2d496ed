package method

import (
	"context"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/prove"
)

func init() { transferrers["exact"] = prove.Solve }

// CostBound returns a cost below which no valid plan for p serves as much
// priority as the trips do. It needs no HiGHS. It reports false at once for a job
// of more than 25 requests. If the context ends it returns the bound that it has, or false.
func CostBound(ctx context.Context, p *plan.Transfer, trips []plan.Trip) (bound plan.Cost, ok bool) {
	return prove.CostBound(ctx, p, trips)
}

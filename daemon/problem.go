package daemon

import (
	"context"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Problem returns what a run of the job would hand to a solver on the given
// day, for measuring solvers on real nights. Only the result of the job's kind is set.
func Problem(ctx context.Context, job configs.Job, inputs record.Inputs, day time.Time) (*plan.Rebalance, *plan.Transfer, error) {
	n, err := night.Prepare(ctx, night.Spec{Job: job, Zone: day.Location(), Date: day.Format(time.DateOnly), Inputs: inputs})
	if err != nil {
		return nil, nil, err
	}
	return n.Rebalance, n.Transfer, nil
}

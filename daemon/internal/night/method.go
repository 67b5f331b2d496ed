package night

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// MethodWarning says why auto would plan the job in place of its method, or returns "".
// The night is nil for a job that has no input yet, of which only what holds for all its nights is known.
func MethodWarning(job configs.Job, n *Night) string {
	name := cmp.Or(job.Method, method.Auto)
	var err error
	switch {
	case n == nil && job.Kind == plan.KindRebalance:
		err = method.CheckRebalance(name, &plan.Rebalance{})
	case n == nil:
	case n.Rebalance != nil:
		err = method.CheckRebalance(name, n.Rebalance)
	default:
		err = method.CheckTransfer(name, n.Transfer)
	}
	if refusal, refused := errors.AsType[*plan.InputError](err); refused {
		return fmt.Sprintf("%s, so auto would plan this job; %s", refusal.Cause, refusal.Remedy)
	}
	return ""
}

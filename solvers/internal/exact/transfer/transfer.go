// Package transfer is the exact method for transfer problems, and their cost bound.
//
// It runs the search briefly, and hands its plan to package unsplit (set partitioning, for the problem of Naccache,
// Côté and Coelho 2018) or, if some load may be split, to package split (listed routes, or else the
// branch-and-price of Haddad et al. 2018). Those rest on the relaxation in package relax, and the checker judges every
// plan that they find. See docs/exact-transfer.md.
package transfer

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/split"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/unsplit"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// No proof is attempted beyond these sizes.
const (
	maxRequests = 64
	maxPlaces   = 450
)

// parameters shares the time limit among the method's stages. All were set by hand.
type parameters struct {
	// The first search gets searchShare of the time, and no more than searchPerRequest for each request.
	// If the problem is too large for a proof, it gets searchShareWithoutProof.
	searchShare, searchShareWithoutProof float64
	searchPerRequest                     time.Duration
	// The proof may run until proofEnd. If it stays open, the fallback bound gets fallbackShare.
	proofEnd, fallbackShare float64
	// untimedJobs is how many jobs the fallback bound takes in when no clock would stop it.
	untimedJobs int
}

var params = parameters{
	searchShare: 0.1, searchShareWithoutProof: 0.85, searchPerRequest: 40 * time.Millisecond,
	proofEnd: 0.8, fallbackShare: 0.1, untimedJobs: 10,
}

var errPartial = errors.New("with split loads, only a plan that has to serve every request can be proved")

// Solve returns the search's plan or a better one, with a bound. If it cannot
// prove the plan optimal, a warning says why. A variant that it never could is a *plan.InputError.
func Solve(ctx context.Context, p *plan.Transfer, opts solvers.Options) (solvers.Result[plan.Trip], error) {
	if err := cmp.Or(routing.Validate(p), feature.TransferExact.Check(p)); err != nil {
		return solvers.Result[plan.Trip]{}, err
	}
	ctx, run := stage.Begin(ctx, opts)
	defer run.End()
	first := run.Share(params.searchShareWithoutProof)
	if len(p.Requests) <= maxRequests && run.Timed() {
		first = run.Share(params.searchShare)
		first.TimeLimit = min(first.TimeLimit, time.Duration(len(p.Requests)+1)*params.searchPerRequest)
	}
	result, err := transfer.Solve(ctx, p, first)
	if err != nil {
		return result, err
	}
	proof := &relax.Proof{Trips: result.Routes}
	proof.Offer(p, result.Routes)

	// A proof is deterministic, so a replay repeats it as far as its last better plan.
	proving, stop := run.Until(ctx, params.proofEnd)
	defer stop()
	steps := uint32(0)
	proof.Improved = func() {
		steps++
		if run.Repeated(steps) {
			stop()
		}
	}
	if run.Repeated(0) {
		stop()
	}
	m := relax.New(ctx, p, maxPlaces)
	attempt(proving, m, proof)
	if m == nil && ctx.Err() != nil {
		proof.Open = ctx.Err()
	}
	proof.Improved = nil
	if proof.Open != nil && proof.Score != nil {
		fallBack(ctx, p, m, proof, run)
	}

	if proof.Open == nil {
		steps = stage.All
	} else if rest, ok := run.Rest(); ok && len(p.Requests) <= maxRequests {
		if again, _ := transfer.Solve(ctx, p, rest); proof.Offer(p, again.Routes) {
			result.Trace, steps = again.Trace, 0
		}
	}
	result.Trace = stage.Record(result.Trace, steps)
	return report(proof, result), nil
}

func hasSplit(p *plan.Transfer) bool {
	return slices.ContainsFunc(p.Requests, func(r plan.Request) bool { return unsplit.Divisible(&r) })
}

// attempt runs the proof that suits the problem. The model is nil if there is none.
func attempt(ctx context.Context, m *relax.Model, proof *relax.Proof) {
	switch {
	case m == nil || len(m.Requests) > maxRequests:
		proof.Open = relax.ErrTooLarge
	case !hasSplit(m.Transfer):
		unsplit.Prove(ctx, m, proof)
	case relax.ServesAll(m.Transfer, proof.Score) && !m.FewestVehicles:
		split.Prove(ctx, m, proof)
	default:
		proof.Open = errPartial
	}
}

// fallBack gives an open proof the bounds that any problem has.
func fallBack(ctx context.Context, p *plan.Transfer, m *relax.Model, proof *relax.Proof, run *stage.Run) {
	most := params.untimedJobs
	if run.Timed() {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, run.Share(params.fallbackShare).TimeLimit)
		defer stop()
		most = math.MaxInt
	}
	proof.Bound = max(proof.Bound, anyBound(ctx, p, m, proof.Score, most))
}

func report(proof *relax.Proof, result solvers.Result[plan.Trip]) solvers.Result[plan.Trip] {
	result.Routes = proof.Trips
	if proof.Score != nil {
		result.Optimal, result.Bound = proof.Open == nil, new(int64(min(proof.Bound, proof.Score.Cost)))
	}
	var warning string
	switch err := proof.Open; {
	case err == nil && proof.Score != nil:
		return result
	case err == nil:
		warning = "it is proved that no plan serves every request; add vehicles or loosen a limit"
	case errors.Is(err, highs.ErrAbsent), errors.Is(err, highs.ErrFailed), errors.Is(err, highs.ErrMemory):
		warning = highs.Warning(err)
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		warning = "the plan is not proved optimal: time ran out; allow a longer time limit"
	default:
		warning = "the plan is not proved optimal: " + err.Error()
	}
	result.Warnings = append(result.Warnings, warning)
	return result
}

package circuit

import (
	"context"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
)

// maxStations is the largest problem that gets an LP. Its memory grows with the square.
const maxStations = 1000

// Solve is the exact method: it runs the search briefly, then proves or improves
// its tour on one thread. The result always has a bound, and a warning unless it is optimal.
// Another variant, or a problem proved to have no tour, is a *plan.InputError.
func Solve(ctx context.Context, p *plan.Rebalance, opts solvers.Options) (solvers.Result[plan.Tour], error) {
	ctx, run := stage.Begin(ctx, opts)
	defer run.End()
	if err := feature.RebalanceExact.Check(p); err != nil {
		return solvers.Result[plan.Tour]{}, err
	}
	progress := throttled(ctx, opts.Progress)
	size := len(p.Stations)
	first, provable := run.Share(params.searchShareWithoutProof), size <= maxStations && highs.Available()
	if provable {
		defer highs.Preload()()
		first = run.Share(params.searchShare)
		if run.Timed() {
			// The proof soon finds what a short search misses.
			first.TimeLimit = min(first.TimeLimit,
				20*time.Millisecond+time.Duration(size*size*size)*20*time.Microsecond)
		}
	}
	first.Progress = progress
	result, err := rebalance.Solve(ctx, p, first)
	if err != nil {
		return result, err
	}

	proof := Start(p, result.Routes)
	effort := Effort{Enough: func(nodes int, best int64) bool {
		progress(solvers.Progress{Cost: best})
		return run.Repeated(uint32(nodes))
	}}
	// Without a clock the proof gets a number of LP solves, so that its answer repeats.
	if opts.Iterations > 0 && opts.TimeLimit == 0 {
		effort.Solves = int(max(opts.Iterations/params.iterationsPerSolve, params.minSolves))
	}
	if size <= maxStations && !proof.Proved() {
		proof, err = proveWithHiGHS(ctx, p, proof, effort)
	}
	steps := uint32(proof.Nodes)
	if rest, ok := run.Rest(); ok && provable && err != nil { // HiGHS failed, and left time over
		rest.Progress = progress
		if again, _ := rebalance.Solve(ctx, p, rest); proof.offer(p, again.Routes) {
			result.Trace, steps = again.Trace, 0
		}
	}
	result.Trace = stage.Record(result.Trace, steps)
	return report(proof, result, size, err)
}

// throttled passes reports on a few times a second, with the share spent of the whole time limit if there is one.
func throttled(ctx context.Context, report func(solvers.Progress)) func(solvers.Progress) {
	began := time.Now()
	last := began
	return func(p solvers.Progress) {
		if report == nil || time.Since(last) < 200*time.Millisecond {
			return
		}
		last = time.Now()
		if deadline, ok := ctx.Deadline(); ok {
			p.Done = min(float64(last.Sub(began))/float64(deadline.Sub(began)), 1)
		}
		report(p)
	}
}

func proveWithHiGHS(ctx context.Context, p *plan.Rebalance, proof Proof, effort Effort) (Proof, error) {
	lp, err := highs.Open(ctx)
	if err != nil {
		return proof, err
	}
	defer lp.Close()
	return Prove(ctx, lp, p, proof, effort)
}

func report(proof Proof, result solvers.Result[plan.Tour], size int, failure error) (solvers.Result[plan.Tour], error) {
	if proof.Bound == branch.None {
		return result, &plan.InputError{
			Cause:  "it is proved that no plan serves every station",
			Remedy: "allow more visits, smaller moves, a larger capacity or partial service",
		}
	}
	if proof.Best != branch.None {
		result.Routes, result.Warnings = proof.Tours, nil
	}
	result.Optimal, result.Bound = proof.Proved(), &proof.Bound
	warning := "the plan is not proved optimal: the proof did not finish; allow a longer time limit"
	switch {
	case result.Optimal:
		return result, nil
	case failure != nil:
		warning = highs.Warning(failure)
	case size > maxStations:
		warning = fmt.Sprintf("the plan is not proved optimal: no proof is tried above %d stations; use --method auto",
			maxStations)
	}
	result.Warnings = append(result.Warnings, warning)
	return result, nil
}

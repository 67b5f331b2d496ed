package highs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tetratelabs/wazero/api"
)

// Model statuses of the C API.
const (
	modelEmpty                 = 6
	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelObjectiveBound        = 11
	modelTimeLimit             = 13
	modelIterationLimit        = 14
	modelSolutionLimit         = 16
)

// Solution statuses of the C API.
const (
	solutionNone     = 0
	solutionFeasible = 2
)

// optionValues is Limits as HiGHS holds them.
type optionValues struct {
	iterations, nodes int
	cutoff            float64
	plain             bool
}

// Solve minimises the model, an LP from its last basis. The context's deadline
// is the time limit: when it ends, Solve returns Stopped and what it has, with no
// error. Should HiGHS not stop within a quarter of a second, the Solver is
// spent, and this and every later Solve returns the context's error.
func (s *Solver) Solve(ctx context.Context, limits Limits) (Solution, error) {
	s.apply(limits)
	if s.in.err != nil || ctx.Err() != nil {
		return Solution{Bound: -Inf}, s.in.err
	}
	status := s.run(ctx)
	if !s.integer && !known(status) {
		// Numerical trouble seldom survives a cold start.
		s.do("Highs_clearSolver")
		status = s.run(ctx)
	}
	solution := s.read(status, limits)
	if s.in.err != nil {
		return Solution{Bound: -Inf}, s.in.err
	}
	if !known(status) {
		return Solution{Bound: -Inf}, fmt.Errorf("%w: it ended with model status %d", ErrFailed, status)
	}
	return solution, nil
}

func known(status int32) bool {
	switch status {
	case modelEmpty, modelOptimal, modelInfeasible, modelUnboundedOrInfeasible, modelUnbounded,
		modelObjectiveBound, modelTimeLimit, modelIterationLimit, modelSolutionLimit:
		return true
	}
	return false
}

func (s *Solver) apply(limits Limits) {
	want := optionValues{
		cmp.Or(limits.Iterations, math.MaxInt32), cmp.Or(limits.Nodes, math.MaxInt32), Inf, limits.Plain,
	}
	if limits.Cutoff != nil {
		want.cutoff = *limits.Cutoff
	}
	if want.plain != s.limits.plain {
		s.setPlain(want.plain)
	}
	if want != s.limits {
		s.setOption("Int", "simplex_iteration_limit", uint64(want.iterations))
		s.setOption("Int", "mip_max_nodes", uint64(want.nodes))
		s.setOption("Double", "objective_bound", api.EncodeF64(want.cutoff))
		s.limits = want
	}
}

// setPlain turns off what Limits.Plain names, or puts back HiGHS's defaults.
func (s *Solver) setPlain(plain bool) {
	presolve, on, effort, trials := "choose", uint64(1), 0.05, uint64(8)
	if plain {
		presolve, on, effort, trials = "off", 0, 0, 0
	}
	s.setOption("String", "presolve", s.in.putString(presolve))
	s.setOption("Double", "mip_heuristic_effort", api.EncodeF64(effort))
	s.setOption("Int", "mip_pscost_minreliable", trials)
	for _, name := range []string{
		"mip_heuristic_run_feasibility_jump", "mip_heuristic_run_rins", "mip_heuristic_run_rens",
		"mip_heuristic_run_root_reduced_cost", "mip_detect_symmetry", "mip_allow_restart",
		"mip_allow_cut_separation_at_nodes",
	} {
		s.setOption("Bool", name, on)
	}
}

func (s *Solver) run(ctx context.Context) int32 {
	in := s.in
	s.do("Highs_zeroAllClocks")
	in.stop, in.stopped = ctx.Done(), time.Time{}
	in.call("Highs_run", s.handle)
	in.stop = nil
	if errors.Is(in.err, errOverran) {
		in.err = fmt.Errorf("%w: %w", errOverran, ctx.Err())
	}
	return int32(in.call("Highs_getModelStatus", s.handle))
}

func (s *Solver) read(status int32, limits Limits) Solution {
	defer s.in.freeBorrowed()
	if status == modelEmpty {
		return s.solveEmpty()
	}
	solution := Solution{Objective: api.DecodeF64(s.in.call("Highs_getObjectiveValue", s.handle)), Bound: -Inf}
	s.readVectors(&solution)
	switch status {
	case modelOptimal:
		solution.Status, solution.Bound = Optimal, solution.Objective
	case modelInfeasible, modelObjectiveBound:
		solution.Status = Infeasible
	case modelUnbounded, modelUnboundedOrInfeasible:
		solution.Status = Unbounded
	}
	if s.integer && (solution.Status == Optimal || solution.Status == Stopped) {
		solution.Bound = min(s.in.floats(s.info("Double", "mip_dual_bound"), 1)[0], s.limits.cutoff)
	}
	// HiGHS may return a solution beyond the cutoff, and even call it optimal.
	if limits.Cutoff != nil && solution.Objective > *limits.Cutoff {
		solution.Values, solution.Activities = nil, nil
		if solution.Status == Optimal {
			solution.Status = Infeasible
		}
	}
	if solution.Status == Infeasible {
		solution.Bound = s.limits.cutoff
	}
	return solution
}

func (s *Solver) readVectors(solution *Solution) {
	primal := s.in.integer(s.info("Int", "primal_solution_status")) == solutionFeasible
	dual := !s.integer && s.in.integer(s.info("Int", "dual_solution_status")) != solutionNone
	if !primal && !dual {
		return
	}
	columns, rows := uint64(8*s.columns), uint64(8*s.rows)
	at, _ := s.in.borrow(int(2 * (columns + rows)))
	s.in.call("Highs_getSolution", s.handle, at, at+columns, at+2*columns, at+2*columns+rows)
	if primal {
		solution.Values, solution.Activities = s.in.floats(at, s.columns), s.in.floats(at+2*columns, s.rows)
	}
	if dual {
		solution.ReducedCosts = s.in.floats(at+columns, s.columns)
		solution.Duals = s.in.floats(at+2*columns+rows, s.rows)
	}
}

// solveEmpty settles a model with no columns, whose rows HiGHS does not look at.
func (s *Solver) solveEmpty() Solution {
	feasible := s.limits.cutoff >= 0
	if s.rows > 0 {
		at, _ := s.in.borrow(16*s.rows + 8)
		lower, upper := at+8, at+8+uint64(8*s.rows)
		s.in.call("Highs_getRowsByRange", s.handle, 0, uint64(s.rows-1), at, lower, upper, at+4, 0, 0, 0)
		bounds := s.in.floats(lower, 2*s.rows)
		for row := range s.rows {
			feasible = feasible && bounds[row] <= 0 && bounds[s.rows+row] >= 0
		}
	}
	if !feasible {
		return Solution{Status: Infeasible, Bound: s.limits.cutoff}
	}
	return Solution{
		Status: Optimal, Values: []float64{}, Activities: make([]float64, s.rows), Duals: make([]float64, s.rows),
	}
}

// info returns the address of a figure about the last solve: zero if HiGHS has none.
func (s *Solver) info(kind, name string) uint64 {
	address, view := s.in.borrow(8)
	clear(view)
	s.in.call("Highs_get"+kind+"InfoValue", s.handle, s.in.putString(name), address)
	return address
}

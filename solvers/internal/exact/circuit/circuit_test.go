package circuit_test

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
)

func checkProof(t *testing.T, seed uint64, p *plan.Rebalance, proof circuit.Proof, optimum int64) {
	t.Helper()
	if proof.Bound > optimum || proof.Best < optimum {
		t.Fatalf("seed %d: %+v, and brute force gives %d", seed, proof, optimum)
	}
	if proof.Best == branch.None {
		return
	}
	if outcome, err := p.Check(proof.Tours); err != nil || int64(outcome.Score.Duration) != proof.Best {
		t.Fatalf("seed %d: %+v takes %d: %v", seed, proof, outcome.Score.Duration, err)
	}
}

// The proof starts from no tour at all, so it must both find the optimum and close the tree.
func TestProveMatchesBruteForce(t *testing.T) {
	lp := highstest.Open(t)
	impossible := 0
	for seed := range uint64(400) {
		p := circuittest.Tiny(seed)
		if err := feature.RebalanceExact.Check(p); err != nil {
			t.Fatal(err)
		}
		optimum, start := circuittest.BruteForce(p), circuit.Start(p, nil)
		for _, budget := range []int{1, 100_000} {
			proof, err := circuit.Prove(t.Context(), lp, p, start, circuit.Effort{Solves: budget})
			if err != nil || budget > 1 && !proof.Proved() {
				t.Fatalf("seed %d: %+v, %v; brute force gives %d", seed, proof, err, optimum)
			}
			checkProof(t, seed, p, proof, optimum)
		}
		if optimum == branch.None {
			impossible++
		}
	}
	if impossible == 0 || impossible > 100 {
		t.Errorf("%d of the problems have no tour", impossible)
	}
}

func proveTiny(t *testing.T, lp *highs.Solver, seed uint64, p *plan.Rebalance, optimum int64) circuit.Proof {
	t.Helper()
	proof, err := circuit.Prove(t.Context(), lp, p, circuit.Start(p, nil), circuit.Effort{Solves: 100_000})
	if err = cmp.Or(err, feature.RebalanceExact.Check(p)); err != nil || !proof.Proved() {
		t.Fatalf("seed %d: %+v, %v; brute force gives %d", seed, proof, err, optimum)
	}
	checkProof(t, seed, p, proof, optimum)
	return proof
}

func TestLeastMovesMatchBruteForce(t *testing.T) {
	lp := highstest.Open(t)
	binding := 0
	for seed := range uint64(36) {
		p := circuittest.Bulky(seed)
		without, _ := circuit.Prove(t.Context(), lp, p, circuit.Start(p, nil), circuit.Effort{})
		if seed%2 == 0 {
			p.MinMove = 2 + plan.Load(seed/2%2)
		} else {
			p.MinMovePercent = 30 + 10*int(seed/2%2)
		}
		optimum := circuittest.BruteForce(p)
		if optimum == branch.None {
			continue // most of these have a demand that no moves add up to, which Solve sees before any proof
		}
		proveTiny(t, lp, seed, p, optimum)
		if optimum > without.Best {
			binding++
		}
	}
	if binding < 3 {
		t.Errorf("the least move made only %d tours longer", binding)
	}
}

func TestSplitDeliveriesMatchBruteForce(t *testing.T) {
	lp := highstest.Open(t)
	split := 0
	for seed := range uint64(60) {
		p := circuittest.Deliveries(seed)
		proof, stops := proveTiny(t, lp, seed, p, circuittest.BestDeliveries(p)), 0
		for _, tour := range proof.Tours {
			stops += len(tour.Visits)
		}
		if stops > len(p.Stations) {
			split++
		}
	}
	if split < 5 {
		t.Errorf("only %d of the best plans split a delivery", split)
	}
}

// heldKarp returns the optimum for one visit each and a given starting load, where the set visited fixes the load.
func heldKarp(p *plan.Rebalance, start plan.Load) int64 {
	size, best := len(p.Stations), int64(branch.None)
	cost := slices.Repeat([]int64{branch.None}, size<<size)
	cost[size] = 0
	for set := 1; set < 1<<size; set += 2 {
		load := start
		for i, s := range p.Stations {
			load += plan.Load(set>>i&1) * (s.Bikes - s.Low)
		}
		for last, sofar := range cost[set*size:][:size] {
			if sofar == branch.None || load < 0 || int64(load) > p.Vehicles[0].Capacity.Room {
				continue
			}
			if set == 1<<size-1 {
				best = min(best, sofar+int64(p.Travel.Leg(last, 0).Duration))
			}
			for next := range size {
				if to := (set|1<<next)*size + next; set>>next&1 == 0 {
					cost[to] = min(cost[to], sofar+int64(p.Travel.Leg(last, next).Duration))
				}
			}
		}
	}
	return best
}

// Tiny problems mostly end at the root. These need the tree.
func TestBranchingMatchesDynamicProgramming(t *testing.T) {
	lp := highstest.Open(t)
	branched := 0
	for seed := range uint64(40) {
		p, optimum := circuittest.Scattered(seed, 13), int64(branch.None)
		p.MaxVisits, p.Travel = 1, circuittest.AnyLegs(rand.New(rand.NewPCG(seed, 3)), 13)
		for start := range plan.Load(11) {
			optimum = min(optimum, heldKarp(p, start))
		}
		proof, err := circuit.Prove(t.Context(), lp, p, circuit.Start(p, nil), circuit.Effort{})
		if err != nil || !proof.Proved() {
			t.Fatalf("seed %d: %+v, %v", seed, proof, err)
		}
		checkProof(t, seed, p, proof, optimum)
		branched += min(proof.Nodes-1, 1)
	}
	if branched < 10 {
		t.Errorf("only %d proofs branched", branched)
	}
}

// A van this large turns the 2-matching cuts on.
func TestMatchingCutsKeepTheOptimum(t *testing.T) {
	lp := highstest.Open(t)
	for seed := range uint64(40) {
		p := circuittest.Scattered(seed, 13)
		p.MaxVisits, p.Travel = 1, circuittest.AnyLegs(rand.New(rand.NewPCG(seed, 3)), 13)
		p.Vehicles[0].Capacity.Room = 1000
		proveTiny(t, lp, seed, p, heldKarp(p, 500))
	}
}

func TestInterruptedProofClaimsNothing(t *testing.T) {
	lp := highstest.Open(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := circuittest.Scattered(1, 12)
	start := circuit.Start(p, nil)
	proof, err := circuit.Prove(ctx, lp, p, start, circuit.Effort{})
	if err != nil || proof.Proved() || proof.Bound != start.Bound {
		t.Errorf("%+v, %v", proof, err)
	}
	lp.Close()
	proof, err = circuit.Prove(t.Context(), lp, p, start, circuit.Effort{})
	if err == nil || proof.Proved() || proof.Bound != start.Bound {
		t.Errorf("with a failed solver: %+v, %v", proof, err)
	}
}

func TestRerouteKeepsTheTourValid(t *testing.T) {
	lp := highstest.Open(t)
	improved := 0
	for seed := range uint64(200) {
		// The best tour for other distances is valid, and seldom short.
		p, rng := circuittest.Tiny(seed), rand.New(rand.NewPCG(seed, 2))
		proof, err := circuit.Prove(t.Context(), lp, p, circuit.Start(p, nil), circuit.Effort{})
		if err != nil || len(proof.Tours) == 0 || len(proof.Tours[0].Visits) < 3 {
			continue
		}
		p.Travel = circuittest.AnyLegs(rng, len(p.Stations))
		before, _ := p.Check(proof.Tours)
		visits, err := circuit.Reroute(t.Context(), lp, p, proof.Tours[0], 1+rng.IntN(2),
			len(proof.Tours[0].Visits)-rng.IntN(2)*min(1, len(proof.Tours[0].Visits)-3), circuit.Effort{})
		if err != nil {
			t.Fatal(err)
		}
		if visits == nil {
			continue
		}
		improved++
		after, err := p.Check([]plan.Tour{circuit.Tour(p, visits)})
		if err != nil || after.Score.Duration >= before.Score.Duration {
			t.Fatalf("seed %d: %v became %v: %v", seed, proof.Tours[0], visits, err)
		}
	}
	if improved < 20 {
		t.Errorf("only %d tours were improved", improved)
	}
}

func TestOtherVariantsAreRefusedByName(t *testing.T) {
	for name, change := range map[string]func(*plan.Rebalance){
		"fleet":           func(p *plan.Rebalance) { p.Circuit = false },
		"partial service": func(p *plan.Rebalance) { p.Complete = false },
		"minimum move":    func(p *plan.Rebalance) { p.MinMove, p.Preemption = 2, true },
		"service times":   func(p *plan.Rebalance) { p.StopTime = 1 },
		"route's length":  func(p *plan.Rebalance) { p.Vehicles[0].MaxDistance = 100 },
		"target bands":    func(p *plan.Rebalance) { p.Stations[1].High++ },
		"broken bikes":    func(p *plan.Rebalance) { p.Stations[1].Broken = 1 },
		"opening hours":   func(p *plan.Rebalance) { p.Stations[1].Open.Close = 100 },
		"asymmetric":      func(p *plan.Rebalance) { p.Travel.(circuittest.Legs)[0][1]++ },
	} {
		p := circuittest.Scattered(1, 5)
		change(p)
		var refusal *plan.InputError
		_, err := circuit.Solve(t.Context(), p, solvers.Options{})
		if !errors.As(err, &refusal) || !strings.Contains(refusal.Cause, name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

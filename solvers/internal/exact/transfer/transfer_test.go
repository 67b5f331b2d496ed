package transfer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/split"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/internal/sisr"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// rounds is the number of problems of each variant.
const rounds = 8

var brief = solvers.Options{Iterations: 1, Threads: 1, Seed: 1}

// each calls test with so many problems that are small enough for brute force.
func each(t *testing.T, count, requests int, features tiny.Feature, test func(t *testing.T, p *plan.Transfer)) {
	t.Helper()
	for seed := uint64(0); count > 0; seed++ {
		p := tiny.Problem(seed, requests, features)
		pieces := 0
		for _, r := range p.Requests {
			pieces += len(r.Lines)
			if r.Split {
				pieces += int(r.Quantity()) - len(r.Lines)
			}
		}
		if features&tiny.OnBoard != 0 && pieces <= 6 || pieces <= 4 || features&tiny.Split != 0 && pieces <= 5 {
			t.Run(fmt.Sprintf("features %b seed %d", features, seed), func(t *testing.T) { test(t, p) })
			count--
		}
	}
}

// compare proves from no plan at all, so that the proof has to find the best one itself.
func compare(t *testing.T, p *plan.Transfer, mayStayOpen bool) {
	t.Helper()
	want, exists := tiny.Best(p, tiny.Scores(p))
	proof := &relax.Proof{}
	proof.Offer(p, nil)
	attempt(t.Context(), relax.New(t.Context(), p, maxPlaces), proof)
	if exists {
		if bound := anyBound(t.Context(), p, relax.New(t.Context(), p, maxPlaces), &want, 2); bound > want.Cost {
			t.Errorf("the fallback bound %d is above a plan of %+v", bound, want)
		}
	}
	switch {
	case proof.Open != nil && (!mayStayOpen || !errors.Is(proof.Open, relax.ErrGap)):
		t.Fatalf("not proved: %v", proof.Open)
	case exists && proof.Bound > want.Cost:
		t.Fatalf("bound %d is above a plan of %+v", proof.Bound, want)
	case proof.Open != nil:
	case exists != (proof.Score != nil):
		t.Fatalf("a plan exists: %v, but the proof has %+v", exists, proof.Score)
	case exists && (tiny.Compare(p, *proof.Score, want) != 0 || proof.Bound != want.Cost):
		t.Fatalf("proved %+v with bound %d, want %+v", *proof.Score, proof.Bound, want)
	}
}

func TestWholeRequestsMatchBruteForce(t *testing.T) {
	for _, features := range []tiny.Feature{
		0, tiny.Windows, tiny.Windows | tiny.Fewest, tiny.Rough | tiny.Fewest, tiny.MultiPickup | tiny.Windows,
		tiny.OnBoard, tiny.OnBoard | tiny.Rough | tiny.Windows | tiny.MultiPickup | tiny.Optional,
		tiny.Shared | tiny.Windows | tiny.Optional, tiny.Shared | tiny.MultiPickup | tiny.Mixed,
		tiny.Mixed | tiny.Windows | tiny.Optional | tiny.Fewest,
		tiny.Shared | tiny.Windows | tiny.MultiPickup | tiny.Mixed | tiny.Rough | tiny.Optional,
	} {
		requests := 4
		if features&tiny.MultiPickup != 0 {
			requests--
		}
		if features&tiny.OnBoard != 0 {
			requests += 2
		}
		each(t, rounds, requests, features, func(t *testing.T, p *plan.Transfer) { compare(t, p, false) })
	}
}

func TestSplitLoadsMatchBruteForce(t *testing.T) {
	highstest.Require(t)
	for _, features := range []tiny.Feature{
		0, tiny.Windows, tiny.Mixed | tiny.Windows, tiny.MultiPickup, tiny.Shared | tiny.Mixed, tiny.Rough,
		tiny.Shared | tiny.Windows,
	} {
		inexact := features == tiny.Rough || features == tiny.Shared|tiny.Windows
		each(t, rounds/2, 2+int(features&tiny.Windows), features|tiny.Split, func(t *testing.T, p *plan.Transfer) {
			if feature.TransferExact.Takes(p) {
				compare(t, p, inexact)
			}
		})
	}
}

// Beyond the reach of brute force, the search stands in for it.
func TestNoProofIsBeatenByTheSearch(t *testing.T) {
	for _, features := range []tiny.Feature{
		tiny.Windows | tiny.MultiPickup | tiny.Optional,
		tiny.Shared | tiny.Mixed | tiny.Rough | tiny.Windows | tiny.Optional, tiny.OnBoard | tiny.Fewest,
		tiny.Split, tiny.Split | tiny.Mixed | tiny.Windows,
	} {
		t.Run(fmt.Sprintf("features %b", features), func(t *testing.T) {
			requests := 8
			if features&tiny.Split != 0 {
				highstest.Require(t)
				requests = 4
			}
			for seed := range uint64(rounds / 2) {
				p := tiny.Problem(seed, requests, features)
				for i := range p.Vehicles {
					p.Vehicles[i].Shift.Close = min(p.Vehicles[i].Shift.Close, 300)
				}
				proof := &relax.Proof{}
				proof.Offer(p, nil)
				attempt(t.Context(), relax.New(t.Context(), p, maxPlaces), proof)
				if proof.Open != nil {
					t.Fatalf("seed %d: not proved: %v", seed, proof.Open)
				}
				rival := sisr.Search(t.Context(), p, solvers.Options{Iterations: 1500, Threads: 1}, sisr.Hooks{})
				if proof.Offer(p, rival.Routes) {
					t.Errorf("seed %d: the search has %+v, against a bound of %d", seed, *proof.Score, proof.Bound)
				}
			}
		})
	}
}

func TestCostBoundIsNeverAboveAPlan(t *testing.T) {
	bounded := 0
	for _, features := range []tiny.Feature{
		0, tiny.Split, tiny.Split | tiny.MultiPickup | tiny.Rough, tiny.Split | tiny.OnBoard,
		tiny.Breaks | tiny.MultiPickup | tiny.Fewest,
	} {
		each(t, rounds, 3, features|tiny.Optional|tiny.Shared|tiny.Windows|tiny.Mixed,
			func(t *testing.T, p *plan.Transfer) {
				trips := sisr.Construct(t.Context(), p)
				trips = trips[:min(len(trips), 1+len(p.Vehicles)%2)]
				outcome, err := p.Check(trips)
				if err != nil {
					t.Fatal(err)
				}
				least := outcome.Score.Cost
				for _, rival := range tiny.Scores(p) {
					if rival.Missed <= outcome.Score.Missed+1e-9 {
						least = min(least, rival.Cost)
					}
				}
				bound, ok := CostBound(t.Context(), p, trips)
				if bound > least {
					t.Fatalf("bound %d is above a plan of %d", bound, least)
				}
				if ok && bound == least {
					bounded++
				}
			})
	}
	if bounded < 2*rounds {
		t.Errorf("only %d bounds were tight", bounded)
	}
}

// The bound leaves these rules out, which is safe only if they never make a plan cheaper.
func TestCostBoundHoldsWithTimePerUnitAndABreakByTimeWorked(t *testing.T) {
	bounded := 0
	features := tiny.Optional | tiny.Shared | tiny.Windows | tiny.Mixed
	each(t, 2*rounds, 3, features, func(t *testing.T, p *plan.Transfer) {
		for i := range p.Sites {
			p.Sites[i].TimePerUnit = plan.Duration(3 * i)
		}
		for i := range p.Vehicles {
			p.Vehicles[i].Break = plan.Break{Length: 20, Start: plan.Always(), After: 120}
		}
		best, _ := tiny.Best(p, tiny.Scores(p))
		bound := anyBound(t.Context(), p, relax.New(t.Context(), p, maxPlaces), &best, math.MaxInt)
		if bound > best.Cost {
			t.Errorf("bound %d is above a plan of %d", bound, best.Cost)
		}
		if bound > 0 {
			bounded++
		}
	})
	if bounded < rounds {
		t.Errorf("only %d problems had a bound", bounded)
	}
}

func TestCostBoundDeclines(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx      context.Context
		requests int
	}{"a large job": {t.Context(), 40}, "no time": {ended, 5}} {
		p := tiny.Problem(1, c.requests, tiny.Optional)
		if bound, ok := CostBound(c.ctx, p, sisr.Construct(t.Context(), p)); ok {
			t.Errorf("%s: got a bound of %d", name, bound)
		}
	}
}

func TestRefusesByName(t *testing.T) {
	for want, features := range map[string]tiny.Feature{
		"breaks": tiny.Breaks, "start on board": tiny.Split | tiny.OnBoard,
		"several lines": tiny.Split | tiny.MultiPickup,
	} {
		_, err := Solve(t.Context(), tiny.Problem(1, 40, features), brief)
		if _, ok := errors.AsType[*plan.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error about %s", err, want)
		}
	}
}

func TestAnOpenProofKeepsThePlanAndWarns(t *testing.T) {
	type open struct {
		problem *plan.Transfer
		opts    solvers.Options
	}
	cases := map[string]open{
		"too many possible routes": {tiny.Problem(1, 70, tiny.Optional), brief},
		"time ran out": {
			tiny.Problem(1, 40, tiny.Optional), solvers.Options{TimeLimit: 100 * time.Millisecond, Threads: 1},
		},
		"serve every request": {tiny.Problem(2, 6, tiny.Split|tiny.Optional), brief},
	}
	cases["serve every request"].problem.Requests[0].Window = plan.Window{Open: 1}
	if !highs.Available() {
		cases["no HiGHS"] = open{tiny.Problem(1, 2, tiny.Split), brief}
	}
	for want, c := range cases {
		result, err := Solve(t.Context(), c.problem, c.opts)
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := c.problem.Check(result.Routes)
		if err != nil || result.Optimal || result.Bound == nil || *result.Bound > int64(outcome.Score.Cost) ||
			len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], want) {
			t.Errorf("%s: got %+v, %v", want, result, err)
		}
	}
}

func TestReplayGivesTheSamePlan(t *testing.T) {
	for _, requests := range []int{6, 18} {
		p := tiny.Problem(3, requests, tiny.Optional|tiny.Windows)
		opts := solvers.Options{TimeLimit: 150 * time.Millisecond, Threads: 1, Seed: 2}
		first, _ := Solve(t.Context(), p, opts)
		opts.Replay = first.Trace
		if again, err := Solve(t.Context(), p, opts); err != nil || !reflect.DeepEqual(again.Routes, first.Routes) {
			t.Errorf("%d requests: replay gave %v, %v; want %v", requests, again.Routes, err, first.Routes)
		}
	}
}

// dearPlan returns a proof that holds a poor plan, or nil if none is found.
func dearPlan(t *testing.T, p *plan.Transfer) *relax.Proof {
	proof := &relax.Proof{}
	if !proof.Offer(p, sisr.Construct(t.Context(), p)) {
		return nil
	}
	proof.Score.Cost += 10 // so that the proof has to find even a plan as good as this
	return proof
}

// shortContext ends once it has been asked so often. It cuts short the few problems whose loops make a weak bound.
type shortContext struct {
	context.Context
	left int
}

func (c *shortContext) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

// Pricing is held to brute force where that reaches, and beyond it to the search over listed routes.
func TestBranchAndPriceFindsTheOptimum(t *testing.T) {
	highstest.Require(t)
	proved := 0
	for _, features := range []tiny.Feature{0, tiny.Windows, tiny.Mixed, tiny.Mixed | tiny.Windows, tiny.MultiPickup} {
		for seed := range uint64(16) {
			p := tiny.Problem(seed, 2+int(seed%3), features|tiny.Split)
			p.Vehicles = slices.Insert(p.Vehicles, 0, p.Vehicles[0], p.Vehicles[0])
			for i := range p.Vehicles {
				p.Vehicles[i].Shift.Close = 150 + 70*plan.Duration(features&tiny.Windows)
			}
			priced, listed := dearPlan(t, p), dearPlan(t, p)
			if priced == nil || !feature.TransferExact.Takes(p) || slices.ContainsFunc(p.Requests, goesNowhere) {
				continue
			}
			m := relax.New(t.Context(), p, maxPlaces)
			split.ProveByPricing(&shortContext{t.Context(), 20_000}, m, priced)
			split.Prove(t.Context(), m, listed)
			want := listed.Score.Cost
			if len(p.Requests) == 2 && features&tiny.MultiPickup == 0 {
				best, _ := tiny.Best(p, tiny.Scores(p))
				want = best.Cost
			}
			if priced.Open == nil {
				proved++
			}
			if priced.Bound > want || !errors.Is(priced.Open, context.Canceled) &&
				(priced.Open != nil || priced.Score.Cost != want || priced.Bound != want) {
				t.Errorf("features %b, seed %d: got %d with bound %d, %v; want %d",
					features, seed, priced.Score.Cost, priced.Bound, priced.Open, want)
			}
		}
	}
	if proved < 25 {
		t.Errorf("only %d problems were proved", proved)
	}
}

func goesNowhere(r plan.Request) bool {
	return slices.ContainsFunc(r.Lines, func(l plan.Line) bool { return l.From == r.To })
}

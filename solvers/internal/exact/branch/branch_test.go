package branch

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// halving searches a slice for its least value. A node's bound is short of the truth by its length less one.
func halving(_ context.Context, node Node[[]int64], _ int64) (Step[[]int64], error) {
	values, middle := node.State, len(node.State)/2
	step := Step[[]int64]{Bound: slices.Min(values) - int64(len(values)-1)}
	if middle == 0 {
		step.Found = &values[0]
	} else {
		step.Children = []Node[[]int64]{{State: values[:middle]}, {State: values[middle:]}}
	}
	return step, nil
}

func TestResultIsTrueWhereverTheSearchEnds(t *testing.T) {
	broken := errors.New("broken")
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		values := make([]int64, 1+rng.IntN(60))
		for i := range values {
			values[i] = 100 + rng.Int64N(100)
		}
		ctx, cancel := context.WithCancel(t.Context())
		optimum, left, ending := slices.Min(values), rng.IntN(8), seed%4
		var want error
		result, err := Search(ctx, Node[[]int64]{State: values}, None,
			func(ctx context.Context, node Node[[]int64], best int64) (Step[[]int64], error) {
				left--
				if left != -1 || ending == 0 {
					return halving(ctx, node, best)
				}
				switch ending {
				case 1:
					cancel()
				case 2:
					want = broken
				}
				return Step[[]int64]{}, want // unresolved
			})
		cancel()
		if !errors.Is(err, want) || result.Bound > optimum || result.Best < optimum || ending == 0 && !result.Proved() {
			t.Fatalf("seed %d: %+v, %v; the optimum is %d", seed, result, err, optimum)
		}
	}
}

func TestKnownSolutionPrunes(t *testing.T) {
	result, _ := Search(t.Context(), Node[[]int64]{State: []int64{20, 30, 40, 50}}, 17, halving)
	if result != (Result{Best: 17, Bound: 17, Nodes: 1}) {
		t.Errorf("%+v", result)
	}
}

func TestCeilAllowsForTolerances(t *testing.T) {
	for value, want := range map[float64]int64{
		100.0000001: 100, 99.9999999: 100, 100.01: 101, -0.5: 0, math.Inf(1): None, math.Inf(-1): -1 << 62,
	} {
		if got := Ceil(value); got != want {
			t.Errorf("Ceil(%v) = %d, want %d", value, got, want)
		}
	}
}

package near_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// matrix hides the points of the travel in it.
type matrix struct{ plan.Travel }

type oneWay struct{}

func (oneWay) Leg(from, to int) plan.Leg { return plan.Leg{Duration: plan.Duration(max(to-from, 0))} }

func TestListsHoldTheNearest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 2, 9, 200} {
		places, indexes := make([]plan.Place, n), r.Perm(n)
		for i := range places {
			places[i].Position = plan.Position{Lat: 50 + float64(r.IntN(30))/100, Lon: float64(r.IntN(30)) / 100}
		}
		estimate := travel.NewEstimate(places, 20, 1)
		for _, roads := range []plan.Travel{estimate, matrix{estimate}} {
			for i, list := range near.Lists(roads, indexes, 8) {
				var got, want []plan.Duration
				for _, j := range list {
					got = append(got, roads.Leg(indexes[i], indexes[j]).Duration)
				}
				for _, other := range slices.Delete(slices.Clone(indexes), i, i+1) {
					want = append(want, roads.Leg(indexes[i], other).Duration)
				}
				slices.Sort(want)
				if !slices.Equal(got, want[:min(8, n-1)]) || slices.Contains(list, int32(i)) {
					t.Fatalf("%T, %d places: entry %d has neighbours %v at %v, want %v", roads, n, i, list, got, want)
				}
			}
		}
		if !near.Symmetric(matrix{estimate}, indexes) || near.Symmetric(oneWay{}, indexes) != (n == 1) {
			t.Errorf("%d places: symmetry is misjudged", n)
		}
	}
}

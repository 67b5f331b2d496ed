package stock_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/stock"
)

type total struct {
	units plan.Load
	cost  plan.Distance
}

// bestByEnumeration tries every quantity for every pair from the given one on.
func bestByEnumeration(surplus, shortage []plan.Load, distance func(from, to int) plan.Distance, pair int) total {
	if pair == len(surplus)*len(shortage) {
		return total{}
	}
	from, to := pair/len(shortage), pair%len(shortage)
	best := bestByEnumeration(surplus, shortage, distance, pair+1)
	if surplus[from] > 0 && shortage[to] > 0 && distance(from, to) < plan.NoRoad {
		surplus[from], shortage[to] = surplus[from]-1, shortage[to]-1
		rest := bestByEnumeration(surplus, shortage, distance, pair)
		surplus[from], shortage[to] = surplus[from]+1, shortage[to]+1
		more := total{rest.units + 1, rest.cost + distance(from, to)}
		if more.units > best.units || more.units == best.units && more.cost < best.cost {
			best = more
		}
	}
	return best
}

func TestCoverEqualsEnumeration(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		quantities := func() []plan.Load {
			list := make([]plan.Load, r.IntN(5))
			for i := range list {
				list[i] = plan.Load(1 + r.IntN(3))
			}
			return list
		}
		surplus, shortage := quantities(), quantities()
		var table [4][4]plan.Distance
		for i := range 16 {
			table[i/4][i%4] = plan.Distance(r.IntN(50))
			if r.IntN(6) == 0 {
				table[i/4][i%4] = plan.NoRoad
			}
		}
		distance := func(from, to int) plan.Distance { return table[from][to] }
		want, got := bestByEnumeration(surplus, shortage, distance, 0), total{}
		for _, m := range stock.Cover(t.Context(), surplus, shortage, distance) {
			got = total{got.units + m.Quantity, got.cost + plan.Distance(m.Quantity)*distance(m.From, m.To)}
			surplus[m.From], shortage[m.To] = surplus[m.From]-m.Quantity, shortage[m.To]-m.Quantity
		}
		if got != want || slices.ContainsFunc(slices.Concat(surplus, shortage),
			func(left plan.Load) bool { return left < 0 }) {
			t.Fatalf("seed %d: got %+v, want %+v, leaving %v and %v", seed, got, want, surplus, shortage)
		}
	}
}

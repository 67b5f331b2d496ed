package split

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// cut says that the routes of a plan can carry a set of items between them.
//
// If a route can carry at most the share f of the set, the shares add up to 1
// or more. So the numbers floor(grain*f)+1, of the routes that carry any, add up
// to more than grain. Grain 1 reads: one route takes it all, or two take part.
type cut struct {
	items uint64
	grain uint64
}

// grains are those tried. The last is so fine that it hardly rounds.
var grains = [...]uint64{1, 2, 3, 4, 5, 6, 60_000}

// gauge measures loads in the dimension in which they fill the vehicles most.
type gauge struct {
	*cargo
	sizes, capacities []int64
	room              []int64
}

func newGauge(c *cargo) *gauge {
	var best *gauge
	fullest := -1.0
	for _, dimension := range relax.Dimensions {
		g := &gauge{cargo: c}
		for _, it := range c.items {
			g.sizes = append(g.sizes, dimension(it.size()))
		}
		for _, f := range c.Fleets {
			g.capacities = append(g.capacities, dimension(f.Capacity))
		}
		if fill := float64(g.total(c.everything())) / float64(slices.Max(g.capacities)+1); fill > fullest {
			best, fullest = g, fill
		}
	}
	return best
}

func (c *cargo) everything() uint64 { return 1<<len(c.items) - 1 }

func (g *gauge) total(items uint64) (sum int64) {
	for index := range relax.Members(items) {
		sum += g.sizes[index]
	}
	return sum
}

// most returns an upper limit on how much of the items the outline can carry.
func (g *gauge) most(o *outline, items uint64) int64 {
	items &= o.items
	if o.crowds == nil {
		return g.total(items)
	}
	most := g.pack(o, items)
	// Packing lets each round take its item in full, so an item with several may be better counted once.
	repeated := items & o.repeated
	for once := repeated; once != 0; once = (once - 1) & repeated {
		most = min(most, g.total(once)+g.pack(o, items&^once))
	}
	return most
}

// pack fills the items' rounds in order of delivery, which carries the most.
func (g *gauge) pack(o *outline, items uint64) (sum int64) {
	g.room = g.room[:0]
	for at := o.crowds; at != nil; at = at.earlier {
		g.room = append(g.room, g.capacities[o.fleet])
	}
	var aboard uint64
	for _, round := range o.steps {
		if aboard ^= 1 << round; aboard>>round&1 != 0 || items>>g.itemOf[round]&1 == 0 {
			continue
		}
		taken := g.sizes[g.itemOf[round]]
		for i, at := 0, o.crowds; at != nil; i, at = i+1, at.earlier {
			if at.rounds>>round&1 != 0 {
				taken = min(taken, g.room[i])
			}
		}
		for i, at := 0, o.crowds; at != nil; i, at = i+1, at.earlier {
			g.room[i] -= taken * int64(at.rounds>>round&1)
		}
		sum += taken
	}
	return sum
}

// weight is a route's number in a cut, if it can carry most of the total.
func weight(grain uint64, most, total int64) uint16 {
	if most == 0 {
		return 0
	}
	high, low := bits.Mul64(grain, uint64(most))
	whole, _ := bits.Div64(high, low, uint64(total))
	return uint16(whole + 1)
}

// use is an outline with its value in the LP.
type use struct {
	*outline
	index int
	value float64
}

// violated returns the cuts that the uses break by more than the margin, worst first and one for a set.
func (g *gauge) violated(uses []use, margin float64) []cut {
	type finding struct {
		cut
		sum float64
	}
	var found []finding
	memos := make([]map[uint64]int64, len(uses))
	for i := range memos {
		memos[i] = map[uint64]int64{}
	}
	for _, items := range g.suspects(uses) {
		total := g.total(items)
		if total == 0 {
			continue
		}
		var sums [len(grains)]float64
		for i, u := range uses {
			most, known := memos[i][items&u.items]
			if !known {
				most = g.most(u.outline, items)
				memos[i][items&u.items] = most
			}
			for k, grain := range grains {
				sums[k] += u.value * float64(weight(grain, most, total)) / float64(grain+1)
			}
		}
		if least := slices.Min(sums[:]); least < 1-margin {
			found = append(found, finding{cut{items, grains[slices.Index(sums[:], least)]}, least})
		}
	}
	slices.SortStableFunc(found, func(a, b finding) int { return cmp.Compare(a.sum, b.sum) })
	cuts := make([]cut, len(found))
	for i, f := range found {
		cuts[i] = f.cut
	}
	return cuts
}

// suspects returns the sets of items worth a look: the smallest few thousand, all items, and those of any two uses.
func (g *gauge) suspects(uses []use) []uint64 {
	const enough = 1500
	sets := []uint64{0}
	for i := 0; i < len(sets) && len(sets) < enough; i++ {
		for index := bits.Len64(sets[i]); index < len(g.items); index++ {
			sets = append(sets, sets[i]|1<<index)
		}
	}
	sets[0] = g.everything()
	for i, a := range uses {
		for _, b := range uses[:i+1] {
			sets = append(sets, a.items|b.items, g.everything()&^(a.items|b.items))
		}
	}
	slices.Sort(sets)
	return slices.Compact(sets)
}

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
// or more. So the numbers floor(multiplier*f)+1, of the routes that carry any, add up
// to more than multiplier. With multiplier 1 that reads: one route takes it all, or two take part.
type cut struct {
	items      uint64
	multiplier uint64
}

// multipliers are those tried. The last is so fine that it hardly rounds.
var multipliers = [...]uint64{1, 2, 3, 4, 5, 6, 60_000}

// separator finds violated cuts. It measures loads in the dimension in which they fill the vehicles most.
type separator struct {
	*cargo
	sizes, capacities []int64
	room              []int64
}

func newSeparator(c *cargo) *separator {
	var best *separator
	fullest := -1.0
	for _, dimension := range relax.Dimensions {
		s := &separator{cargo: c}
		for _, it := range c.items {
			s.sizes = append(s.sizes, dimension(it.size()))
		}
		for _, f := range c.Fleets {
			s.capacities = append(s.capacities, dimension(f.Capacity))
		}
		if fill := float64(s.total(c.everything())) / float64(slices.Max(s.capacities)+1); fill > fullest {
			best, fullest = s, fill
		}
	}
	return best
}

func (c *cargo) everything() uint64 { return 1<<len(c.items) - 1 }

func (s *separator) total(items uint64) (sum int64) {
	for index := range relax.Members(items) {
		sum += s.sizes[index]
	}
	return sum
}

// most returns an upper limit on how much of the items the outline can carry.
func (s *separator) most(o *outline, items uint64) int64 {
	items &= o.items
	if o.overlaps == nil {
		return s.total(items)
	}
	most := s.pack(o, items)
	// Packing lets each round take its item in full, so an item with several may be better counted once.
	repeated := items & o.repeated
	for once := repeated; once != 0; once = (once - 1) & repeated {
		most = min(most, s.total(once)+s.pack(o, items&^once))
	}
	return most
}

// pack fills the items' rounds in order of delivery, which carries the most.
func (s *separator) pack(o *outline, items uint64) (sum int64) {
	s.room = s.room[:0]
	for at := o.overlaps; at != nil; at = at.earlier {
		s.room = append(s.room, s.capacities[o.fleet])
	}
	var aboard uint64
	for _, round := range o.steps {
		aboard ^= 1 << round
		if aboard>>round&1 != 0 || items>>s.itemOf[round]&1 == 0 {
			continue
		}
		taken := s.sizes[s.itemOf[round]]
		for i, at := 0, o.overlaps; at != nil; i, at = i+1, at.earlier {
			if at.rounds>>round&1 != 0 {
				taken = min(taken, s.room[i])
			}
		}
		for i, at := 0, o.overlaps; at != nil; i, at = i+1, at.earlier {
			s.room[i] -= taken * int64(at.rounds>>round&1)
		}
		sum += taken
	}
	return sum
}

// weight is a route's number in a cut, if it can carry most of the total.
func weight(multiplier uint64, most, total int64) uint16 {
	if most == 0 {
		return 0
	}
	high, low := bits.Mul64(multiplier, uint64(most))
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
func (s *separator) violated(uses []use, margin float64) []cut {
	type violation struct {
		cut
		sum float64
	}
	var found []violation
	memos := make([]map[uint64]int64, len(uses))
	for i := range memos {
		memos[i] = map[uint64]int64{}
	}
	for _, items := range s.candidateSets(uses) {
		total := s.total(items)
		if total == 0 {
			continue
		}
		var sums [len(multipliers)]float64
		for i, u := range uses {
			most, known := memos[i][items&u.items]
			if !known {
				most = s.most(u.outline, items)
				memos[i][items&u.items] = most
			}
			for k, multiplier := range multipliers {
				sums[k] += u.value * float64(weight(multiplier, most, total)) / float64(multiplier+1)
			}
		}
		if least := slices.Min(sums[:]); least < 1-margin {
			found = append(found, violation{cut{items, multipliers[slices.Index(sums[:], least)]}, least})
		}
	}
	slices.SortStableFunc(found, func(a, b violation) int { return cmp.Compare(a.sum, b.sum) })
	cuts := make([]cut, len(found))
	for i, f := range found {
		cuts[i] = f.cut
	}
	return cuts
}

// candidateSets returns the sets of items worth a look: the smallest ones, all items, and those of any two uses.
func (s *separator) candidateSets(uses []use) []uint64 {
	sets := []uint64{0}
	for i := 0; i < len(sets) && len(sets) < params.smallSets; i++ {
		for index := bits.Len64(sets[i]); index < len(s.items); index++ {
			sets = append(sets, sets[i]|1<<index)
		}
	}
	sets[0] = s.everything()
	for i, a := range uses {
		for _, b := range uses[:i+1] {
			sets = append(sets, a.items|b.items, s.everything()&^(a.items|b.items))
		}
	}
	slices.Sort(sets)
	return slices.Compact(sets)
}

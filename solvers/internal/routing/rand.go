package routing

import (
	"math/bits"
	"math/rand/v2"
)

// Rand draws from a PCG without the interface call of rand.Rand, which the hot loops would feel.
type Rand struct{ pcg rand.PCG }

func newRand(seed uint64, stream int) Rand {
	return Rand{pcg: *rand.NewPCG(mix(seed+1), mix(uint64(stream)+1))}
}

// Float returns a number from 0 up to 1.
func (r *Rand) Float() float64 { return float64(r.pcg.Uint64()>>11) / (1 << 53) }

// Chance returns true with probability p.
func (r *Rand) Chance(p float64) bool { return r.Float() < p }

// Below returns a number from 0 up to n.
func (r *Rand) Below(n int) int {
	high, _ := bits.Mul64(r.pcg.Uint64(), uint64(n))
	return int(high)
}

// Shuffle puts the list in random order.
func (r *Rand) Shuffle(list []int32) {
	for i := len(list) - 1; i > 0; i-- {
		j := r.Below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

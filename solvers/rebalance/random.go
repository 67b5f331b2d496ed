package rebalance

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// random draws the few kinds of number that the moves need. A move takes about ten draws
// and little else, so the generator is the one-multiplication wyrand, not math/rand's.
type random struct{ state uint64 }

func newRandom(seed, stream uint64) random { return random{rand.NewPCG(seed, stream).Uint64()} }

func (g *random) bits() uint64 {
	g.state += 0xa0761d6478bd642f
	high, low := bits.Mul64(g.state, g.state^0xe7037ed1a0b428db)
	return high ^ low
}

// below returns a number from 0 to n-1.
func (g *random) below(n int) int {
	high, _ := bits.Mul64(g.bits(), uint64(n))
	return int(high)
}

// upTo returns a number from 1 to n.
func (g *random) upTo(n int32) int32 { return 1 + int32(g.below(int(n))) }

// oneIn reports true once in n times.
func (g *random) oneIn(n int) bool { return g.below(n) == 0 }

// sign returns 1 or -1.
func (g *random) sign() int32 { return int32(g.bits()&2) - 1 }

// geometric returns 0 half of the time, 1 a quarter of the time, and so on.
func (g *random) geometric() int32 { return int32(bits.TrailingZeros64(g.bits())) }

// skewed returns a number from 0 to n-1, mostly a small one.
func (g *random) skewed(n int) int {
	r := g.bits()
	return int((r & 0xffff) * (r >> 16 & 0xffff) * (r >> 48) >> 16 * uint64(n) >> 32)
}

var exponentials = func() (table [1024]float64) {
	for i := range table {
		table[i] = -math.Log((float64(i) + 0.5) / float64(len(table)))
	}
	return table
}()

// exponential returns a draw from the exponential distribution with mean 1.
func (g *random) exponential() float64 {
	return exponentials[g.bits()%uint64(len(exponentials))]
}

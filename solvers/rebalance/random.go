package rebalance

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// dice draws the few kinds of number that the moves need. A move takes about ten draws
// and little else, so the generator is the one-multiplication wyrand, not math/rand's.
type dice struct{ state uint64 }

func newDice(seed, stream uint64) dice { return dice{rand.NewPCG(seed, stream).Uint64()} }

func (d *dice) bits() uint64 {
	d.state += 0xa0761d6478bd642f
	high, low := bits.Mul64(d.state, d.state^0xe7037ed1a0b428db)
	return high ^ low
}

// below returns a number from 0 to n-1.
func (d *dice) below(n int) int {
	high, _ := bits.Mul64(d.bits(), uint64(n))
	return int(high)
}

// upTo returns a number from 1 to n.
func (d *dice) upTo(n int32) int32 { return 1 + int32(d.below(int(n))) }

// oneIn reports true once in n times.
func (d *dice) oneIn(n int) bool { return d.below(n) == 0 }

// way returns 1 or -1.
func (d *dice) way() int32 { return int32(d.bits()&2) - 1 }

// few returns 0 half of the time, 1 a quarter of the time, and so on.
func (d *dice) few() int32 { return int32(bits.TrailingZeros64(d.bits())) }

// rank returns a number from 0 to n-1, mostly a small one.
func (d *dice) rank(n int) int {
	r := d.bits()
	return int((r & 0xffff) * (r >> 16 & 0xffff) * (r >> 48) >> 16 * uint64(n) >> 32)
}

var exponentials = func() (table [1024]float64) {
	for i := range table {
		table[i] = -math.Log((float64(i) + 0.5) / float64(len(table)))
	}
	return table
}()

// exponential returns a draw from the exponential distribution with mean 1.
func (d *dice) exponential() float64 {
	return exponentials[d.bits()%uint64(len(exponentials))]
}

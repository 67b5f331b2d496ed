package relax

import (
	"iter"
	"math/bits"
)

// Members yields the indexes of a mask's bits, lowest first.
func Members(mask uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := mask; rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

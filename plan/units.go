// Package plan holds the nouns that every other package shares: the two kinds
// of problem, the routes that answer them, the published plan, and the checker.
//
// The checker (Rebalance.Check and Transfer.Check) recomputes loads, times and
// costs from the problem alone. It shares no evaluation code with any solver.
package plan

// Duration is a length of time, or a moment counted from the start of the
// night. A real job counts seconds; a published instance counts its own ticks.
type Duration int64

// Distance is a length of road: metres in a real job, ticks in a published instance.
type Distance int64

// Load is a number of bikes, or of units of an item.
type Load int64

// Cost is what a transfer plan minimises: millionths of the user's currency in
// a real job, ticks of distance in a published instance.
type Cost int64

// Unlimited stands for "no limit" in any unit. A thousand of them can be added without overflow.
const Unlimited = 1 << 52

// Window is the span in which something may start, both ends included.
// One that closes before it opens admits nothing.
type Window struct{ Open, Close Duration }

// Always returns the window that admits every moment.
func Always() Window { return Window{Open: -Unlimited, Close: Unlimited} }

// Empty reports whether w admits no moment.
func (w Window) Empty() bool { return w.Close < w.Open }

// Intersect returns the moments that both windows admit.
func (w Window) Intersect(o Window) Window {
	return Window{Open: max(w.Open, o.Open), Close: min(w.Close, o.Close)}
}

// Size is the room, weight and volume that goods take or a vehicle offers.
// A real job counts millionths of the user's own units.
type Size struct{ Room, Weight, Volume int64 }

// Plus returns s + o.
func (s Size) Plus(o Size) Size {
	return Size{Room: s.Room + o.Room, Weight: s.Weight + o.Weight, Volume: s.Volume + o.Volume}
}

// Times returns the size of n units of size s.
func (s Size) Times(n Load) Size {
	return Size{Room: s.Room * int64(n), Weight: s.Weight * int64(n), Volume: s.Volume * int64(n)}
}

// Fits reports whether s is within limit in every dimension.
func (s Size) Fits(limit Size) bool {
	return s.Room <= limit.Room && s.Weight <= limit.Weight && s.Volume <= limit.Volume
}

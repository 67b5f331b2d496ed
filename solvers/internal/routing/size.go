package routing

import "github.com/nighthaul/nighthaul/plan"

// tooLarge is more than any vehicle holds.
const tooLarge = 2 * plan.Unlimited

// saturate keeps a sum of sizes from overflowing, and too large for any vehicle once it is.
func saturate(s plan.Size) plan.Size {
	return smaller(s, plan.Size{Room: tooLarge, Weight: tooLarge, Volume: tooLarge})
}

func minus(a, b plan.Size) plan.Size {
	return plan.Size{Room: a.Room - b.Room, Weight: a.Weight - b.Weight, Volume: a.Volume - b.Volume}
}

func larger(a, b plan.Size) plan.Size {
	return plan.Size{Room: max(a.Room, b.Room), Weight: max(a.Weight, b.Weight), Volume: max(a.Volume, b.Volume)}
}

func smaller(a, b plan.Size) plan.Size {
	return plan.Size{Room: min(a.Room, b.Room), Weight: min(a.Weight, b.Weight), Volume: min(a.Volume, b.Volume)}
}

// unitsIn returns how many units, up to most, fit in the free space.
func unitsIn(free, unit plan.Size, most plan.Load) plan.Load {
	within := func(free, unit int64) {
		if unit*int64(most) > free {
			most = plan.Load(max(free, 0) / max(unit, 1))
		}
	}
	within(free.Room, unit.Room)
	within(free.Weight, unit.Weight)
	within(free.Volume, unit.Volume)
	return most
}

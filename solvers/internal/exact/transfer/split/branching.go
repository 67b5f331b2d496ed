package split

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// decision is a node of the tree: a span for one row or one outline's count, on top of earlier ones.
type decision struct {
	outline bool
	index   int
	span
	earlier *decision
}

// class is the outlines of a fleet, or of any, that carry all of some items. A plan uses a whole number of them.
type class struct {
	fleet int
	items uint64
}

const anyFleet = -1

func (c class) weight(_ int, o *outline) uint16 {
	if (c.fleet == anyFleet || c.fleet == o.fleet) && c.items&^o.items == 0 {
		return 1
	}
	return 0
}

// branchingLevels returns the classes to branch on, coarsest first: all routes, each fleet,
// each item, and each pair of items.
func (t *tree) branchingLevels() [][]class {
	branchingLevels := [][]class{{{fleet: anyFleet}}, nil, nil, nil}
	for fleet := range t.Fleets {
		branchingLevels[1] = append(branchingLevels[1], class{fleet: fleet})
	}
	for i := range t.items {
		branchingLevels[2] = append(branchingLevels[2], class{anyFleet, 1 << i})
		for k := range i {
			branchingLevels[3] = append(branchingLevels[3], class{anyFleet, 1<<i | 1<<k})
		}
	}
	return branchingLevels
}

func fraction(value float64) float64 { return math.Abs(value - math.Round(value)) }

// divide returns the two children of a node whose uses are not whole numbers, or nil if they are.
func (t *tree) divide(node *decision, uses []use) []branch.Node[*decision] {
	for _, level := range t.branchingLevels() {
		chosen, count := class{}, 0.0
		for _, c := range level {
			var sum float64
			for _, u := range uses {
				sum += u.value * float64(c.weight(u.index, u.outline))
			}
			index, known := t.classes[c]
			open := known && t.rows[index].now.lower < sum && sum < t.rows[index].now.upper || !known && !t.full()
			if open && fraction(sum) > max(fraction(count), params.minFraction) {
				chosen, count = c, sum
			}
		}
		if count > 0 {
			index := t.classRow(chosen, span{0, highs.Inf})
			return branches(decision{index: index, span: t.rows[index].now, earlier: node}, count)
		}
	}
	var chosen use
	for _, u := range uses {
		if fraction(u.value) > max(fraction(chosen.value), 1e-6) {
			chosen = u
		}
	}
	if chosen.outline == nil {
		return nil
	}
	d := decision{outline: true, index: chosen.index, span: t.counts.of(chosen.index), earlier: node}
	return branches(d, chosen.value)
}

func (t *tree) classRow(c class, always span) int {
	if _, known := t.classes[c]; !known {
		t.classes[c] = t.addRow(1, always, c.weight)
	}
	return t.classes[c]
}

func branches(d decision, value float64) []branch.Node[*decision] {
	up, down := d, d
	up.lower, down.upper = math.Ceil(value), math.Floor(value)
	return []branch.Node[*decision]{{State: &up}, {State: &down}}
}

// excludeSolution returns the children of a node whose uses are whole numbers but cannot
// carry everything. Fewer routes could not either, so a plan takes more of one of them, or some other outline.
func (t *tree) excludeSolution(node *decision, uses []use) ([]branch.Node[*decision], error) {
	if t.full() {
		return nil, relax.ErrTooLarge
	}
	var children []branch.Node[*decision]
	for _, u := range uses {
		now := t.counts.of(u.index)
		both := branches(decision{outline: true, index: u.index, span: now, earlier: node}, math.Round(u.value)+0.5)
		if both[0].State.lower <= now.upper {
			children = append(children, both[0])
		}
		node = both[1].State
	}
	others := t.addRow(1, span{0, highs.Inf}, func(index int, _ *outline) uint16 {
		if slices.ContainsFunc(uses, func(u use) bool { return u.index == index }) {
			return 0
		}
		return 1
	})
	return slices.Insert(children, 0, branch.Node[*decision]{
		State: &decision{index: others, span: span{1, highs.Inf}, earlier: node},
	}), nil
}

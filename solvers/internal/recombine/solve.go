package recombine

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The root's prices are tuned in rounds, on a core that is chosen again for each: so many columns for each row.
	rounds, perRow = 8, 60
	// rootSteps and nodeSteps are the steps of ascent in each round and at each node.
	rootSteps, nodeSteps = 60, 30
)

// Problem asks for routes that do each job exactly once.
type Problem struct {
	// Rows is the number of jobs. Those that Skip marks are on no route.
	Rows int
	Skip []bool
	// Limits holds the most routes of each kind.
	Limits []int
	// Cutoff is the cost to get below. Costs are whole numbers.
	Cutoff float64
	// Guess holds a first estimate of what each job costs.
	Guess []float64
	// Proceed is told of work done, in columns priced, and returns false to end the search.
	Proceed func(work int) bool
}

type solver struct {
	Problem
	direction    []float64
	covered      []bool
	chosen, best []*Column
	work         int
	stopped      bool
	// narrowed is set when a pass leaves out a branch for want of discrepancies.
	narrowed bool
}

// Solve returns the cheapest such routes that it finds in the pool, or nil if none are below the cutoff.
func (p *Pool) Solve(problem Problem) []*Column {
	s := solver{
		Problem:   problem,
		covered:   make([]bool, problem.Rows),
		direction: make([]float64, problem.Rows+len(problem.Limits)),
	}
	root := &node{left: problem.Limits, prices: slices.Concat(problem.Guess, make([]float64, len(problem.Limits)))}
	for row := range problem.Rows {
		if !problem.Skip[row] {
			root.rows = append(root.rows, int32(row))
		}
	}
	for round := 0; round < rounds && s.proceed(); round++ {
		s.chooseCore(root, p.columns)
		s.ascend(root, rootSteps)
	}
	for discrepancies := 0; s.proceed(); discrepancies++ {
		s.narrowed = false
		s.explore(s.child(root, nil), discrepancies)
		if !s.narrowed {
			break
		}
	}
	return s.best
}

func (s *solver) proceed() bool {
	const between = 5000
	if s.work >= between && !s.stopped {
		s.stopped, s.work = !s.Proceed(s.work), 0
	}
	return !s.stopped
}

// chooseCore gives the root the columns of lowest reduced cost for each row.
func (s *solver) chooseCore(root *node, pool []*Column) {
	lists := make([][]*Column, s.Rows)
	worst := slices.Repeat([]float64{math.Inf(1)}, s.Rows)
	for _, c := range pool {
		c.reduced, c.inCore = c.Cost-root.prices[s.Rows+int(c.Kind)]-sumAt(root.prices, c.Rows), false
		for _, row := range c.Rows {
			if c.reduced >= worst[row] {
				continue
			}
			list := lists[row]
			at, _ := slices.BinarySearchFunc(
				list,
				c.reduced,
				func(o *Column, reduced float64) int { return cmp.Compare(o.reduced, reduced) },
			)
			lists[row] = slices.Insert(list[:min(len(list), perRow-1)], at, c)
			if len(lists[row]) == perRow {
				worst[row] = lists[row][perRow-1].reduced
			}
		}
	}
	s.work += 4 * len(pool)
	root.columns = root.columns[:0]
	for _, c := range slices.Concat(lists...) {
		if !c.inCore {
			c.inCore = true
			root.columns = append(
				root.columns,
				candidate{Column: c, rows: c.Rows, limit: int32(s.Rows) + c.Kind, cost: c.Cost, reduced: c.reduced},
			)
		}
	}
}

// child returns the node with the column chosen, if there is one, and without the columns that then
// clash or cannot lead below the cutoff. It returns nil if that leaves a row with no column.
func (s *solver) child(n *node, choice *candidate) *node {
	next := &node{left: slices.Clone(n.left), spent: n.spent, prices: slices.Clone(n.prices)}
	room := s.Cutoff - n.bound
	clear(s.covered)
	if choice != nil {
		next.left[choice.Kind]--
		next.spent += choice.cost
		room -= max(choice.reduced, 0)
		for _, row := range choice.rows {
			s.covered[row] = true
		}
	}
	isCovered := func(row int32) bool { return s.covered[row] }
	next.rows = slices.DeleteFunc(slices.Clone(n.rows), isCovered)
	for _, c := range n.columns {
		if c.reduced < room && next.left[c.Kind] > 0 && !slices.ContainsFunc(c.rows, isCovered) {
			next.columns = append(next.columns, c)
		}
	}
	s.work += 2 * len(n.columns)
	for _, c := range next.columns {
		for _, row := range c.rows {
			s.covered[row] = true
		}
	}
	if slices.ContainsFunc(next.rows, func(row int32) bool { return !s.covered[row] }) {
		return nil
	}
	return next
}

// explore chooses the column with the largest share and goes on. Then, while it has
// discrepancies to spend, it forbids that column instead. Small nodes are searched in full.
func (s *solver) explore(n *node, discrepancies int) {
	const small = 100
	for n != nil && s.proceed() {
		if len(n.rows) == 0 {
			if n.spent < s.Cutoff {
				s.Cutoff, s.best = n.spent-0.5, slices.Clone(s.chosen)
			}
			return
		}
		s.ascend(n, nodeSteps)
		if n.bound >= s.Cutoff {
			return
		}
		favourite := 0
		for i := range n.columns {
			if n.columns[i].share > n.columns[favourite].share {
				favourite = i
			}
		}
		choice := n.columns[favourite]
		s.chosen = append(s.chosen, choice.Column)
		s.explore(s.child(n, &choice), discrepancies)
		s.chosen = s.chosen[:len(s.chosen)-1]
		if len(n.columns) > small {
			discrepancies--
			if discrepancies < 0 {
				s.narrowed = true
				return
			}
		}
		n.columns = slices.Delete(n.columns, favourite, favourite+1)
		n = s.child(n, nil)
	}
}

package recombine

import "slices"

// node is a part of the search: the columns that are still allowed, for the rows that are still open.
type node struct {
	columns []candidate
	rows    []int32
	// left is how many more routes each kind may have, and spent the cost of the columns already chosen.
	left  []int
	spent float64
	// prices holds a multiplier for each row, then one for each kind's limit, which is never positive.
	prices []float64
	// bound is the Lagrangian bound at those prices, spent included.
	bound float64
}

type candidate struct {
	*Column
	rows []int32
	// limit is the index of its kind's price.
	limit         int32
	cost, reduced float64
	// share is its value in the running average of the relaxed solutions.
	share float64
}

// evaluate returns the Lagrangian bound at the prices. It mixes the relaxed
// solution, with the given weight, into the shares and into the direction of ascent.
func (s *solver) evaluate(n *node, prices []float64, weight float64) float64 {
	bound, direction := n.spent, s.direction
	for _, row := range n.rows {
		bound += prices[row]
		direction[row] += weight * (1 - direction[row])
	}
	for kind, left := range n.left {
		at := s.Rows + kind
		bound += prices[at] * float64(left)
		direction[at] += weight * (float64(left) - direction[at])
	}
	for i := range n.columns {
		c := &n.columns[i]
		c.reduced = c.cost - prices[c.limit] - sumAt(prices, c.rows)
		c.share *= 1 - weight
		if c.reduced < 0 {
			bound += c.reduced
			c.share += weight
			direction[c.limit] -= weight
			for _, row := range c.rows {
				direction[row] -= weight
			}
		}
	}
	s.work += len(n.columns) + len(n.rows)
	return bound
}

func sumAt(values []float64, indexes []int32) float64 {
	sum := 0.0
	for _, i := range indexes {
		sum += values[i]
	}
	return sum
}

// ascend raises the node's bound by so many steps of the volume algorithm,
// and leaves the reduced costs at its best prices.
func (s *solver) ascend(n *node, steps int) {
	// A step aims a little above the cutoff. The stride grows with each gain, and shrinks after a run of failures.
	const weight, patience, aim = 0.1, 6, 1.002
	n.bound = s.evaluate(n, n.prices, 1)
	trial, stride, failures := slices.Clone(n.prices), 0.1, 0
	for step := 0; step < steps && n.bound < s.Cutoff && s.proceed(); step++ {
		norm := 1e-9
		for _, row := range n.rows {
			norm += s.direction[row] * s.direction[row]
		}
		for at := s.Rows; at < len(trial); at++ {
			if n.prices[at] < 0 || s.direction[at] < 0 {
				norm += s.direction[at] * s.direction[at]
			}
		}
		length := stride * (s.Cutoff*aim - n.bound) / norm
		for _, row := range n.rows {
			trial[row] = n.prices[row] + length*s.direction[row]
		}
		for at := s.Rows; at < len(trial); at++ {
			trial[at] = min(n.prices[at]+length*s.direction[at], 0)
		}
		if bound := s.evaluate(n, trial, max(weight, 1/float64(step+2))); bound > n.bound {
			n.bound, stride, failures = bound, min(stride*1.2, 2), 0
			copy(n.prices, trial)
			continue
		}
		failures++
		if failures == patience {
			stride, failures = stride*0.6, 0
		}
	}
	s.evaluate(n, n.prices, 0)
}

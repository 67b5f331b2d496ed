// Package stock decides which surplus of an item covers which shortage.
//
// That is a transportation problem, solved exactly by successive shortest paths with potentials (Edmonds and
// Karp 1972). Each path is grown from the scarcer side and stops at the first site with anything left, so most take
// one pass over the other side.
package stock

import (
	"cmp"
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Move carries units from a surplus to a shortage, each given by its index.
type Move struct {
	From, To int
	Quantity plan.Load
}

// Cover moves as many units as it can at the least sum of units times distance.
// A pair at plan.NoRoad is not used. If ctx ends, it returns the moves made so far.
func Cover(ctx context.Context, surplus, shortage []plan.Load, distance func(from, to int) plan.Distance) []Move {
	var balance plan.Load
	for _, units := range surplus {
		balance += units
	}
	for _, units := range shortage {
		balance -= units
	}
	rows, columns, cost := shortage, surplus, func(row, column int) plan.Distance { return distance(column, row) }
	if balance < 0 {
		rows, columns, cost = surplus, shortage, distance
	}
	t := newTable(len(rows), columns, cost)
	for row, units := range rows {
		for units > 0 && ctx.Err() == nil {
			units -= t.augment(t.shortestPath(row), units)
		}
	}
	var moves []Move
	for column, shares := range t.shares {
		for _, s := range shares {
			move := Move{From: column, To: s.row, Quantity: s.units}
			if balance < 0 {
				move.From, move.To = s.row, column
			}
			if distance(move.From, move.To) < plan.NoRoad {
				moves = append(moves, move)
			}
		}
	}
	slices.SortFunc(moves, func(a, b Move) int { return cmp.Or(a.To-b.To, a.From-b.From) })
	return moves
}

// table assigns every row's units to columns, which have at least as many.
// Each row uses only the columns where its cost less the potential is least.
type table struct {
	cost    func(row, column int) plan.Distance
	left    []plan.Load
	shares  [][]share
	labels  []label
	scanned []bool
}

type share struct {
	row   int
	units plan.Load
}

// label is a column's state in the search: row reaches it by giving up units in column via.
type label struct {
	potential, length plan.Distance
	row, via          int
	settled           bool
}

const direct = -1 // as a label's via: the row is the one being assigned

func newTable(rows int, columns []plan.Load, cost func(row, column int) plan.Distance) *table {
	return &table{
		cost: cost, left: slices.Clone(columns),
		shares: make([][]share, len(columns)), labels: make([]label, len(columns)), scanned: make([]bool, rows),
	}
}

// shortestPath returns the column with units left that the row reaches most cheaply.
func (t *table) shortestPath(row int) int {
	clear(t.scanned)
	for column := range t.labels {
		t.labels[column].length, t.labels[column].settled = plan.Unlimited, false
	}
	t.scan(row, direct, 0)
	for {
		next := -1
		for column, l := range t.labels {
			if !l.settled && (next < 0 || l.length < t.labels[next].length) {
				next = column
			}
		}
		reached := &t.labels[next]
		if t.left[next] > 0 {
			for column, l := range t.labels {
				if l.settled {
					t.labels[column].potential += l.length - reached.length
				}
			}
			return next
		}
		reached.settled = true
		for _, s := range t.shares[next] {
			if !t.scanned[s.row] {
				t.scan(s.row, next, reached.length+reached.potential-t.cost(s.row, next))
			}
		}
	}
}

func (t *table) scan(row, via int, length plan.Distance) {
	t.scanned[row] = true
	for column := range t.labels {
		if l := &t.labels[column]; !l.settled {
			if through := length + t.cost(row, column) - l.potential; through < l.length {
				l.length, l.row, l.via = through, row, via
			}
		}
	}
}

// augment sends up to units along the path that ends at column end, and returns how many it sent.
func (t *table) augment(end int, units plan.Load) plan.Load {
	units = min(units, t.left[end])
	for l := t.labels[end]; l.via != direct; l = t.labels[l.via] {
		units = min(units, t.share(l.row, l.via).units)
	}
	t.left[end] -= units
	for column := end; column != direct; column = t.labels[column].via {
		l := t.labels[column]
		t.share(l.row, column).units += units
		if l.via != direct {
			t.share(l.row, l.via).units -= units
			t.shares[l.via] = slices.DeleteFunc(t.shares[l.via], func(s share) bool { return s.units == 0 })
		}
	}
	return units
}

// share returns the row's share of the column, adding an empty one if it has none.
func (t *table) share(row, column int) *share {
	i := slices.IndexFunc(t.shares[column], func(s share) bool { return s.row == row })
	if i < 0 {
		i, t.shares[column] = len(t.shares[column]), append(t.shares[column], share{row: row})
	}
	return &t.shares[column][i]
}

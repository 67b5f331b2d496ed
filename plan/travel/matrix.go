package travel

import "github.com/nighthaul/nighthaul/plan"

// MaxPlaces is the most places that a Matrix is made for. It takes 8 bytes a pair, 288 MB at this size.
const MaxPlaces = 6000

// Matrix is travel with a leg stored for each ordered pair of places.
// Goroutines may set legs at the same time if the pairs differ.
type Matrix struct {
	places int
	cells  []cell
}

// cell holds each measure plus one, so that the zero cell is a leg that is not set.
type cell struct{ metres, seconds int32 }

// NewMatrix returns a matrix in which no leg is set.
func NewMatrix(places int) *Matrix {
	return &Matrix{places: places, cells: make([]cell, places*places)}
}

// Set stores a leg. Its measures are kept between zero and plan.NoRoad.
func (m *Matrix) Set(from, to int, leg plan.Leg) {
	m.cells[from*m.places+to] = cell{
		metres:  int32(min(max(leg.Distance, 0), plan.NoRoad)) + 1,
		seconds: int32(min(max(leg.Duration, 0), plan.NoRoad)) + 1,
	}
}

// Has reports whether the leg is set.
func (m *Matrix) Has(from, to int) bool { return m.cells[from*m.places+to] != cell{} }

// Leg implements plan.Travel, for legs that are set.
func (m *Matrix) Leg(from, to int) plan.Leg {
	c := m.cells[from*m.places+to]
	return plan.Leg{Distance: plan.Distance(c.metres - 1), Duration: plan.Duration(c.seconds - 1)}
}

// Select returns a matrix whose place i is place rows[i] of m. Between places
// that share a row, and from a place to itself, the leg is zero.
func (m *Matrix) Select(rows []int) *Matrix {
	selected := NewMatrix(len(rows))
	for i, from := range rows {
		for j, to := range rows {
			if from == to {
				selected.Set(i, j, plan.Leg{})
			} else {
				selected.cells[i*len(rows)+j] = m.cells[from*m.places+to]
			}
		}
	}
	return selected
}

package highs

import (
	"context"
	"math"
	"slices"

	"github.com/tetratelabs/wazero/api"
)

// Solver holds one model, and the basis of its last solve. It takes about 21 MB,
// and is not safe for concurrent use: open one for each goroutine.
//
// Methods that change the model report nothing. The first error is kept, and
// every Solve from then on returns it.
type Solver struct {
	in            *instance
	handle        uint64
	columns, rows int
	integer       bool
	limits        optionValues
}

// Open returns a Solver with an empty model. If no other is open, it first
// compiles HiGHS, which takes seconds without UseCache; it returns the
// context's error as soon as that ends.
func Open(ctx context.Context) (*Solver, error) {
	e, err := acquire(ctx)
	if err != nil {
		return nil, err
	}
	s := &Solver{in: newInstance(e)}
	s.handle = s.in.call("Highs_create")
	s.setOption("Bool", "output_flag", 0)
	s.setOption("Double", "time_limit", api.EncodeF64(horizon.Seconds()))
	s.setOption("Double", "mip_rel_gap", api.EncodeF64(0))
	if err := s.in.err; err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close frees the Solver. Closing the last one unloads HiGHS.
func (s *Solver) Close() {
	in := s.in
	if in.engine == nil {
		return
	}
	if in.module != nil {
		_ = in.module.Close(in.ctx) // it has no files to flush
	}
	e := in.engine
	s.in = &instance{}
	s.in.fail("the solver is closed")
	e.release()
}

// Reset empties the model.
func (s *Solver) Reset() {
	s.do("Highs_clearModel")
	s.columns, s.rows, s.integer = 0, 0, false
}

// Size returns the number of columns and of rows.
func (s *Solver) Size() (columns, rows int) { return s.columns, s.rows }

// AddColumns appends columns, and returns the index of the first. One Integer column makes the model a MIP.
func (s *Solver) AddColumns(columns ...Column) int {
	first := s.columns
	if len(columns) == 0 {
		return first
	}
	var b batch
	costs, kinds := make([]float64, len(columns)), make([]int, len(columns))
	for i, c := range columns {
		b.add(c.Lower, c.Upper, c.Terms)
		costs[i] = c.Cost
		if c.Integer {
			kinds[i], s.integer = 1, true
		}
	}
	s.do("Highs_addCols", append([]uint64{uint64(len(columns)), s.in.putFloats(costs)}, b.arguments(s.in)...)...)
	s.columns += len(columns)
	if s.integer {
		s.do("Highs_changeColsIntegralityByRange", uint64(first), uint64(s.columns-1), s.in.putInts(kinds))
	}
	return first
}

// AddRows appends rows, and returns the index of the first.
func (s *Solver) AddRows(rows ...Row) int {
	first := s.rows
	if len(rows) == 0 {
		return first
	}
	var b batch
	for _, r := range rows {
		b.add(r.Lower, r.Upper, r.Terms)
	}
	s.do("Highs_addRows", append([]uint64{uint64(len(rows))}, b.arguments(s.in)...)...)
	s.rows += len(rows)
	return first
}

// DeleteColumns removes columns, given in ascending order. Later ones move down.
func (s *Solver) DeleteColumns(columns []int) {
	s.do("Highs_deleteColsBySet", uint64(len(columns)), s.in.putInts(columns))
	s.columns -= len(columns)
}

// DeleteRows removes rows, given in ascending order. Later ones move down. The basis survives if they were all slack.
func (s *Solver) DeleteRows(rows []int) {
	s.do("Highs_deleteRowsBySet", uint64(len(rows)), s.in.putInts(rows))
	s.rows -= len(rows)
}

// SetColumnBounds changes the bounds of a column.
func (s *Solver) SetColumnBounds(column int, lower, upper float64) {
	s.do("Highs_changeColBounds", uint64(column), api.EncodeF64(lower), api.EncodeF64(upper))
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(row int, lower, upper float64) {
	s.do("Highs_changeRowBounds", uint64(row), api.EncodeF64(lower), api.EncodeF64(upper))
}

// SetCost changes the cost of a column.
func (s *Solver) SetCost(column int, cost float64) {
	s.do("Highs_changeColCost", uint64(column), api.EncodeF64(cost))
}

// SetStart offers a finished MIP a known solution, with a value for each column.
func (s *Solver) SetStart(values []float64) {
	if len(values) != s.columns {
		s.in.fail("a start has %d values for %d columns", len(values), s.columns)
	}
	s.do("Highs_setSolution", s.in.putFloats(values), 0, 0, 0)
}

// Basis returns the basis of the LP that was just solved.
func (s *Solver) Basis() Basis {
	defer s.in.freeBorrowed()
	address, view := s.in.borrow(4 * (s.columns + s.rows))
	clear(view)
	s.in.call("Highs_getBasis", s.handle, address, address+uint64(4*s.columns))
	statuses := slices.Clone(s.in.view(address, len(view)))
	return Basis{columns: statuses[:4*s.columns], rows: statuses[4*s.columns:]}
}

// SetBasis makes the next solve start from b rather than from where the last one
// ended. Rows and columns may have been added since b was taken, but none deleted.
func (s *Solver) SetBasis(b Basis) {
	const basic = 1 // zero is "at its lower bound"
	address, view := s.in.borrow(4 * (s.columns + s.rows))
	clear(view)
	columns, rows := view[:4*s.columns], view[4*s.columns:]
	copy(columns, b.columns)
	for at := copy(rows, b.rows); at < len(rows); at += 4 {
		rows[at] = basic
	}
	s.do("Highs_setBasis", address, address+uint64(len(columns)))
}

// do calls a function of the C API that takes the handle and returns a status, then frees its arguments.
func (s *Solver) do(name string, args ...uint64) {
	if int32(s.in.call(name, append([]uint64{s.handle}, args...)...)) < 0 {
		s.in.fail("%s refused its arguments", name)
	}
	s.in.freeBorrowed()
}

func (s *Solver) setOption(kind, name string, value uint64) {
	s.do("Highs_set"+kind+"OptionValue", s.in.putString(name), value)
}

// batch is rows or columns in compressed form.
type batch struct {
	lower, upper, values []float64
	starts, indexes      []int
}

func (b *batch) add(lower, upper float64, terms []Term) {
	b.lower, b.upper, b.starts = append(b.lower, lower), append(b.upper, upper), append(b.starts, len(b.values))
	for _, t := range terms {
		b.indexes, b.values = append(b.indexes, t.Index), append(b.values, t.Value)
	}
}

func (b *batch) arguments(in *instance) []uint64 {
	if slices.ContainsFunc(b.values, math.IsNaN) {
		in.fail("a coefficient is not a number")
	}
	return []uint64{
		in.putFloats(b.lower), in.putFloats(b.upper),
		uint64(len(b.values)), in.putInts(b.starts), in.putInts(b.indexes), in.putFloats(b.values),
	}
}

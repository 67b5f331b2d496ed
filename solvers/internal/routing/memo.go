package routing

import "math/bits"

// memo remembers, for a job and a route, a cost that no insertion is below.
// Most iterations are undone, so most routes are met again unchanged.
type memo struct {
	// bounds has a table for each kind of scan, with a row for each job and in
	// it an entry for each route. Large problems share entries.
	bounds [2][]lowerBound
	width  int
}

// The kinds of scan.
const (
	onTrip = iota
	withPickups
)

type lowerBound struct {
	// key identifies the job, its units and the route's contents.
	key  uint64
	cost float64
}

func newMemo(m *Model) memo {
	const mostWidth, mostRows = 128, 1 << 13
	powerOfTwo := func(n, most int) int { return 1 << bits.Len(uint(min(max(n, 1), most)-1)) }
	width := powerOfTwo(len(m.Problem.Vehicles), mostWidth)
	size := width * powerOfTwo(len(m.Jobs), mostRows)
	return memo{bounds: [2][]lowerBound{make([]lowerBound, size), make([]lowerBound, size)}, width: width}
}

// memoRow is one job's row of the memo.
type memoRow struct {
	bounds []lowerBound
	salt   uint64
}

func (s *Solution) boundsOf(in *Insertion, kindOfScan int) memoRow {
	table, salt := s.memo.bounds[kindOfScan], uint64(in.Job)+uint64(in.Units)<<32
	if s.Overload > 0 {
		salt = ^salt
	}
	first := int(in.Job) * s.memo.width & (len(table) - 1)
	return memoRow{bounds: table[first : first+s.memo.width], salt: mix(salt)}
}

func (m memoRow) excludes(route int32, r *Route, bound float64) bool {
	known := &m.bounds[int(route)&(len(m.bounds)-1)]
	return known.key == r.Hash+m.salt && known.cost >= bound
}

func (m memoRow) note(route int32, r *Route, cost float64) {
	m.bounds[int(route)&(len(m.bounds)-1)] = lowerBound{key: r.Hash + m.salt, cost: cost}
}

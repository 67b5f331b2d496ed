package routing

import "math/bits"

// memo remembers, for a job and a route, a cost that no insertion is below.
// Most iterations are undone, so most routes are met again unchanged.
type memo struct {
	// floors has a row for each job, and in it an entry for each route. Large problems share entries.
	floors []floor
	width  int
}

type floor struct {
	// key identifies the job, its units and the route's contents.
	key  uint64
	cost float64
}

func newMemo(m *Model) memo {
	const mostWidth, mostRows = 128, 1 << 13
	powerOfTwo := func(n, most int) int { return 1 << bits.Len(uint(min(max(n, 1), most)-1)) }
	width := powerOfTwo(len(m.Problem.Vehicles), mostWidth)
	return memo{floors: make([]floor, width*powerOfTwo(len(m.Jobs), mostRows)), width: width}
}

// floors is one job's row of the memo.
type floors struct {
	row  []floor
	salt uint64
}

func (s *Solution) floorsOf(in *Insertion) floors {
	first := int(in.Job) * s.memo.width & (len(s.memo.floors) - 1)
	return floors{row: s.memo.floors[first : first+s.memo.width], salt: stir(uint64(in.Job) + uint64(in.Units)<<32)}
}

func (f floors) excludes(route int32, r *Route, bound float64) bool {
	known := &f.row[int(route)&(len(f.row)-1)]
	return known.key == r.Hash+f.salt && known.cost >= bound
}

func (f floors) note(route int32, r *Route, cost float64) {
	f.row[int(route)&(len(f.row)-1)] = floor{key: r.Hash + f.salt, cost: cost}
}

// looksAgain says now and then to doubt the memo on a job with several pickups, whose search is not exhaustive.
func (s *Solution) looksAgain(job *Job) bool {
	const chance = 0.05
	return job.Drop-job.First > 1 && s.Rand.Chance(chance)
}

package routing

import "slices"

// Displace gives a job in the bank the place of others, and keeps the change unless it is worse. Methods that were
// published for problems in which all work fits have no such move, and would never give up several jobs for a better.
// The solution must be committed, and is left so.
func (r *Run) Displace() {
	if len(r.Bank) == 0 {
		return
	}
	before := r.Score
	waiting := slices.Clone(r.Bank)
	r.Rand.Shuffle(waiting)
	// The most valuable of a sample of any size: the best job is the likeliest, and every job has a chance.
	r.byWorth(waiting[:1+r.Rand.Below(len(waiting))])
	sample := min(len(waiting), params.RefillSample)
	others := append(r.makeRoom(waiting[0]), waiting[1:sample]...)
	r.Rand.Shuffle(others)
	if r.Rand.Below(2) == 0 {
		r.byWorth(others)
	}
	r.placeEach(others)
	for i, misses := sample, 0; i < len(waiting) && misses < params.RefillSample && r.Going(0); i++ {
		r.placeEach(waiting[i : i+1])
		if r.Missing[waiting[i]] > 0 {
			misses++
		}
	}
	if r.Better(before, r.Score) {
		r.Undo()
	}
	r.Commit()
}

// makeRoom takes jobs off random routes, one route after another, until the job is placed. It returns those jobs.
func (r *Run) makeRoom(job int32) (removed []int32) {
	routes := r.AppendOpen(nil)
	r.Rand.Shuffle(routes)
	for _, route := range routes[:min(len(routes), params.ClearedRoutes)] {
		others := r.JobsOn(route, nil)
		r.Rand.Shuffle(others)
		if r.Rand.Below(2) == 0 {
			r.byWorth(others)
		}
		for _, other := range slices.Backward(others) {
			r.Remove(route, other)
			removed = append(removed, other)
			r.placeEach([]int32{job})
			if r.Missing[job] == 0 {
				return removed
			}
		}
	}
	return removed
}

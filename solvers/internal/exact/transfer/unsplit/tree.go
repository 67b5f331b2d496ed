package unsplit

import (
	"math/bits"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// A way home through the tasks left is a leg to one of them, a spanning tree of
// them, and a leg from a delivery to the depot. Each task has two legs, so adding
// a potential to all legs of a task changes no way's rank, but can lengthen the
// shortest tree (Held and Karp 1971).

// entry returns the shortest leg from a task or the origin to one of the tasks
// left that may come next, with that one's potential, and the task.
func (t *tour) entry(from int, left uint64) (plan.Distance, int) {
	least, nearest := plan.Distance(plan.Unlimited), 0
	for next := range relax.Members(left) {
		if d := t.short[from][next].Distance + t.potential[next]; d < least && t.stops[next].after&left == 0 {
			least, nearest = d, next
		}
	}
	return least, nearest
}

// tree returns the rest of the bound, given some tasks left, and adds the tree's legs to t.degree.
func (t *tour) tree(left uint64) plan.Distance {
	var (
		gap     [maxTasks]plan.Distance
		nearest [maxTasks]uint8
	)
	length, joined := plan.Distance(plan.Unlimited), 0
	for last := range relax.Members(left & t.deliveries) {
		if d := t.short[last][home].Distance + t.potential[last]; d < length {
			length, joined = d, last
		}
	}
	t.degree[joined]++
	for i := range relax.Members(left) {
		gap[i] = plan.Unlimited
		length -= 2 * t.potential[i]
	}
	// Prim's algorithm: gap[i] is the shortest leg between i and the tree, before joined was added.
	for outside := left &^ (1 << joined); outside != 0; outside &^= 1 << joined {
		least, next := plan.Distance(plan.Unlimited), 0
		for i := range relax.Members(outside) {
			d := min(t.short[joined][i].Distance, t.short[i][joined].Distance) + t.potential[joined] + t.potential[i]
			if d < gap[i] {
				gap[i], nearest[i] = d, uint8(joined)
			}
			if gap[i] < least {
				least, next = gap[i], i
			}
		}
		length, joined = length+least, next
		t.degree[next]++
		t.degree[nearest[next]]++
	}
	return length
}

// tune chooses the potentials by some rounds of subgradient ascent on the whole tour's bound.
func (t *tour) tune(rounds int) {
	clear(t.potential[:])
	best, kept := plan.Distance(0), t.potential
	for round := range rounds {
		clear(t.degree[:])
		in, first := t.entry(origin, t.all)
		t.degree[first]++
		length := in + t.tree(t.all)
		if length > best {
			best, kept = length, t.potential
		}
		step := best * plan.Distance(rounds-round) / plan.Distance(4*rounds*bits.OnesCount64(t.all))
		for i := range t.stops {
			t.potential[i] += step * (t.degree[i] - 2)
		}
	}
	t.potential = kept
}

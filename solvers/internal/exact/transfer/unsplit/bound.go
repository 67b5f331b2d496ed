package unsplit

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// Bound returns a cost below which no plan is as good as one with the score in the
// terms ranked above cost. It takes any problem, and returns zero if it learns nothing in time.
//
// In the relaxation, fewer jobs cost no more. So it solves that for more and more
// of the jobs, up to most, and has a bound whenever the context ends.
func Bound(ctx context.Context, m *relax.Model, score *plan.Score, most int) plan.Cost {
	jobs := jobsOf(m)
	order := spread(m, jobs, min(most, maxJobs, len(jobs)))
	var bound plan.Cost
	for count := 0; count < len(order) && bound < score.Cost; {
		count = min(count+2+count/8, len(order))
		var some []job
		for _, index := range slices.Sorted(slices.Values(order[:count])) {
			some = append(some, jobs[index])
		}
		p, err := prepare(ctx, m, some, score, true)
		if err != nil {
			break
		}
		bound = max(bound, p.cheapest(ctx, p.asGoodAs(score), score.Cost).cost)
	}
	return bound
}

// spread picks count jobs, each the one whose sites lie furthest from the depots and those of the jobs before.
func spread(m *relax.Model, jobs []job, count int) []int {
	gaps := slices.Repeat([]plan.Distance{plan.NoRoad << 10}, len(m.Short))
	visit := func(row int) {
		for to := range gaps {
			gaps[to] = min(gaps[to], m.Short[row][to].Distance)
		}
	}
	for _, f := range m.Fleets {
		visit(f.Origin.Row)
	}
	var order []int
	for len(order) < count {
		furthest, widest := 0, plan.Distance(-1)
		for index, j := range jobs {
			var gap plan.Distance
			for _, t := range j.tasks {
				gap += gaps[t.Row]
			}
			if gap > widest && !slices.Contains(order, index) {
				furthest, widest = index, gap
			}
		}
		order = append(order, furthest)
		for _, t := range jobs[furthest].tasks {
			visit(t.Row)
		}
	}
	return order
}

package unsplit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// maxStates bounds the memo at about 100 MB. It starts afresh when it is full.
const maxStates = 1_000_000

// partitioner finds the cheapest way to share the jobs among sets. It works with
// the sets' bounds, and has a cost refined only when a plan within budget depends on it.
type partitioner struct {
	*routeSets
	prices prices
	// jobOrder orders the jobs, and options holds for each the sets in which it comes first, best first.
	jobOrder []int
	options  [][]option
	memo     map[state]answer
	visits   int
	err      error
}

type option struct {
	jobs    uint64
	reduced float64
	set     *set
}

// answer is the cheapest plan of a state or, if it is not found, a cost below which there is none.
type answer struct {
	cost  plan.Cost
	found bool
	sets  *chain
}

type chain struct {
	set  *set
	rest *chain
}

// cheapest answers for the root, looking only below the upper bound. It raises its
// budget in steps, so that it has a bound whenever it is interrupted.
func (p *partitioner) cheapest(ctx context.Context, root state, upperBound plan.Cost) answer {
	n := len(p.jobs)
	pr := pricer{
		jobs: p.jobs, root: root, prices: prices{job: make([]float64, n)}, share: make([]float64, n),
		choice: make([]*set, n),
	}
	var proved plan.Cost
	for growth := params.firstGrowth; proved < upperBound && p.err == nil; growth *= params.growthFactor {
		for _, s := range p.sets {
			if !s.final {
				p.inherit(s)
			}
		}
		p.sets = slices.DeleteFunc(p.sets, func(s *set) bool { return s.cost >= none })
		p.prices = pr.improve(ctx, p.sets, upperBound)
		bound := p.prices.bound(root)
		proved = max(proved, plan.Cost(math.Ceil(min(bound, float64(upperBound)))))
		budget := upperBound
		if next := float64(proved)*(1+growth) + 1; growth < params.maxGrowth && next < float64(upperBound) {
			budget = plan.Cost(next)
		}
		p.arrange(float64(budget) - bound)
		best := p.search(ctx, root, budget)
		p.err = ctx.Err()
		if p.err == nil {
			if best.found {
				return best
			}
			proved = budget
		}
	}
	return answer{cost: min(proved, upperBound)}
}

// arrange lists the sets that raise the bound by less than gap. Jobs with few of them go first.
func (p *partitioner) arrange(gap float64) {
	var live []option
	counts := make([]int, len(p.jobs))
	for _, s := range p.sets {
		if reduced := p.prices.reduced(s); reduced < gap {
			live = append(live, option{jobs: s.jobs, reduced: reduced, set: s})
			for j := range relax.Members(s.jobs) {
				counts[j]++
			}
		}
	}
	slices.SortFunc(live, func(a, b option) int { return cmp.Compare(a.reduced, b.reduced) })
	p.jobOrder, p.options = p.jobOrder[:0], make([][]option, len(p.jobs))
	for j := range p.jobs {
		p.jobOrder = append(p.jobOrder, j)
	}
	slices.SortStableFunc(p.jobOrder, func(a, b int) int { return counts[a] - counts[b] })
	for _, o := range live {
		first := p.first(o.jobs)
		p.options[first] = append(p.options[first], o)
	}
}

func (p *partitioner) first(jobs uint64) int {
	return p.jobOrder[slices.IndexFunc(p.jobOrder, func(j int) bool { return jobs>>j&1 != 0 })]
}

// search returns the state's cheapest plan if that is below the budget. Its answer means nothing once p.err is set.
func (p *partitioner) search(ctx context.Context, at state, budget plan.Cost) answer {
	if at.left == 0 {
		return answer{found: budget > 0}
	}
	bound := p.prices.bound(at)
	if budget <= 0 || bound >= float64(budget) {
		return answer{}
	}
	if known, ok := p.memo[at]; ok && (known.found || known.cost >= budget) {
		known.found = known.cost < budget
		return known
	}
	p.visits++
	if p.visits%64 == 0 {
		p.err = ctx.Err()
	}
	best, first := answer{cost: budget}, p.first(at.left)
	for _, o := range p.options[first] {
		if bound+o.reduced >= float64(best.cost) || at.routes == 0 || p.err != nil {
			break
		}
		if o.jobs&^at.left == 0 && at.vehicles[o.set.fleet] > 0 {
			p.try(ctx, at, o.set, &best)
		}
	}
	if value := p.jobs[first].value; value <= at.slack && p.err == nil {
		without := at
		without.left, without.slack = at.left&^(1<<first), at.slack-value
		if rest := p.search(ctx, without.trimmed(), best.cost); rest.found {
			best = rest
		}
	}
	if len(p.memo) >= maxStates {
		clear(p.memo)
	}
	p.memo[at] = best
	return best
}

// try replaces best if a plan that uses the set is cheaper.
func (p *partitioner) try(ctx context.Context, at state, s *set, best *answer) {
	at.left &^= s.jobs
	at.routes--
	at.vehicles[s.fleet]--
	rest := p.search(ctx, at.trimmed(), best.cost-s.cost)
	if !rest.found {
		return
	}
	p.refine(ctx, s, best.cost-rest.cost)
	p.err = ctx.Err()
	if s.cost+rest.cost < best.cost {
		*best = answer{cost: s.cost + rest.cost, found: true, sets: &chain{set: s, rest: rest.sets}}
	}
}

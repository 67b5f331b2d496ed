package rebalance

import (
	"cmp"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// population is the searches that cool side by side. On a small problem each has a whole plan, and the worst give
// way to copies of the best. On a large one each has a part of one plan. Threads meet at readings of their budgets,
// never at moments, so the seed and the readings fix the answer.
type population struct {
	model   *model
	budgets pace.Budgets
	seed    uint64
	// members are dealt to the threads in turn.
	members []*search
	// incumbent makes the first plan, and keeps the best.
	incumbent *search
	// parts is the number of parts into which the fleet is divided.
	parts int
	// began is the reading at the end of the set-up.
	began float64
	// replacementsDue carries a fraction of a member over to the next selection.
	replacementsDue float64
}

func newPopulation(m *model, budgets pace.Budgets, seed uint64) *population {
	p := &population{model: m, budgets: budgets, seed: seed, incumbent: newSearch(m, seed, 0), parts: 1}
	p.incumbent.builder.build()
	for range budgets {
		p.addMember().state.set(p.incumbent.state.current(), nil)
	}
	return p
}

func (p *population) addMember() *search {
	m, params := p.model, &p.model.params
	s := newSearch(m, p.seed, uint64(len(p.members)+1))
	price := min(params.firstUndonePrice, params.firstLoadPrice/float64(m.vans[0].capacity+1))
	s.annealer.undonePrice, s.annealer.priceStep = price/float64(m.maxWeight), params.firstPriceStep
	p.members = append(p.members, s)
	return s
}

// run spends the budget, round by round, and returns the best plan.
func (p *population) run(progress func(solvers.Progress)) solution {
	params, best := &p.model.params, &p.incumbent.state.best
	for _, budget := range p.budgets {
		p.began = max(p.began, budget.Tick(0))
	}
	for done := p.began; done < params.polishingEnd; {
		first, until := done == p.began, min(done+params.roundShare, params.coolingEnd)
		if done >= params.coolingEnd {
			until = params.polishingEnd
		}
		p.eachThread(func(thread int) { p.cool(thread, until) })
		for _, budget := range p.budgets {
			done = max(done, budget.Done())
		}
		whole := p.gather()
		switch {
		case done >= params.polishingEnd:
		case done >= params.coolingEnd:
			p.members = p.members[:len(p.budgets)]
			p.distribute(best.routes)
		case first:
			p.grow(done, whole)
		case len(p.members) > len(p.budgets):
			p.selectBest()
		case len(p.members) > 1:
			p.distribute(whole)
		}
		if progress != nil {
			undone := float64(best.score.undone) / float64(p.model.unit)
			progress(solvers.Progress{Done: done, Undone: undone, Cost: best.score.time})
		}
	}
	return *best
}

// phase tells how far the cooling has come at a reading: 0 at first, 1 once it is over.
func (p *population) phase(done float64) float64 {
	end := p.model.params.coolingEnd
	if done >= end || p.began >= end {
		return 1
	}
	return max(done-p.began, 0) / (end - p.began)
}

// cool gives a thread's members a few batches each, in turn, until its reading reaches until.
func (p *population) cool(thread int, until float64) {
	const batchesPerTurn = 4
	var own []*search
	for i := thread; i < len(p.members); i += len(p.budgets) {
		p.members[i].recent = samples{}
		own = append(own, p.members[i])
	}
	slices.SortStableFunc(own, func(a, b *search) int { return cmp.Compare(a.annealer.moves, b.annealer.moves) })
	budget := p.budgets[thread]
	for i := 0; budget.Done() < until; i++ {
		own[i/batchesPerTurn%len(own)].advance(p.phase(budget.Done()))
		budget.Tick(batch)
	}
}

func (p *population) eachThread(work func(thread int)) { threads.SideBySide(len(p.budgets), work) }

func (p *population) divide(routes [][]stop, most int) partition {
	return partitioner{model: p.model, random: &p.incumbent.random, routes: routes}.divide(most)
}

// grow sizes the population by the first round's speed: as many members as can each be cooled slowly enough.
func (p *population) grow(done float64, whole [][]stop) {
	params, first, threadCount := &p.model.params, p.members[0], len(p.budgets)
	moves, visits := float64(first.annealer.moves)/p.phase(done), float64(first.state.visits.count())
	each := min(max(int(moves/(params.movesPerSquaredVisit*visits*visits+params.minMoves)), 1), params.maxMembers)
	if each < params.minMembers && p.divide(whole, threadCount).fleets != nil {
		each = 1
	}
	for len(p.members) < each*threadCount {
		p.addMember().annealer.undonePrice = first.annealer.undonePrice
	}
	p.eachThread(func(thread int) {
		for i := thread; i < len(p.members); i += threadCount {
			s, isNew := p.members[i], i >= threadCount
			if isNew && len(p.model.Stations) < params.ownStartStations {
				s.builder.build()
			} else if isNew {
				s.state.set(whole, nil)
			}
			a := &s.annealer
			step := params.totalPriceSteps * float64(a.period()) * float64(each) / (moves + 1)
			a.moves, a.nextUpdate, a.priceStep = 0, 0, min(max(step, params.minPriceStep), params.maxPriceStep)
		}
	})
	if each == 1 && threadCount > 1 {
		p.distribute(whole)
	}
}

// ranked returns the members that have had a turn in this round, best first.
func ranked(members []*search) []*search {
	members = slices.DeleteFunc(slices.Clone(members), func(s *search) bool { return s.recent.count == 0 })
	price := geometricMean(members, func(s *search) float64 { return s.penalties.undone })
	meanCost := func(s *search) float64 { return (s.recent.cost + price*s.recent.undone) / s.recent.count }
	slices.SortStableFunc(members, func(a, b *search) int { return cmp.Compare(meanCost(a), meanCost(b)) })
	return members
}

func geometricMean(members []*search, measure func(*search) float64) float64 {
	sum := 0.0
	for _, s := range members {
		sum += math.Log(measure(s))
	}
	return math.Exp(sum / float64(len(members)))
}

// gather shows the members' best plans to the incumbent.
// It returns the plan made of the leading member's routes in each part.
func (p *population) gather() [][]stop {
	whole := make([][]stop, len(p.model.vans))
	for part := range p.parts {
		var rivals []*search
		for i := part; i < len(p.members); i += p.parts {
			rivals = append(rivals, p.members[i])
		}
		leader := &append(ranked(rivals), rivals[0])[0].state
		for _, route := range leader.fleet {
			whole[route] = slices.Clone(leader.routes[route].stops)
		}
	}
	incumbent := &p.incumbent.state
	for _, s := range p.members {
		if p.model.beats(s.state.best.score, incumbent.best.score) {
			incumbent.set(s.state.best.routes, nil)
		}
	}
	incumbent.set(whole, nil)
	p.incumbent.trimOvertime()
	return whole
}

// selectBest replaces the worst few members with copies of the best.
func (p *population) selectBest() {
	order := ranked(p.members)
	p.replacementsDue += p.model.params.replacedShare * float64(len(order))
	for i := 0; p.replacementsDue >= 1 && i < len(order)/2; i++ {
		best, worst := order[i], order[len(order)-1-i]
		worst.state.set(best.state.current(), nil)
		worst.annealer.undonePrice, worst.annealer.nextUpdate = best.annealer.undonePrice, 0
		p.replacementsDue--
	}
}

// distribute hands every member the plan: a part of it each, if it is large enough to divide.
func (p *population) distribute(routes [][]stop) {
	parts := p.divide(routes, len(p.members))
	p.parts = max(len(parts.fleets), 1)
	price := geometricMean(p.members, func(s *search) float64 { return s.annealer.undonePrice })
	p.eachThread(func(thread int) {
		s := p.members[thread]
		s.annealer.undonePrice, s.annealer.nextUpdate = price, 0
		if p.parts == 1 {
			s.state.set(routes, nil)
		} else {
			s.state.setPart(routes, parts, thread%p.parts)
		}
	})
}

package rebalance

import (
	"cmp"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// The budget is spent, round by round, on cooling and then on polishing the best plan. The rest is kept for handing it back.
const (
	round    = 0.01
	cooled   = 0.98
	polished = 0.992
)

const (
	membersPerLane = 64
	// cullRate is the share of a population that is replaced in each round.
	cullRate = 0.04
)

// team is the searches that cool side by side. On a small problem they are a population
// of whole plans, in which the worst give way to copies of the best. On a large one each
// has a share of one plan. Threads meet at readings of their lanes, never at moments, so
// the seed and the readings fix the answer.
type team struct {
	lanes pace.Budgets
	seed  uint64
	// members are dealt to the lanes in turn.
	members []*search
	// referee keeps the best plan.
	referee *search
	// parts is the number of shares into which the fleet is divided.
	parts int
	// began is the reading at the end of the set-up.
	began float64
	// culls is the part of a member that is owed to selection.
	culls float64
}

func newTeam(m *model, lanes pace.Budgets, seed uint64) *team {
	t := &team{lanes: lanes, seed: seed, referee: newSearch(m, seed, 0), parts: 1}
	t.referee.start()
	for range lanes {
		t.recruit().adopt(t.referee.current(), nil)
	}
	return t
}

func (t *team) recruit() *search {
	s := newSearch(t.referee.model, t.seed, uint64(len(t.members)+1))
	s.zeal, s.rate = min(2, 64/float64(s.vans[0].capacity+1))/float64(s.topWeight), 0.05 // a bike is worth less where vans hold many
	t.members = append(t.members, s)
	return s
}

// run spends the budget, and returns the best plan.
func (t *team) run(progress func(solvers.Progress)) solution {
	for _, lane := range t.lanes {
		t.began = max(t.began, lane.Tick(0))
	}
	for done := t.began; done < polished; {
		first, until := done == t.began, min(done+round, cooled)
		if done >= cooled {
			until = polished
		}
		t.eachLane(func(lane int) { t.cool(lane, until) })
		for _, lane := range t.lanes {
			done = max(done, lane.Done())
		}
		whole := t.gather()
		switch {
		case done >= polished:
		case done >= cooled:
			t.members = t.members[:len(t.lanes)]
			t.deal(t.referee.best.routes)
		case first:
			t.grow(done, whole)
		case len(t.members) > len(t.lanes):
			t.selectBest()
		case len(t.members) > 1:
			t.deal(whole)
		}
		if best := t.referee.best; progress != nil {
			progress(solvers.Progress{Done: done, Undone: float64(best.undone), Cost: best.time})
		}
	}
	return t.referee.best
}

// phase tells how far the cooling has come at a reading: 0 at first, 1 once it is over.
func (t *team) phase(done float64) float64 {
	if done >= cooled || t.began >= cooled {
		return 1
	}
	return max(done-t.began, 0) / (cooled - t.began)
}

// cool gives a lane's members a few batches each, in turn, until its reading reaches until.
func (t *team) cool(lane int, until float64) {
	const turn = 4
	var own []*search
	for i := lane; i < len(t.members); i += len(t.lanes) {
		t.members[i].recent.cost, t.members[i].recent.undone, t.members[i].recent.samples = 0, 0, 0
		own = append(own, t.members[i])
	}
	slices.SortStableFunc(own, func(a, b *search) int { return cmp.Compare(a.moves, b.moves) })
	clock := t.lanes[lane]
	for i := 0; clock.Done() < until; i++ {
		own[i/turn%len(own)].advance(t.phase(clock.Done()))
		clock.Tick(batch)
	}
}

// eachLane calls work for all lanes at once.
func (t *team) eachLane(work func(lane int)) { threads.SideBySide(len(t.lanes), work) }

// grow sizes the population by the first round's speed: as many members as can each be cooled slowly enough.
func (t *team) grow(done float64, whole [][]stop) {
	first, lanes := t.members[0], len(t.lanes)
	moves, visits := float64(first.moves)/t.phase(done), float64(len(first.live))
	each := min(max(int(moves/(first.patience*visits*visits+3000)), 1), membersPerLane)
	if each < 4 && t.referee.divide(whole, lanes).fleets != nil {
		each = 1
	}
	for len(t.members) < each*lanes {
		t.recruit().zeal = first.zeal
	}
	t.eachLane(func(lane int) {
		for i := lane; i < len(t.members); i += lanes {
			s := t.members[i]
			if i >= lanes && len(s.Stations) < 30 {
				s.start()
			} else if i >= lanes {
				s.adopt(whole, nil)
			}
			s.moves, s.due = 0, 0
			s.rate = min(max(30*float64(s.period())*float64(each)/(moves+1), 0.01), 0.5)
		}
	})
	if each == 1 && lanes > 1 {
		t.deal(whole)
	}
}

// ranked returns the members that have had a turn in this round, best first.
func ranked(members []*search) []*search {
	members = slices.DeleteFunc(slices.Clone(members), func(s *search) bool { return s.recent.samples == 0 })
	worth := typical(members, func(s *search) float64 { return s.worth })
	energy := func(s *search) float64 { return (s.recent.cost + worth*s.recent.undone) / s.recent.samples }
	slices.SortStableFunc(members, func(a, b *search) int { return cmp.Compare(energy(a), energy(b)) })
	return members
}

// typical is the geometric mean of a positive measure of the members.
func typical(members []*search, measure func(*search) float64) float64 {
	sum := 0.0
	for _, s := range members {
		sum += math.Log(measure(s))
	}
	return math.Exp(sum / float64(len(members)))
}

// gather has the referee note the members' best plans. It returns the plan made of the leading member's routes in each share.
func (t *team) gather() [][]stop {
	whole := make([][]stop, len(t.referee.routes))
	for part := range t.parts {
		var rivals []*search
		for i := part; i < len(t.members); i += t.parts {
			rivals = append(rivals, t.members[i])
		}
		leader := append(ranked(rivals), rivals[0])[0]
		for _, route := range leader.fleet {
			whole[route] = slices.Clone(leader.routes[route].stops)
		}
	}
	for _, s := range t.members {
		if s.best.beats(t.referee.best.score) {
			t.referee.adopt(s.best.routes, nil)
		}
	}
	t.referee.adopt(whole, nil)
	t.referee.trim()
	return whole
}

// selectBest replaces the worst few members with copies of the best.
func (t *team) selectBest() {
	order := ranked(t.members)
	t.culls += cullRate * float64(len(order))
	for i := 0; t.culls >= 1 && i < len(order)/2; i++ {
		worst := order[len(order)-1-i]
		worst.adopt(order[i].current(), nil)
		worst.zeal, worst.due = order[i].zeal, 0
		t.culls--
	}
}

// deal hands every member the plan: a share of it each, if it is large enough to divide.
func (t *team) deal(routes [][]stop) {
	shares := t.referee.divide(routes, len(t.members))
	t.parts = max(len(shares.fleets), 1)
	zeal := typical(t.members, func(s *search) float64 { return s.zeal })
	t.eachLane(func(lane int) {
		s := t.members[lane]
		if s.zeal, s.due = zeal, 0; t.parts == 1 {
			s.adopt(routes, nil)
		} else {
			s.adoptShare(routes, shares, lane%t.parts)
		}
	})
}

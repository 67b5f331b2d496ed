package rebalance

// batch is the number of moves tried between readings of the clock.
const batch = 128

// move is a kind of change to a plan. Each is described at the method that tries it.
type move uint8

const (
	equalLoadKOpt move = iota
	anyLoadKOpt
	randomKOpt
	randomSwap
	neighbourSwap
	addVisit
	replaceVisit
	removeVisits
	addPair
	parkBikes
	changeQuantity
	splitVisit
	changeFirstVisit
	changeStartLoad
	unloadVan
)

// moveContext is what every kind of move works with. A move picks where to act with the sampler, reads the state,
// writes drafts of routes with the editor, and has the acceptor keep or discard them.
type moveContext struct {
	model     *model
	state     *state
	random    *random
	sampler   *sampler
	editor    *editor
	acceptor  *acceptor
	penalties *penalties
}

// search is one plan and all that changes it. One thread uses it at a time.
type search struct {
	model     *model
	state     state
	random    random
	penalties penalties
	sampler   sampler
	editor    editor
	acceptor  acceptor
	annealer  annealer

	kOpt       kOptMoves
	swaps      swapMoves
	visits     visitMoves
	quantities quantityMoves
	builder    builder
	ils        iteratedSearch

	// recent sums the plan's cost and undone work over the batches of this round.
	recent samples
}

// samples holds sums over some batches, and their count.
type samples struct{ cost, undone, count float64 }

func newSearch(m *model, seed, stream uint64) *search {
	s := &search{model: m, state: newState(m), random: newRandom(seed, stream)}
	c := moveContext{
		model: m, state: &s.state, random: &s.random, sampler: &s.sampler,
		editor: &s.editor, acceptor: &s.acceptor, penalties: &s.penalties,
	}
	s.sampler = sampler{model: m, state: c.state, random: c.random, queue: &s.ils.queue}
	s.editor = editor{model: m, state: c.state}
	s.acceptor = acceptor{
		model: m, state: c.state, random: c.random, editor: c.editor, penalties: c.penalties, queue: &s.ils.queue,
		repair: loadRepair{
			model: m, state: c.state, random: c.random, sampler: c.sampler, editor: c.editor, penalties: c.penalties,
		},
		rules: newStationRules(m, c.state, c.editor),
	}
	s.annealer = annealer{model: m, state: c.state, penalties: c.penalties}
	s.kOpt = kOptMoves{moveContext: c}
	s.swaps = swapMoves{moveContext: c, queue: &s.ils.queue}
	s.quantities = quantityMoves{moveContext: c}
	s.visits = visitMoves{moveContext: c, quantities: &s.quantities}
	s.builder = builder{moveContext: c, visits: &s.visits}
	s.ils = iteratedSearch{moveContext: c, kOpt: &s.kOpt, swaps: &s.swaps, quantities: &s.quantities}
	return s
}

// advance does a batch of work at a phase of the search: 0 at its start, 1 once the cooling is over.
func (s *search) advance(phase float64) {
	switch ilsFrom := s.model.params.ilsFrom; {
	case ilsFrom == 0 || phase >= 1 || s.state.best.score.undone > 0:
		s.anneal(phase)
	case phase < ilsFrom:
		s.anneal(phase / ilsFrom)
	default:
		s.ils.advance((phase - ilsFrom) / (1 - ilsFrom))
		s.annealer.nextUpdate = 0
	}
	s.annealer.moves += batch
	s.recent.cost += float64(s.state.score.time)
	if s.state.excess > 0 {
		s.recent.cost += s.penalties.overtime * float64(s.state.excess)
	}
	s.recent.undone += float64(s.state.score.undone)
	s.recent.count++
}

func (s *search) anneal(phase float64) {
	if a := &s.annealer; a.moves >= a.nextUpdate {
		a.nextUpdate = a.moves + a.period()
		a.update(phase)
		if s.model.rotates && s.random.oneIn(4) {
			rotateCircuit(&s.state, &s.random)
		}
	}
	for range batch {
		s.acceptor.threshold = s.annealer.temperature * s.random.exponential()
		s.try(s.drawMove())
	}
}

// drawMove picks a move at random. Most need a visit to start from, so an empty plan has fewer to choose among.
func (s *search) drawMove() move {
	switch moves := s.model.params.moves; {
	case s.state.visits.count() > 0:
		return moves[s.random.below(len(moves))]
	case s.model.carriesBikes && s.random.oneIn(2):
		return unloadVan
	case !s.model.Circuit || s.random.oneIn(2):
		return addVisit
	case s.random.oneIn(2):
		return changeFirstVisit
	}
	return changeStartLoad
}

func (s *search) try(kind move) {
	switch kind {
	case equalLoadKOpt:
		s.kOpt.tryEqualLoads()
	case anyLoadKOpt:
		s.kOpt.tryAnyLoads()
	case randomKOpt:
		s.kOpt.tryRandom()
	case randomSwap:
		s.swaps.tryRandom()
	case neighbourSwap:
		s.swaps.tryRandomNeighbour()
	case addVisit:
		s.visits.tryAdd()
	case replaceVisit:
		s.visits.tryReplace()
	case removeVisits:
		s.visits.tryRemove()
	case addPair:
		s.visits.tryPair()
	case parkBikes:
		s.visits.tryParking()
	case changeQuantity:
		s.quantities.tryRandom()
	case splitVisit:
		s.quantities.trySplit()
	case changeFirstVisit:
		s.quantities.tryFirstVisit()
	case changeStartLoad:
		s.quantities.tryStartLoad()
	case unloadVan:
		s.visits.tryUnloading()
	}
}

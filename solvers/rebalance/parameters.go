package rebalance

import "slices"

// parameters holds the search's tuning. No value here can make a plan invalid.
//
// Temperatures and prices are in mean legs (see state.meanLeg), so that none depends on a city's size or units.
//
// How they were chosen: the first group differs by kind of problem, and was set by hand from trial runs. The cases
// and results of those runs are not on record, so do not take any case in docs/rebalance-engine.md to be unseen.
// The other groups were set by hand too, and nothing more is known of them.
// The odds with which a move picks among its own variants stay in that move.
type parameters struct {
	// firstTemperature and lastTemperature bound the geometric cooling.
	firstTemperature, lastTemperature float64
	// moves lists each move as often as it is to be drawn.
	moves []move
	// farOdds makes a move look beyond the near neighbours once in so many times.
	farOdds int
	// movesPerSquaredVisit, times the square of a plan's visits, is how many moves one annealing run needs.
	// A budget for several such runs is spent on a population.
	movesPerSquaredVisit float64
	// incompleteOdds is the odds at which the search of a Complete problem aims to hold an incomplete plan.
	// Full vans can trade bikes only through such plans, so it is high for split deliveries.
	incompleteOdds float64
	// ilsFrom is the phase at which iterated local search takes over from annealing. Zero means never.
	ilsFrom float64

	// In the last quenchShare of the cooling, the temperature falls by the further factor quenchFactor.
	quenchShare, quenchFactor float64
	// smallProblemHeat, over the square of the stations, is the share added to the first temperature.
	// A handful of stations has only long moves.
	smallProblemHeat float64

	// overtimePrice is the least surcharge on a unit of overtime. It is low, so that routes can trade visits.
	overtimePrice float64
	// overtimeDoubling is the overtime at which that surcharge has doubled.
	overtimeDoubling float64
	// usualOverrun is the share of a shift by which routes should typically overrun, at most.
	usualOverrun float64
	// A route that overruns by more than longOverrun times the usual gets a surcharge of its own.
	longOverrun float64
	// In the last tighteningShare of the cooling, the price of overtime grows by tighteningFactor, to leave none.
	tighteningShare, tighteningFactor float64

	// The price of a unit of undone work starts at firstUndonePrice. It starts lower for a van that holds more than
	// firstLoadPrice/firstUndonePrice bikes, so that a full load is priced at about firstLoadPrice.
	firstUndonePrice, firstLoadPrice float64
	// A least worth of work is eased by the factor firstWorthEasing at first, and not at all from the phase
	// worthEasingEnd. A route that is worth its drive only once it is long could otherwise never begin.
	firstWorthEasing, worthEasingEnd float64
	// restartPrice is the price of undone work at which the search of a Complete problem returns to its best plan.
	// A surplus and a shortage that have drifted far apart may never meet again.
	restartPrice float64
	// An update changes a price by the share firstPriceStep. Once the speed is known, the step is such that all the
	// updates of a run add up to totalPriceSteps, within minPriceStep and maxPriceStep.
	firstPriceStep, totalPriceSteps, minPriceStep, maxPriceStep float64
	// movesPerUpdate is the number of moves between updates of the prices, for each visit of the plan.
	movesPerUpdate int

	// Threads meet after each roundShare of the budget. Cooling ends at coolingEnd, and polishing the best plan at
	// polishingEnd. The rest is for handing it back.
	roundShare, coolingEnd, polishingEnd float64
	// maxMembers limits the plans that one thread anneals, and minMoves is added to the moves that each one needs.
	maxMembers int
	minMoves   float64
	// replacedShare is the share of a population that gives way to copies of the best in each round.
	replacedShare float64
	// With fewer stations than ownStartStations, each member builds a first plan of its own.
	ownStartStations int
	// Threads divide one plan among them if each gets routesPerPart routes, and could anneal fewer than minMembers.
	routesPerPart, minMembers int

	// neighbours is the length of a site's list of near stations where legs are tabulated, and fewNeighbours elsewhere.
	neighbours, fewNeighbours int
	// A sampled station stands for the sampleCover nearest to it. A far move picks among farSamples of the samples.
	sampleCover, farSamples int
	// These bound the k-opt searches: at equal loads, at any load, and in the descent of the iterated local search.
	equalLoadChain, anyLoadChain, descentChain chainLimits
	// Two segments of one route may swap whatever their quantities if they are at most swapDistance visits apart.
	swapDistance int32
	// partnerChoices is the number of stations among which a move looks for the other end of the bikes' journey.
	partnerChoices int
	// compensations limits the further routes that one move changes to restore a station's total.
	compensations int

	// The iterated local search cools from ilsFirstTemperature to ilsLastTemperature. One exchange of a perturbation
	// adds at most ilsPerturbation.
	ilsFirstTemperature, ilsLastTemperature, ilsPerturbation float64
	// ilsSteps is the number of its steps that take about as long as a batch of moves.
	ilsSteps int
}

// chainLimits bounds one search for a k-opt move.
type chainLimits struct {
	// cuts is the largest k, probes the neighbours looked at, and tries the moves drafted.
	cuts, probes, tries int
}

// commonParameters returns the values that are the same for every kind of problem.
func commonParameters() parameters {
	return parameters{
		quenchShare: 0.08, quenchFactor: 0.25, smallProblemHeat: 160,

		overtimePrice: 0.15, overtimeDoubling: 15, usualOverrun: 0.025, longOverrun: 3,
		tighteningShare: 0.2, tighteningFactor: 600,

		firstUndonePrice: 2, firstLoadPrice: 64, restartPrice: 20, firstWorthEasing: 16, worthEasingEnd: 0.5,
		firstPriceStep: 0.05, totalPriceSteps: 30, minPriceStep: 0.01, maxPriceStep: 0.5, movesPerUpdate: 4,

		roundShare: 0.01, coolingEnd: 0.98, polishingEnd: 0.992,
		maxMembers: 64, minMoves: 3000, replacedShare: 0.04, ownStartStations: 30, routesPerPart: 4, minMembers: 4,

		neighbours: 48, fewNeighbours: 24, sampleCover: 16, farSamples: 64,
		equalLoadChain: chainLimits{cuts: 5, probes: 100, tries: 2},
		anyLoadChain:   chainLimits{cuts: 3, probes: 60, tries: 3},
		descentChain:   chainLimits{cuts: 4, probes: 150, tries: 2},
		swapDistance:   10, partnerChoices: 8, compensations: 3,

		ilsFirstTemperature: 1.1, ilsLastTemperature: 0.3, ilsPerturbation: 5, ilsSteps: 2,
	}
}

func (p *parameters) addMove(weight int, kind move) {
	p.moves = append(p.moves, slices.Repeat([]move{kind}, weight)...)
}

// fitTo sets the values that depend on the kind of problem.
func (p *parameters) fitTo(m *model) {
	switch {
	case !m.Complete:
		p.fitToPartialService()
	case m.stocked:
		p.fitToStockedDepot(m)
	default:
		p.fitToBalancedDemands(m)
	}
	if m.MaxVisits != 1 {
		p.addMove(len(p.moves)/16, splitVisit)
	}
	if m.Complete && !m.VisitAll {
		p.addMove(4, replaceVisit)
		p.addMove(4, removeVisits)
	}
	if m.Preemption && !m.Complete {
		p.addMove(2, parkBikes)
	}
	if m.Circuit && !m.rotates {
		p.addMove(2, changeFirstVisit)
		p.addMove(2, changeStartLoad)
	}
	if m.carriesBikes {
		p.addMove(4, unloadVan)
	}
}

// fitToPartialService suits a real night. Most moves go on choosing the work.
func (p *parameters) fitToPartialService() {
	p.firstTemperature, p.lastTemperature = 0.55, 0.14
	p.farOdds, p.movesPerSquaredVisit = 3, 40
	p.addMove(3, equalLoadKOpt)
	p.addMove(10, randomKOpt)
	p.addMove(20, randomSwap)
	p.addMove(15, neighbourSwap)
	p.addMove(15, addVisit)
	p.addMove(20, replaceVisit)
	p.addMove(10, addPair)
	p.addMove(4, removeVisits)
	p.addMove(4, changeQuantity)
}

// fitToStockedDepot suits brp and sdvrp. The depot takes up any difference, so most orders of visits are valid.
func (p *parameters) fitToStockedDepot(m *model) {
	p.firstTemperature, p.lastTemperature, p.incompleteOdds = 0.6, 0.12, 0.3
	p.farOdds, p.movesPerSquaredVisit = 30, 40
	if m.MaxVisits != 1 {
		p.firstTemperature, p.lastTemperature, p.incompleteOdds = 0.12, 0.05, 2
		p.addMove(12, splitVisit)
	}
	p.addMove(10, equalLoadKOpt)
	p.addMove(15, anyLoadKOpt)
	p.addMove(20, randomKOpt)
	p.addMove(40, randomSwap)
	p.addMove(30, neighbourSwap)
	p.addMove(6, addVisit)
	p.addMove(1, changeQuantity)
}

// fitToBalancedDemands suits 1pdtsp, where the stations must meet each other's demands.
func (p *parameters) fitToBalancedDemands(m *model) {
	p.firstTemperature, p.lastTemperature, p.incompleteOdds = 0.3, 0.12, 0.3
	p.farOdds, p.movesPerSquaredVisit = 30, 40
	p.addMove(30, equalLoadKOpt)
	p.addMove(20, randomKOpt)
	p.addMove(40, randomSwap)
	p.addMove(200, neighbourSwap)
	p.addMove(4, addVisit)
	p.addMove(1, changeQuantity)
	var demand int64
	for i := range m.Stations {
		demand += int64(abs(m.sites[i].need()))
	}
	switch van, stations := &m.vans[0], len(m.Stations); {
	case int64(van.capacity)*int64(stations) > 3*demand: // the van is seldom full
		p.addMove(60, anyLoadKOpt)
	case m.rotates && m.VisitAll && m.symmetric && van.MaxDistance == 0 && stations >= 20:
		p.ilsFrom, p.movesPerSquaredVisit = 0.1, 150
		if stations < 80 { // each method finds optima that the other misses
			p.ilsFrom = 0.5
		}
	}
}

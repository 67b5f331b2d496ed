package realloc

import "github.com/nighthaul/nighthaul/solvers/internal/feature"

// parameters holds the tuning of the reallocation model.
//
// The schemes and their order, and the two ways to keep a pickup before its delivery, are the papers'.
// The numbers were set by hand, after a few trial runs.
type parameters struct {
	// deliveries says that the goods come from one place, so that a request is a single node.
	deliveries bool
	// schemes are applied in turn, from the first again after a new best plan. The last one stays.
	schemes []scheme
	// scatter is the probability with which the scattered scheme takes a request.
	scatter float64
	// region is how many requests around a seed a scheme looks at.
	region int
	// Pricing grows sequences of up to sequenceLength nodes, and keeps pricingWidth of each length.
	sequenceLength, pricingWidth int
	// strengthened keeps pickups before deliveries by a row for each request and
	// point, instead of one for each pair of columns.
	strengthened bool
	// Noise changes an arc's cost by up to firstNoise, and falls to lastNoise. Both are shares of the mean arc's cost.
	firstNoise, lastNoise float64
	// restartSteps is the number of steps for each request in which the noise falls.
	restartSteps int
	// reheats is how often the noise begins again from the best plan, before the search starts afresh.
	reheats int

	// maxString is the most stops that the stopStrings scheme takes from one route.
	maxString int
	// nearPoints is how many of its cheapest insertion points each extracted node brings into the model.
	nearPoints int
	// A point gets firstColumns columns from guessed duals, roundColumns in each of up to pricingRounds rounds, and
	// lastColumns at the end, when their reduced cost may be up to maxGap mean arcs.
	firstColumns, roundColumns, pricingRounds, lastColumns int
	maxGap                                                 float64
	// beamWidth is the number of choices that pass each point in the beam search.
	beamWidth int
	// The integer program has up to integerColumns columns beside its start's, and a tree of up to integerNodes.
	integerColumns, integerNodes int
	// integerFrom is how far the noise must have fallen, from 0 to 1, for a noisy step to solve the integer program.
	// Before that a step only shakes the plan, and the beam search's answer will do.
	integerFrom float64
	// subgradientSteps is the number of steps that stand in for one LP solve.
	subgradientSteps int

	// The penalty on excess load, in mean arcs for the room of a mean request, starts at firstPenalty. It is multiplied
	// by penaltyRise after a step with an excess and by penaltyFall after one without, so that about a third have none.
	firstPenalty, penaltyRise, penaltyFall float64

	// The routes met so far are partitioned every partitionSteps steps, and once more when the share lastPartition of
	// the budget is spent. Each time, at most partitionWork routes are priced.
	partitionSteps, partitionWork int
	lastPartition                 float64
}

// commonParameters returns the values that all the methods share.
func commonParameters() parameters {
	return parameters{
		lastNoise: 0.04, maxString: 10, nearPoints: 5,
		firstColumns: 4, roundColumns: 3, pricingRounds: 7, lastColumns: 15, maxGap: 2, beamWidth: 150,
		integerColumns: 80, integerNodes: 50, subgradientSteps: 30,
		firstPenalty: 2, penaltyRise: 1.03, penaltyFall: 0.94,
		partitionSteps: 250, partitionWork: 20_000_000, lastPartition: 0.95,
	}
}

// SERR returns the method of De Franceschi, Fischetti and Toth.
func SERR() Method {
	p := commonParameters()
	p.schemes = []scheme{
		randomAlternate, randomAlternate, randomAlternate, scattered, scattered, scattered, neighbourhood,
	}
	p.deliveries, p.scatter, p.region = true, 0.5, 20
	p.sequenceLength, p.pricingWidth = 5, 6
	p.firstNoise, p.restartSteps = 0.4, 15
	return Method{feature.SERR, p}
}

// RMPD returns the full model of Montero, Miranda-Bront and Méndez-Díaz.
func RMPD() Method {
	p := commonParameters()
	p.schemes = []scheme{scattered}
	p.scatter, p.region = 0.35, 18
	p.sequenceLength, p.pricingWidth = 3, 7
	p.firstNoise, p.restartSteps = 0.3, 4
	p.integerColumns, p.integerNodes = 30, 10 // its rows grow with the square of the columns
	p.integerFrom = 0.75
	return Method{feature.RMPD, p}
}

// RMPDSimple returns their smaller and stronger model, which can afford longer sequences.
func RMPDSimple() Method {
	p := commonParameters()
	p.schemes, p.strengthened = []scheme{scattered}, true
	p.scatter, p.region = 0.3, 24
	p.sequenceLength, p.pricingWidth = 7, 7
	p.firstNoise, p.lastNoise, p.restartSteps, p.reheats = 1.5, 0.1, 2, 9
	return Method{feature.RMPDSimple, p}
}

package circuit

import "github.com/nighthaul/nighthaul/plan"

// parameters holds the tuning of the branch-and-cut. No value here can make a proof false.
//
// The values for strong branching come from trial runs, whose cases and results are not on record.
// The others were set by hand.
type parameters struct {
	// The search that comes first gets at most searchShare of the time, or searchShareWithoutProof if none can follow.
	searchShare, searchShareWithoutProof float64
	// Without a time limit, the proof gets one LP solve for so many iterations, and at least minSolves.
	iterationsPerSolve, minSolves int64

	// firstEdges is the number of each node's shortest edges with which the LP starts.
	firstEdges int
	// A row or a column leaves the LP once it has been of no use for more than so many solves.
	rowAge, columnAge int

	// minViolation is the least violation, in entries of a set, for which a cut is added.
	minViolation float64
	// The 2-matching cuts are used if the van holds matchingLoads times the largest demand.
	// docs/exact-rebalance.md has the measurement.
	matchingLoads plan.Load
	// cutsPerRound limits the cuts added at once. A large problem may add one for every two nodes.
	cutsPerRound int
	// A stall is a round of cuts that closes under a hundredth of the gap. So many end the cutting at a node.
	rootStalls, nodeStalls int
	// The tabu search for cuts makes tabuSteps steps. A node that changes sides stays for one to two tabuTenure.
	tabuSteps, tabuTenure int
	// It rates a set by its true violation and by a smooth form of that, with these weights.
	roundedWeight, smoothWeight float64

	// Strong branching tries at most strongBranchings candidates,
	// and stops after lookahead in a row that are no better.
	strongBranchings, lookahead int
	// A set is a candidate if it has at most maxBranchingSet nodes, and is entered within halfTolerance of a whole
	// number and a half. A larger set is preferred unless it is further off by largerSetBonus.
	maxBranchingSet               int
	halfTolerance, largerSetBonus float64

	// maxPairings limits the orders tried for one set of edges. Beyond it the node stays unresolved.
	maxPairings int
}

var params = parameters{
	searchShare: 0.4, searchShareWithoutProof: 0.95, iterationsPerSolve: 1000, minSolves: 5000,
	firstEdges: 5, rowAge: 3, columnAge: 40,
	minViolation: 0.01, matchingLoads: 4, cutsPerRound: 30, rootStalls: 20, nodeStalls: 8,
	tabuSteps: 60, tabuTenure: 4, roundedWeight: 0.6, smoothWeight: 0.4,
	strongBranchings: 10, lookahead: 4, maxBranchingSet: 15, halfTolerance: 0.3, largerSetBonus: 0.05,
	maxPairings: 50_000,
}

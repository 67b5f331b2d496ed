package split

// parameters holds the tuning of the search over listed outlines. No value here can make a proof false.
// All were set by hand, and no measurement of them is on record.
type parameters struct {
	// columnsPerRound limits the outlines that one round of pricing brings into the LP.
	columnsPerRound int
	// Below the root, a fractional node gets cutRounds rounds of up to cutsPerRound cuts,
	// each violated by minViolation.
	cutRounds, cutsPerRound int
	minViolation            float64
	// smallSets is about how many of the smallest sets of items are tried for a cut.
	smallSets int
	// minFraction is how far from a whole number the count of a class must be to branch on it.
	minFraction float64
}

var params = parameters{
	columnsPerRound: 25, cutRounds: 3, cutsPerRound: 6, minViolation: 0.02, smallSets: 1500, minFraction: 0.02,
}

package unsplit

// parameters holds the tuning of the set partitioning. No value here can make a proof false.
// All were set by hand, and no measurement of them is on record.
type parameters struct {
	// A first look at all sets of one size spends proofLabels for a proof, and boundLabels for a quick bound.
	proofLabels, boundLabels int
	// Of those, one set gets from minSetLabels to maxSetLabels.
	minSetLabels, maxSetLabels int
	// The search's budget is the proved bound plus the share firstGrowth, which grows by growthFactor each time that
	// no plan is found. From maxGrowth on, the budget is the cost of the best plan known.
	firstGrowth, growthFactor, maxGrowth float64
	// The subgradient ascent makes passes passes over all sets, with stepsPerPass steps on the core between them.
	passes, stepsPerPass int
	// A step aims to raise the bound by the share firstRise, times riseDecay for each pass before.
	firstRise, riseDecay float64
}

var params = parameters{
	proofLabels: 2_000_000, boundLabels: 20_000, minSetLabels: 40, maxSetLabels: 20_000,
	firstGrowth: 0.004, growthFactor: 1.3, maxGrowth: 0.2,
	passes: 30, stepsPerPass: 25, firstRise: 0.02, riseDecay: 0.82,
}

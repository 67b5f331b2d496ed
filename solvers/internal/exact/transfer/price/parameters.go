package price

// parameters holds the tuning of the branch-and-price. No value here can make a proof false.
// All were set by hand.
type parameters struct {
	// maxSteps is the most amounts that a vehicle's capacity is divided into.
	maxSteps int64
	// widths lists the labels that each state keeps for one length of path, in one heuristic pricing after another.
	widths []int
	// columnsPerRound limits the columns that one pricing brings into the LP,
	// and inherited those that a child starts with.
	columnsPerRound, inherited int
	// smoothing is the weight of the earlier duals in those that a heuristic pricing gets.
	smoothing float64
	// probes is the number of ways to branch that are tried on the LP's columns.
	probes int
}

var params = parameters{
	maxSteps: 24, widths: []int{1, 6}, columnsPerRound: 100, inherited: 300, smoothing: 0.6, probes: 16,
}

// Limits on memory: about 300 MB for the labels and states of each direction, and 50 MB for the columns.
const (
	maxLabels  = 1_500_000
	maxStates  = 400_000
	maxColumns = 200_000
)

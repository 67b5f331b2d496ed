package gvns

// parameters holds the method's tuning. Each field says how it was chosen.
type parameters struct {
	// maxShake is the most exchanges in one shake. The thesis has 8, which measured worse in equal time.
	maxShake int
	// shakeAttempts is how often a shake draws cuts before it gives up. Set by hand.
	shakeAttempts int
	// neighbours is how many near stations a move may join a station to. Set by hand from trial runs.
	neighbours int
	// The search has stalled after stallShakes shakes for each station without a gain. Set by hand from trial runs.
	stallShakes int
	// restartShakes is the number of exchanges with which it starts again. Set by hand.
	restartShakes int
	// A window of the MILP holds so many visits, and the next starts windowStep later. Both are the thesis's.
	window, windowStep int
	// windowSolves limits the LP solves for one window. Unlike the thesis's time limit, it gives the same answer on
	// every run. Set by hand.
	windowSolves int
}

var params = parameters{
	maxShake: 3, shakeAttempts: 20, neighbours: 25, stallShakes: 20, restartShakes: 30,
	window: 20, windowStep: 5, windowSolves: 60,
}

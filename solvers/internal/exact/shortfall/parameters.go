package shortfall

// parameters holds the tuning of the bound. A poor value makes it weaker or slower, never false.
// All were set by hand, and no measurement of them is on record.
type parameters struct {
	// ellipsoidSteps limits the search for the best prices.
	ellipsoidSteps int
	// maxFittedStations is the most stations for which potentials are fitted, since that reads every leg.
	maxFittedStations int
	// The fit looks at every leg passes times, and after each look takes stepsPerPass steps on the shortlists.
	passes, stepsPerPass int
	// A step's size falls from firstStep + lastStep to lastStep, as shares of the mean charge for a visit.
	firstStep, lastStep float64
	// priceStep is the largest share by which a step changes the price of time.
	priceStep float64
	// extraVisits is how many needless visits the fit counts at a station whose charge is negative, to raise it.
	extraVisits float64
	// repairs limits the rounds spent on negative charges afterwards.
	repairs int
}

var params = parameters{
	ellipsoidSteps: 90, maxFittedStations: 2500, passes: 10, stepsPerPass: 30,
	firstStep: 0.12, lastStep: 0.002, priceStep: 0.05, extraVisits: 4, repairs: 4,
}

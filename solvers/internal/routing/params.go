package routing

// tuning holds the numbers that trade the quality of an insertion against its time.
type tuning struct {
	// MostTabulated is the number of sites above which legs are asked for as they are
	// needed. A table of this size takes up to 134 MB.
	MostTabulated int
	// Neighbours is the length of each site's list of nearest sites. A ruin seldom reaches the end of it.
	Neighbours int

	// A site that ships to several others is a warehouse if a vehicle starts there, or if it
	// ships to WarehouseSites or more and begins WarehouseShare of the night's pairs of sites.
	// These were set by hand: they decide how quickly a plan is found, and hardly which plans are possible.
	WarehouseSites int
	WarehouseShare float64
	// ReloadChance is how often a job that already has a cheap place is still tried with a further call
	// at its warehouse. Chosen on the published cases with several trips.
	ReloadChance float64

	// A merged load is divided into about Bundles parts for splitting, each of at least
	// LeastBundle of a vehicle. Finer parts pack better, but slow the search more than that gains.
	Bundles, LeastBundle float64
	// MostParts bounds the parts that one call of Place inserts, and CoverParts those that it weighs together,
	// in up to CoverBudget combinations. Chosen on the published split-load cases.
	MostParts, CoverParts, CoverBudget int
	// MostVisits is the length at which a route takes no more parts. It ends the
	// shuttling of a vast load between sites that are no time apart.
	MostVisits int

	// MostTimings bounds the positions in one route that are timed in full. It was set by hand,
	// high enough that the tests find the cheapest position on every small route.
	MostTimings int
	// LookAhead is how many times the cost to beat a scan looks at on an unchanged route,
	// so that the memo spares the next few scans. Chosen on the Li and Lim cases.
	LookAhead float64

	// A job with several pickups is inserted by a depth-first search. Most are Dive. DeepChance
	// of them are Deep, which the tightest routes need, and the one for an idle route is Alone.
	// DoubtChance of them ignore the memo, as none is exhaustive. Chosen on the published MPDPTW cases.
	Dive, Deep, Alone       effort
	DeepChance, DoubtChance float64

	// PolishTries bounds the orders that one Polish prices, and PolishStops the stops that it moves together.
	PolishTries, PolishStops int

	// Displace empties up to ClearedRoutes routes for a job, and refills them from the bank until RefillSample
	// jobs have not fitted. These were set by hand, to keep the move about as quick as an iteration of its callers.
	ClearedRoutes, RefillSample int
}

// effort limits a depth-first search: how many more partial routes it may build
// than one descent needs, and how many it may build after its first success.
type effort struct{ Retries, AfterSuccess int }

var params = tuning{
	MostTabulated: 2048, Neighbours: 64,
	WarehouseSites: 5, WarehouseShare: 0.1, ReloadChance: 0.05,
	Bundles: 6, LeastBundle: 0.05, MostParts: 48, CoverParts: 4, CoverBudget: 200, MostVisits: 500,
	MostTimings: 24, LookAhead: 2,
	Dive: effort{2, 0}, Deep: effort{40, 10}, Alone: effort{3000, 100}, DeepChance: 0.15, DoubtChance: 0.05,
	PolishTries: 100, PolishStops: 3,
	ClearedRoutes: 3, RefillSample: 10,
}

package sisr

// tuning holds every number that steers the search.
//
// Shares are of a stage's budget. Temperatures are in costs of a typical delivery, and penalties in
// costs of a typical job: see scale. Unless a comment says otherwise, a number was chosen by trying a few
// values on the published cases in docs/transfer-engine.md, and results change little near it.
type tuning struct {
	Stages    stageTuning
	Schedule  scheduleTuning
	Ruin      ruinTuning
	Recreate  recreateTuning
	Penalties penaltyTuning
	Reduce    reduceTuning
}

// stageTuning divides the whole budget between whole loads, their parts, and single lines.
type stageTuning struct {
	// The parts get LeastSplit of the budget plus SplitGrowth times the square of the
	// loads' bulk, up to MostSplit: splitting gains little until loads are a large part of a vehicle.
	LeastSplit, SplitGrowth, MostSplit float64
	// SplitIfShort is their least share where the first plan of whole loads leaves work undone. Set by hand.
	SplitIfShort float64
	// RefineHeat scales the temperature at which the parts start if they have less than half the budget.
	RefineHeat float64
	// TopUp is the share kept for single lines, where the parts leave work undone. Set by hand.
	TopUp float64
	// EnoughPerSquare times the square of the number of visits is far more iterations than a stage needs.
	EnoughPerSquare float64
}

type scheduleTuning struct {
	// WarmUp is the share of a first descent, from WarmUpHot to WarmUpCold, which measures the speed of the search.
	WarmUp, WarmUpHot, WarmUpCold float64
	// A cooling starts at Hot, or at SuppliedHot where most goods have a source. One of many
	// ends at Cool, and one of few at Cold. Settling over the number of jobs is cool enough for a small plan.
	Hot, SuppliedHot, Cool, Cold, Settling float64
	// LargeHot replaces SuppliedHot above Recreate.ManyJobs. Chosen on made-up nights.
	LargeHot float64
	// A small problem has up to MostCoolings, of which FreshShare start
	// from a new first plan and the rest from the best.
	MostCoolings, FreshShare float64
	// Above LargeJobs, the length that one cooling needs grows with the fourth power of the jobs, not the square.
	// Where trips are pooled, TripsLength of that will do.
	LargeJobs, TripsLength float64
	// The routes met are recombined about once in RecombineEvery, for RecombineShare of the time
	// since, unless they average more than MostPooledJobs: such routes seldom fit with another plan's.
	RecombineEvery, RecombineShare, MostPooledJobs float64
	// A route is pooled if its plan is within PoolMargin of the best. Jobs with a
	// source are so quick to move that they would flood the pool, and have SuppliedPoolMargin.
	PoolMargin, SuppliedPoolMargin float64
	// Above ManyTrips for each route, trips are pooled instead. Those chosen are
	// fitted to vehicles in up to AssembleAttempts orders.
	ManyTrips        float64
	AssembleAttempts int
	// FinalCooling is the share of a last, cold annealing of a recombined plan.
	FinalCooling float64
	// End leaves time to offer the whole bank to every route.
	End float64
	// RestartAfter is the share of a cooling that may pass without serving
	// as much as the best plan does, before the search goes back to that plan.
	RestartAfter float64
	// Threads work on one plan if it has SharedJobs, and SharedRoutes for
	// each of them. It is divided anew Divisions times.
	SharedJobs, SharedRoutes int
	Divisions                float64
}

type ruinTuning struct {
	// A ruin removes about Supplied stops where most goods have a source, BusyStops where many stops have several
	// jobs, and Slow where jobs have several pickups or parts. Otherwise it is a route's worth, from Least to Most.
	Supplied, BusyStops, Slow, Least, Most float64
	// Where most goods have a source and there are LargeJobs or more, it removes about Most.
	LargeJobs int
	// BankChance is the chance of starting from a job in the bank, and FromBank the most jobs taken from a large bank.
	BankChance float64
	FromBank   int
	// In a plan of up to FewRoutes, a trip that has lost a string may lose another, with AgainChance at each site.
	FewRoutes   int
	AgainChance float64
	// A string spares a stretch in its middle with SpareChance, and the stretch ends at each stop with SpareEndChance.
	SpareChance, SpareEndChance float64
	// SingleChance is the chance that a stop with several jobs loses only one.
	SingleChance float64
	// SweepJobs is the range from which a large plan draws the job to start from.
	SweepJobs int
	// NodesPerSite bounds the jobs at one site whose routes are ruined.
	NodesPerSite int
	// FleetChance is the chance that an iteration changes which vehicles work, and
	// TripChance that it moves trips between them. TripToSpare of those go to an idle vehicle.
	FleetChance, TripChance, TripToSpare float64
	// After a ruin, two of its trips are crossed with CrossChance, and one changes its kind of vehicle with KindChance.
	CrossChance, KindChance float64
	// ShortRoute is the most visits of a route that is emptied whenever it is drawn. Longer ones go less often.
	ShortRoute int
}

type recreateTuning struct {
	// Blink is the chance of overlooking a position, as in the paper. HeavyChance
	// of the iterations use HeavyBlink, which small problems need to reach every plan.
	// While trips are pooled, more of them do: TripsHeavyChance.
	Blink, HeavyBlink, HeavyChance, TripsHeavyChance float64
	// A first plan is built trip by trip, until BuildEnd at most. A job joins a trip if it costs less than BuildShare
	// of what the trip's first job did,
	// and the trip is closed once BuildLooks jobs in a row have not. Chosen on made-up nights.
	BuildEnd, BuildShare float64
	BuildLooks           int
	// Above ManyRoutes or ManyJobs, a job is tried only on NearRoutes routes around
	// each of its ends, sought among NearNodes jobs at each of the NearSites nearest sites.
	ManyRoutes, ManyJobs, NearRoutes, NearNodes, NearSites int
}

type penaltyTuning struct {
	// Base is where the penalty for leaving a job in the bank starts, and sinks back to by Sinking in each iteration.
	Base, Sinking float64
	// While the job waits, it rises in each iteration by FirstRise at the start of a cooling and by LastRise
	// at its end. Growth compounds it, so that it overtakes any fixed cost in time.
	FirstRise, LastRise, Growth float64
	// Where not all work fits, a job like those left starts at FirstWorth, and ends WorthGrowth times higher.
	FirstWorth, WorthGrowth float64
	// The penalty for overloading by a typical job starts at FirstOverload. It changes by OverloadRate
	// in each iteration, within a factor of OverloadRange, so that FeasibleShare of the plans have no overload.
	FirstOverload, OverloadRate, OverloadRange, FeasibleShare float64
}

// reduceTuning steers the phase that empties the bank and saves vehicles.
type reduceTuning struct {
	// It ends by FleetEnd where it saves vehicles or a plan must be complete, else by BankEnd.
	FleetEnd, BankEnd float64
	// It anneals at one Temperature, and starts from the bank with BankChance.
	Temperature, BankChance float64
	// A job's penalty starts at Penalty, and rises by Rise in each iteration that it waits.
	Penalty, Rise float64
	// The threads meet after each Round. With one job left they go on for
	// Patience after the last gain, with two for half of that, and so on.
	Round, Patience float64
	// The route to do without is the shortest of Draws random ones.
	Draws int
}

var params = tuning{
	Stages: stageTuning{
		LeastSplit: 0.08, SplitGrowth: 3, MostSplit: 0.95, SplitIfShort: 0.45, RefineHeat: 0.4, TopUp: 0.05,
		EnoughPerSquare: 1000,
	},
	Schedule: scheduleTuning{
		WarmUp: 0.02, WarmUpHot: 0.15, WarmUpCold: 0.05,
		Hot: 0.6, SuppliedHot: 0.5, Cool: 0.08, Cold: 0.015, Settling: 5, LargeHot: 1.1,
		MostCoolings: 20, FreshShare: 0.8, LargeJobs: 130, TripsLength: 0.3,
		RecombineEvery: 0.2, RecombineShare: 0.15, MostPooledJobs: 20, PoolMargin: 0.25, SuppliedPoolMargin: 0.05,
		ManyTrips: 1.25, AssembleAttempts: 30, FinalCooling: 0.02, End: 0.985, RestartAfter: 0.25,
		SharedJobs: 300, SharedRoutes: 6, Divisions: 60,
	},
	Ruin: ruinTuning{
		Supplied: 10, BusyStops: 3.5, Slow: 4.5, Least: 8, Most: 14, LargeJobs: 400,
		BankChance: 0.2, FromBank: 8, FewRoutes: 3, AgainChance: 0.2,
		SpareChance: 0.5, SpareEndChance: 0.03, SingleChance: 0.6, NodesPerSite: 8, SweepJobs: 100,
		FleetChance: 0.03, TripChance: 0.05, TripToSpare: 0.2,
		CrossChance: 0.1, KindChance: 0.1, ShortRoute: 12,
	},
	Recreate: recreateTuning{
		Blink: 0.01, HeavyBlink: 0.25, HeavyChance: 0.03, TripsHeavyChance: 0.3,
		BuildEnd: 0.4, BuildShare: 0.12, BuildLooks: 1000,
		ManyRoutes: 110, ManyJobs: 2000, NearRoutes: 6, NearNodes: 5, NearSites: 24,
	},
	Penalties: penaltyTuning{
		Base: 3, Sinking: 0.004, FirstRise: 0.002, LastRise: 0.02, Growth: 0.01,
		FirstWorth: 2.5, WorthGrowth: 100,
		FirstOverload: 10, OverloadRate: 0.0006, OverloadRange: 1000, FeasibleShare: 0.25,
	},
	Reduce: reduceTuning{
		FleetEnd: 0.5, BankEnd: 0.15, Temperature: 1, BankChance: 0.8, Penalty: 5, Rise: 0.05,
		Round: 0.02, Patience: 0.3, Draws: 6,
	},
}

package feature

import "github.com/nighthaul/nighthaul/plan"

// These sets are spelt out, so that a new feature belongs to none of them until it is added.
const (
	// circuit is the variants of the SD1PDTSP that the branch-and-cut models exactly.
	circuit = VisitLimit | OptionalVisits | Preemption | FixedStartLoad
	// rebalanceNight is what the rebalancing engine plans.
	rebalanceNight = circuit | Depots | PartialService | ServiceTimes | TimeWindows | RouteLimits | Breaks |
		BreakAfterWork | Underway | MinMove | TargetBands | BrokenBikes | EmptyVan | AsymmetricTravel |
		Zones | Curves | TimeCost | BeyondDeliveries | MinMoveWithPreemption

	// plainTransfer is what every transfer method takes.
	plainTransfer = PartialService | ServiceTimes | RouteLimits | MixedFleet | Permissions | Pickups
	// transferNight is what the transfer engine plans.
	transferNight = plainTransfer | TimeWindows | TimePerUnit | Breaks | BreakAfterWork | Underway | FewestVehicles |
		OnBoard | SeveralSources | OnBoardBesidePickups | SeveralPickups | ManyLines |
		SplitLoads | SplitOnBoard | SplitBesideSeveralLines
)

// The methods and the bound for rebalancing.
var (
	RebalanceAuto  = Method[*plan.Rebalance]{"auto", rebalanceNight}
	RebalanceExact = Method[*plan.Rebalance]{"exact", circuit | MinMove | Depots}
	GVNS           = Method[*plan.Rebalance]{"gvns", circuit}

	// ShortfallBound has a list of its own: that the engine plans with a rule does not make the bound true under it.
	ShortfallBound = Method[*plan.Rebalance]{"the shortfall bound", circuit | Depots | PartialService | ServiceTimes |
		TimeWindows | RouteLimits | Breaks | BreakAfterWork | Underway | MinMove | TargetBands | BrokenBikes |
		EmptyVan | AsymmetricTravel | Zones | Curves | TimeCost | BeyondDeliveries | MinMoveWithPreemption}
)

// The methods and the bound for transfers.
var (
	TransferAuto  = Method[*plan.Transfer]{"auto", transferNight | EveryVehicle}
	ALNS          = Method[*plan.Transfer]{"alns", transferNight}
	TransferExact = Method[*plan.Transfer]{"exact", plainTransfer | TimeWindows | FewestVehicles |
		OnBoard | SeveralSources | SeveralPickups | ManyLines | SplitLoads}
	ILS = Method[*plan.Transfer]{"ils", plainTransfer | TimeWindows | TimePerUnit | Breaks | BreakAfterWork |
		FewestVehicles | SeveralSources | ManyLines | SplitLoads | SplitBesideSeveralLines}
	SERR = Method[*plan.Transfer]{"serr", plainTransfer | TimePerUnit | EveryVehicle | OnBoard | ManyLines}
	RMPD = Method[*plan.Transfer]{"rmpd", plainTransfer | TimePerUnit | EveryVehicle |
		SeveralSources | SeveralPickups}
	RMPDSimple = Method[*plan.Transfer]{"rmpd-simple", RMPD.Honours}

	// CostBound leaves out breaks and the time for each unit, which can only make a route cheaper.
	CostBound = Method[*plan.Transfer]{"the cost bound", TransferExact.Honours | Breaks | BreakAfterWork |
		TimePerUnit | SplitOnBoard | SplitBesideSeveralLines}
)

// A refusal suggests methods in this order.
var (
	rebalanceKind = kind[*plan.Rebalance]{rebalanceDefinitions, []Method[*plan.Rebalance]{
		RebalanceAuto, RebalanceExact, GVNS,
	}}
	transferKind = kind[*plan.Transfer]{transferDefinitions, []Method[*plan.Transfer]{
		TransferAuto, TransferExact, ALNS, ILS, SERR, RMPD, RMPDSimple,
	}}
)

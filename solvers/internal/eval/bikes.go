package eval

import "github.com/nighthaul/nighthaul/plan"

// BikeService returns how long so many visits to stations take, with so many bikes handled in all, broken or not.
// Loading and unloading at a depot are no visit.
func BikeService(p *plan.Rebalance, visits int, bikes plan.Load) plan.Duration {
	return plan.Duration(visits)*p.StopTime + plan.Duration(bikes)*p.TimePerBike
}

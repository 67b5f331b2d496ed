package eval

import "github.com/nighthaul/nighthaul/plan"

// Handling returns the time that loading or unloading so many units adds to a stop at the site.
// A stop lasts the site's Service, once, plus the handling of all that is done in it.
func Handling(site *plan.Site, units plan.Load) plan.Duration {
	if site.TimePerUnit > 0 && plan.Duration(units) > plan.Unlimited/site.TimePerUnit {
		return plan.Unlimited
	}
	return plan.Duration(units) * site.TimePerUnit
}

// WindowAt returns when a pickup or delivery with this window of its own may start at the site.
func WindowAt(site *plan.Site, own plan.Window) plan.Window {
	return own.Intersect(site.Open).Intersect(plan.Always())
}

// MayCarry is Transfer.MayCarry for a line that is known by its indexes.
func MayCarry(p *plan.Transfer, group, request, line int) bool {
	r := &p.Requests[request]
	return p.MayCarry(group, r, r.Lines[line].From)
}

// Cost returns what a transfer route of this length and working time costs.
func Cost(v *plan.Vehicle, distance plan.Distance, duration plan.Duration) plan.Cost {
	return v.FixedCost + v.PerDistance*plan.Cost(distance) + v.PerDuration*plan.Cost(duration)
}

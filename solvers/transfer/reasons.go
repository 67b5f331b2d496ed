package transfer

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// Reasons says, for each request that the trips do not serve in full, how many
// units are left and why. It leaves Name empty.
func Reasons(p *plan.Transfer, trips []plan.Trip) []plan.Unserved {
	delivered := map[routing.LineRef]plan.Load{}
	for _, trip := range trips {
		for _, a := range trip.Actions {
			delivered[routing.LineRef{Request: a.Request, Line: a.Line}] -= min(a.Change, 0)
		}
	}
	m := routing.Sketch(p)
	e := explainer{Transfer: p, model: m, probe: routing.NewProbe(m)}
	var unserved []plan.Unserved
	last := routing.None
	for index := range m.Jobs {
		job := &m.Jobs[index]
		request := job.Lines[0].Request
		r, left := &p.Requests[request], plan.Load(0)
		for _, ref := range job.Lines {
			left += max(r.Lines[ref.Line].Quantity-delivered[ref], 0)
		}
		if left == 0 {
			continue
		}
		if request != last {
			last, unserved = request, append(unserved, plan.Unserved{ID: r.ID, Reason: plan.FleetFull})
		}
		// Among the lines of a split request, a cause that more vehicles would not cure comes first.
		u := &unserved[len(unserved)-1]
		u.Quantity += left
		if u.Reason == plan.FleetFull {
			u.Reason, u.Detail = e.explain(int32(index))
		}
	}
	return unserved
}

type explainer struct {
	*plan.Transfer
	model *routing.Model
	probe *routing.Probe
}

// call is one of the places where a job needs a vehicle.
type call struct {
	site   *plan.Site
	what   string
	window plan.Window
}

func (e *explainer) explain(index int32) (plan.Reason, string) {
	job := &e.model.Jobs[index]
	r := &e.Requests[job.Lines[0].Request]
	if e.probe.Possible(index) {
		return plan.FleetFull, "A vehicle could carry it, but all that can are full of other work. " +
			"Add a vehicle, lengthen a shift or raise its priority."
	}
	var allowed, large []*routing.Kind
	for k := range e.model.Kinds {
		if kind := &e.model.Kinds[k]; job.Allows(kind) {
			allowed = append(allowed, kind)
			if job.Size.Fits(kind.Capacity) {
				large = append(large, kind)
			}
		}
	}
	switch {
	case len(allowed) == 0:
		return plan.NoVehicleAllowed, "No vehicle is allowed by both the request and all of its sites. " +
			"Allow one, or add one that is."
	case len(large) == 0 && r.Split:
		return plan.TooLarge, "Even one unit is more than any allowed vehicle can carry. " +
			"Check its size, or add a larger vehicle."
	case len(large) == 0:
		return plan.TooLarge, "It is more than any allowed vehicle can carry, and may not be split. " +
			"Allow splitting, or add a larger vehicle."
	}
	var calls []call
	for _, ref := range job.Lines {
		if line := &r.Lines[ref.Line]; line.From != plan.OnBoard {
			calls = append(calls, call{&e.Sites[line.From], "pickup", line.Window})
		}
	}
	return untimely(append(calls, call{&e.Sites[r.To], "delivery", r.Window}), large)
}

// untimely says why none of the kinds, which are allowed and large enough, can make the calls.
func untimely(calls []call, kinds []*routing.Kind) (plan.Reason, string) {
	onShift := func(w plan.Window) bool {
		return slices.ContainsFunc(kinds, func(k *routing.Kind) bool { return !w.Intersect(k.Shift).Empty() })
	}
	for _, c := range calls {
		if !c.window.Empty() && !onShift(plan.Window{Open: c.window.Open, Close: plan.Unlimited}) {
			return plan.NotYetDue, fmt.Sprintf(
				"Its %s at %s may not start until after tonight's shifts. It waits for a later run.",
				c.what,
				name(c.site),
			)
		}
	}
	for _, c := range calls {
		switch {
		case !onShift(c.window):
			return plan.ImpossibleAlone, fmt.Sprintf(
				"The window for its %s at %s falls in no shift. Widen the window.",
				c.what,
				name(c.site),
			)
		case !onShift(c.window.Intersect(c.site.Open)):
			return plan.SiteClosed, fmt.Sprintf(
				"%s is closed whenever a vehicle could come for the %s. Change its hours, the window or a shift.",
				name(c.site),
				c.what,
			)
		}
	}
	return plan.ImpossibleAlone, "Even with no other work, no vehicle can make its stops in time " +
		"and get home within its shift and limits. Widen its windows, or lengthen a shift."
}

func name(site *plan.Site) string {
	if site.Name != "" {
		return site.Name
	}
	return site.ID
}

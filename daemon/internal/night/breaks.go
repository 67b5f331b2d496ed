package night

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// breakOf places a block's break in its shift. The vehicle leaves no sooner than earliest.
func (n *Night) breakOf(rest *configs.Break, shift plan.Window, earliest plan.Duration) plan.Break {
	start := n.clock.overlapping(rest.Between, shift)
	start.Close = max(start.Open, start.Close-seconds(rest.Length))
	if rest.Between.From == rest.Between.To && rest.After == 0 {
		start = plan.Window{Open: n.clock.nearest(rest.Between.From), Close: n.clock.nearest(rest.Between.From)}
	}
	b := plan.Break{Length: seconds(rest.Length), Start: start, After: seconds(rest.After)}
	switch {
	case start.Close >= earliest:
	case b.After > 0:
		// Its hours have passed, but a long route needs its break all the same.
		b.Start = plan.Always()
	default:
		return plan.Break{}
	}
	return b
}

// longStretch is the working time above which a route without a break earns a warning: 4 h 30 min.
const longStretch plan.Duration = 4*3600 + 1800

// missingBreak warns of a long route that has no break only because it leaves after the break's hours began.
func (n *Night) missingBreak(table *plan.Timetable) (warning string, missing bool) {
	v, first, last := &n.fleet.vehicles[table.Vehicle], table.Calls[0], table.Calls[len(table.Calls)-1]
	rests := slices.ContainsFunc(table.Calls, func(c plan.Call) bool { return c.Kind == plan.BreakStop })
	if rests || v.Underway != nil || v.Break.Length == 0 || v.Break.After > 0 || last.Start <= v.Break.Start.Close ||
		table.Duration <= longStretch {
		return "", false
	}
	return fmt.Sprintf("%s works %s with no break, because it leaves at %s, when a break could already have ended. "+
		`To require one, add after = "4h30m" to its break.`,
		v.Name, phrase.Duration(table.Duration), n.clock.time(first.Start).Format("15:04")), true
}

package report

import (
	"cmp"
	"fmt"
	"io"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// WriteText writes the changes for a person: totals, then each vehicle, then what is left undone.
func (c Changes) WriteText(w io.Writer) {
	from, to := runName(c.From, "the first plan"), runName(c.To, "the new plan")
	if c.Same {
		fmt.Fprintf(w, "No changes from %s to %s.\n", from, to)
		return
	}
	fmt.Fprintf(w, "Changes from %s to %s:\n", from, to)
	table, after := newTable(w), totals(c.After, c.Units)
	for i, before := range totals(c.Before, c.Units) {
		if before != after[i] {
			table.row(before.name, before.value+" → "+after[i].value)
		}
	}
	table.Flush()
	for _, r := range c.Routes {
		r.writeText(w)
	}
	if len(c.Unserved) > 0 {
		fmt.Fprintln(w, "\nLeft undone:")
	}
	for _, u := range c.Unserved {
		table.row(fmt.Sprintf("%d → %d", u.Before, u.After), placeWithID(u.Name, u.ID))
	}
	table.Flush()
	if len(c.WarningsAdded)+len(c.WarningsRemoved) > 0 {
		fmt.Fprintln(w, "\nWarnings:")
	}
	for _, warning := range c.WarningsAdded {
		table.row("new", warning)
	}
	for _, warning := range c.WarningsRemoved {
		table.row("gone", warning)
	}
	table.Flush()
}

func runName(run, otherwise string) string {
	if run == "" {
		return otherwise
	}
	return "run " + Plain(run)
}

type total struct{ name, value string }

func totals(s plan.Summary, units string) []total {
	riders := func(n *float64) string {
		if n == nil {
			return "not counted"
		}
		return phrase.Riders(*n)
	}
	return []total{
		{"vehicles", phrase.Number(s.Vehicles)},
		{"distance", phrase.Distance(s.DistanceM, units)},
		{"working time", phrase.Duration(s.DurationS)},
		{"moved", phrase.Number(s.Moved)},
		{"broken collected", phrase.Number(s.BrokenCollected)},
		{"shortfall before", phrase.Number(s.ShortfallBefore)},
		{"shortfall after", phrase.Number(s.ShortfallAfter)},
		{"riders turned away before", riders(s.TurnedAwayBefore)},
		{"riders turned away after", riders(s.TurnedAwayAfter)},
		{"requests", phrase.Number(s.Requests)},
		{"served", phrase.Number(s.Served)},
		{"cost", fmt.Sprintf("%.2f", s.Cost)},
	}
}

func (r RouteChange) writeText(w io.Writer) {
	fmt.Fprintf(w, "\n%s: %s\n",
		Plain(r.Vehicle), fromTo(cmp.Or(r.HoursBefore, "at home"), cmp.Or(r.HoursAfter, "at home")))
	table := newTable(w)
	for _, s := range r.Stops {
		before, after := cmp.Or(s.Before, s.After), cmp.Or(s.After, s.Before)
		table.row(s.Change, "stop "+fromTo(phrase.Number(before.Seq), phrase.Number(after.Seq)),
			placeWithID(s.Name, s.Site)+": "+fromTo(before.Work, after.Work))
	}
	table.Flush()
	if r.Retimed > 0 {
		fmt.Fprintf(w, "  %s at another time\n", phrase.Count(r.Retimed, "stop"))
	}
}

func fromTo(before, after string) string {
	if before == after {
		return after
	}
	return before + " → " + after
}

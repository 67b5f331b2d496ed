// Package report formats plans for a terminal.
//
// Its writers report no errors: as with fmt.Print, a reader that has gone away
// is no reason to fail a command.
package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// shownWarnings keeps a summary on one screen.
const shownWarnings = 10

// Plain makes users' text safe to print on one line of a terminal. Control
// characters, and those that reorder the text around them, become Go escapes.
func Plain(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Summary writes a plan's result, a line for each route, what is left undone, and its warnings.
func Summary(w io.Writer, p plan.Plan, units string) {
	fmt.Fprintf(w, "%s\n%s\n", title(p), phrase.Headline(p, units))
	s := p.Summary
	if s.CountsRiders() {
		fmt.Fprintf(w, "Riders expected to be turned away: %s without the vans, %s with them.\n",
			phrase.Riders(*s.TurnedAwayBefore), phrase.Riders(*s.TurnedAwayAfter))
	} else if p.Kind == plan.KindRebalance {
		fmt.Fprintf(w, "Shortfall: %s before, %s after.\n",
			phrase.Number(s.ShortfallBefore), phrase.Number(s.ShortfallAfter))
	} else if s.Cost > 0 {
		fmt.Fprintf(w, "Cost: %.2f.\n", s.Cost)
	}
	if s.Bound != "" {
		fmt.Fprintln(w, Plain(s.Bound))
	}
	if len(p.Routes) > 0 {
		fmt.Fprintln(w)
	}
	table := newTable(w)
	for _, r := range p.Routes {
		visits, moved := phrase.Work(r)
		table.row(r.Vehicle, phrase.Hours(r), phrase.Count(visits, "stop"),
			phrase.Count(moved, phrase.Cargo(p.Kind)), phrase.Distance(r.DistanceM, units))
	}
	table.Flush()
	writeUndone(w, p)
	writeWarnings(w, p.Warnings)
}

func title(p plan.Plan) string {
	text := p.Job + ", " + p.Date
	if p.Run != "" {
		text += ", run " + p.Run
	}
	return Plain(text)
}

func writeUndone(w io.Writer, p plan.Plan) {
	if len(p.Unserved) == 0 {
		return
	}
	fmt.Fprintln(w, "\nLeft undone:")
	table := newTable(w)
	for _, group := range phrase.ByReason(p.Unserved) {
		table.row(group.Why, phrase.Count(len(group.Work), phrase.Task(p.Kind)),
			phrase.Count(group.Quantity, phrase.Cargo(p.Kind)))
	}
	table.Flush()
}

func writeWarnings(w io.Writer, warnings []string) {
	if len(warnings) == 0 {
		return
	}
	fmt.Fprintln(w, "\nWarnings:")
	for _, warning := range warnings[:min(len(warnings), shownWarnings)] {
		fmt.Fprintln(w, "  "+Plain(warning))
	}
	if more := len(warnings) - shownWarnings; more > 0 {
		fmt.Fprintf(w, "  and %d more, in index.html and plan.json\n", more)
	}
}

// Routes writes every stop of every route, each route after an empty line.
func Routes(w io.Writer, p plan.Plan, units string) {
	for _, r := range p.Routes {
		fmt.Fprintf(w, "\n%s: %s, %s\n",
			Plain(r.Vehicle), phrase.Distance(r.DistanceM, units), phrase.Duration(r.DurationS))
		table := newTable(w)
		// Names come last, where wide letters cannot push a column out of line.
		table.row("seq", "time", "do", "load", "place")
		for seq, s := range r.Stops {
			place := placeWithID(s.Name, s.Site)
			if window := phrase.Window(s); window != "" {
				place += ", window " + window
			}
			table.row(strconv.Itoa(seq), phrase.Clock(s.Start), phrase.Instruction(r, seq), phrase.Number(s.Load),
				place)
			for _, item := range s.Items {
				table.row("", "", "", "", "  "+itemText(item))
			}
		}
		table.Flush()
	}
}

func placeWithID(name, id string) string {
	if name == "" || strings.EqualFold(name, id) {
		return id
	}
	return name + " (" + id + ")"
}

func itemText(item plan.Item) string {
	return strings.TrimSpace(fmt.Sprintf("%+d %s %s", item.Pickup-item.Dropoff, item.Request, item.Item))
}

// table writes indented, aligned rows of users' text.
type table struct{ *tabwriter.Writer }

func newTable(w io.Writer) table { return table{tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)} }

func (t table) row(cells ...string) {
	plain := make([]string, len(cells))
	for i, cell := range cells {
		plain[i] = Plain(cell)
	}
	fmt.Fprintln(t, "  "+strings.Join(plain, "\t"))
}

package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// Changes is what differs between two plans. Its lists are never null.
type Changes struct {
	// From and To are the two runs.
	From string `json:"from"`
	To   string `json:"to"`
	// Same is set when the plans have the same totals, routes, times of day, undone work and warnings.
	Same   bool         `json:"same"`
	Before plan.Summary `json:"before"`
	After  plan.Summary `json:"after"`
	// Routes lists the vehicles whose night differs.
	Routes []RouteChange `json:"routes"`
	// Unserved lists the stations or requests whose undone quantity differs.
	Unserved        []UnservedChange `json:"unserved"`
	WarningsAdded   []string         `json:"warnings_added"`
	WarningsRemoved []string         `json:"warnings_removed"`

	// Units is for WriteText: "miles", or else kilometres.
	Units string `json:"-"`
}

// RouteChange is how one vehicle's night differs. Hours are empty where it stays at home.
type RouteChange struct {
	Vehicle     string       `json:"vehicle"`
	HoursBefore string       `json:"hours_before"`
	HoursAfter  string       `json:"hours_after"`
	Stops       []StopChange `json:"stops"`
	// Retimed counts the stops, depots and breaks that differ in time of day alone.
	Retimed int `json:"retimed"`
}

// StopChange is one stop that differs.
type StopChange struct {
	// Change is "added", "removed", "moved" (within the route) or "changed" (in what is handled).
	Change string `json:"change"`
	Site   string `json:"site"`
	Name   string `json:"name"`
	Before *Stop  `json:"before,omitempty"`
	After  *Stop  `json:"after,omitempty"`
}

// Stop is a stop as one of the plans has it.
type Stop struct {
	Seq  int    `json:"seq"`
	Time string `json:"time"`
	Work string `json:"work"`
}

// UnservedChange is a station or request with more, or less, left undone.
type UnservedChange struct {
	ID     string    `json:"id"`
	Name   string    `json:"name"`
	Before plan.Load `json:"before"`
	After  plan.Load `json:"after"`
}

// Diff says what changed from a to b. Times are compared by the clock, so that two dates can be compared.
func Diff(a, b plan.Plan) Changes {
	c := Changes{
		From: a.Run, To: b.Run, Before: a.Summary, After: b.Summary,
		Routes: []RouteChange{}, Unserved: diffUnserved(a.Unserved, b.Unserved),
		WarningsAdded: missingFrom(a.Warnings, b.Warnings), WarningsRemoved: missingFrom(b.Warnings, a.Warnings),
	}
	seen := map[string]bool{}
	for _, r := range slices.Concat(a.Routes, b.Routes) {
		if seen[r.Vehicle] {
			continue
		}
		seen[r.Vehicle] = true
		change := diffRoute(routeOf(a, r.Vehicle), routeOf(b, r.Vehicle))
		if len(change.Stops) > 0 || change.Retimed > 0 || change.HoursBefore != change.HoursAfter {
			c.Routes = append(c.Routes, change)
		}
	}
	c.Same = len(c.Routes)+len(c.Unserved)+len(c.WarningsAdded)+len(c.WarningsRemoved) == 0 &&
		slices.Equal(totals(c.Before, ""), totals(c.After, ""))
	return c
}

func routeOf(p plan.Plan, vehicle string) plan.Route {
	for _, r := range p.Routes {
		if r.Vehicle == vehicle {
			return r
		}
	}
	return plan.Route{Vehicle: vehicle}
}

func diffRoute(a, b plan.Route) RouteChange {
	change := RouteChange{
		Vehicle:     a.Vehicle,
		HoursBefore: phrase.Hours(a),
		HoursAfter:  phrase.Hours(b),
		Stops:       []StopChange{},
	}
	note := func(kind string, s plan.Stop, before, after *Stop) {
		change.Stops = append(change.Stops, StopChange{
			Change: kind, Site: s.Site, Name: s.Name, Before: before, After: after,
		})
	}
	pairs := align(a.Stops, b.Stops)
	kept := make([]bool, len(a.Stops))
	for j, pair := range pairs {
		after := stopOf(b, j)
		if pair.old < 0 {
			note("added", b.Stops[j], nil, after)
			continue
		}
		kept[pair.old] = true
		switch before := stopOf(a, pair.old); {
		case pair.moved:
			note("moved", b.Stops[j], before, after)
		case before.Work != after.Work:
			note("changed", b.Stops[j], before, after)
		case before.Time != after.Time:
			change.Retimed++
		}
	}
	for i, s := range a.Stops {
		if !kept[i] {
			note("removed", s, stopOf(a, i), nil)
		}
	}
	return change
}

func stopOf(r plan.Route, seq int) *Stop {
	s := r.Stops[seq]
	stop := &Stop{Seq: seq, Time: phrase.Clock(s.Start), Work: phrase.Instruction(r, seq)}
	var items []string
	for _, item := range s.Items {
		items = append(items, itemText(item))
	}
	if len(items) > 0 {
		slices.Sort(items)
		stop.Work += " (" + strings.Join(items, ", ") + ")"
	}
	return stop
}

// pairing links a stop of the new route to its index in the old one, or to -1.
type pairing struct {
	old   int
	moved bool
}

// align pairs the stops of b with those of a. The longest common subsequence
// stays in place; any other stop that both routes have counts as moved.
func align(a, b []plan.Stop) []pairing {
	same := func(i, j int) bool {
		return a[i].Kind == b[j].Kind && (a[i].Site == b[j].Site || a[i].Kind == plan.BreakStop)
	}
	// common[i][j] is the length of the longest common subsequence of a[i:] and b[j:].
	common := make([][]int, len(a)+1)
	for i := len(a); i >= 0; i-- {
		common[i] = make([]int, len(b)+1)
		for j := len(b) - 1; j >= 0 && i < len(a); j-- {
			common[i][j] = max(common[i+1][j], common[i][j+1])
			if same(i, j) {
				common[i][j] = common[i+1][j+1] + 1
			}
		}
	}
	pairs, used := slices.Repeat([]pairing{{old: -1}}, len(b)), make([]bool, len(a))
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case same(i, j):
			pairs[j].old, used[i] = i, true
			i, j = i+1, j+1
		case common[i+1][j] >= common[i][j+1]:
			i++
		default:
			j++
		}
	}
	for j := range b {
		for i := 0; i < len(a) && pairs[j].old < 0; i++ {
			if !used[i] && same(i, j) {
				pairs[j], used[i] = pairing{old: i, moved: true}, true
			}
		}
	}
	return pairs
}

func diffUnserved(a, b []plan.Unserved) []UnservedChange {
	byID := map[string]UnservedChange{}
	for i, u := range slices.Concat(a, b) {
		change := byID[u.ID]
		change.ID, change.Name = u.ID, u.Name
		if i < len(a) {
			change.Before += u.Quantity
		} else {
			change.After += u.Quantity
		}
		byID[u.ID] = change
	}
	maps.DeleteFunc(byID, func(_ string, c UnservedChange) bool { return c.Before == c.After })
	changes := slices.AppendSeq([]UnservedChange{}, maps.Values(byID))
	slices.SortFunc(changes, func(x, y UnservedChange) int {
		return cmp.Or(cmp.Compare(y.After-y.Before, x.After-x.Before), cmp.Compare(x.ID, y.ID))
	})
	return changes
}

// missingFrom returns the members of list that base lacks.
func missingFrom(base, list []string) []string {
	return slices.DeleteFunc(append([]string{}, list...), func(s string) bool { return slices.Contains(base, s) })
}

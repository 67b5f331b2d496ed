package phrase

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// Headline is a plan's result in one sentence.
func Headline(p plan.Plan, units string) string {
	s := p.Summary
	if len(p.Routes) == 0 {
		return idleHeadline(p)
	}
	fleet, distance := Count(s.Vehicles, Vehicle(p.Kind)), Distance(s.DistanceM, units)
	verb := func(v string) string {
		if s.Vehicles == 1 {
			return v + "s"
		}
		return v
	}
	if p.Kind == plan.KindTransfer {
		served := fmt.Sprintf("%s of %s", Number(s.Served), Count(s.Requests, "request"))
		if s.Served == s.Requests && s.Served > 1 {
			served = "all " + Count(s.Served, "request")
		}
		return fmt.Sprintf("%s %s %s, carrying %s over %s.",
			fleet, verb("deliver"), served, Count(s.Moved, "unit"), distance)
	}
	cargo := Count(s.Moved, "bike")
	if s.BrokenCollected > 0 {
		cargo += " and " + Count(s.BrokenCollected, "broken one")
	}
	text := fmt.Sprintf("%s %s %s over %s", fleet, verb("move"), cargo, distance)
	switch saved := ridersSaved(p); {
	case saved != "":
		return text + ": " + saved + "."
	case s.ShortfallAfter >= s.ShortfallBefore || p.Demand != nil:
		return text + "."
	case s.ShortfallAfter == 0:
		return fmt.Sprintf("%s and %s the whole shortfall.", text, verb("clear"))
	}
	// Rounding must claim neither all of it nor none of it.
	percent := min(max(100*float64(s.ShortfallBefore-s.ShortfallAfter)/float64(s.ShortfallBefore), 1), 99)
	return fmt.Sprintf("%s and %s the shortfall by %.0f%%.", text, verb("cut"), percent)
}

func idleHeadline(p plan.Plan) string {
	start := "No " + Vehicle(p.Kind) + " goes out"
	switch {
	case len(p.Unserved) == 0:
		return start + ": there is nothing to move."
	case p.Kind == plan.KindTransfer:
		return start + ", leaving " + Count(len(p.Unserved), "request") + " undone."
	}
	return start + ", leaving " + Count(len(p.Unserved), "station") + " off target."
}

// Undone is the work that was left for one reason.
type Undone struct {
	// Why names the reason, and Help says what would get the work done.
	Why, Help string
	Quantity  plan.Load
	// Work has the largest quantity first.
	Work []plan.Unserved
}

var reasons = map[plan.Reason]struct{ why, help string }{
	plan.NoTime: {
		"No time left in the shifts", "Another van or a longer shift. “nighthaul plan --what-if” compares fleet sizes.",
	},
	plan.NoBikes:    {"No bikes to spare", "Spare bikes at the depot (spare_bikes), or lower targets."},
	plan.NoRoom:     {"Nowhere to put the bikes", "Room at the depot (room), or higher targets."},
	plan.Closed:     {"Station closed", "Longer opening hours, or a shift that overlaps them."},
	plan.OutOfReach: {"Out of reach", "A nearer depot or a longer shift. Check the station's position too."},
	plan.Restricted: {
		"Ruled out by a setting", "A lower min_move, a higher max_visits, a priority above zero, or a van in its zone.",
	},
	plan.NotWorth: {"Not worth the drive", "Nothing is needed. A lower min_worth sends vans out for less."},
	plan.TooLarge: {
		"Too large for any vehicle", "Allow the load to be divided (split), or add a larger vehicle.",
	},
	plan.ImpossibleAlone:  {"Impossible even alone", "A wider time window, a longer shift or a nearer depot."},
	plan.SiteClosed:       {"Site closed", "Longer opening hours, or a shift that overlaps them."},
	plan.NoVehicleAllowed: {"No vehicle is allowed", "Allow one kind of vehicle for the request and at all its sites."},
	plan.FleetFull: {
		"The vehicles are full",
		"Another vehicle or a longer shift. A higher priority puts a request ahead of the others.",
	},
	plan.NotYetDue:   {"Not yet due", "Nothing is needed: it waits for a later night."},
	plan.Expired:     {"Deadline passed", "If it is still wanted, drop the request again with a new deadline."},
	plan.UnknownSite: {"Unknown site", "Add the site to the sites file, or correct its id in the request."},
	plan.NoSurplus:   {"No site can spare the item", "More stock, or a lower min at a site that holds the item."},
	plan.Returned:    {"Loaded or reported as not delivered", "Nothing is needed: it is open for a later night."},
	plan.Edited:      {"Left out of the edited plan", "Add the stops to the edit, or plan the date again."},
}

// Why names a reason in a few words.
func Why(r plan.Reason) string {
	return cmp.Or(reasons[r].why, strings.ReplaceAll(string(r), "_", " "))
}

// ByReason groups what a plan leaves undone, the commonest reason first.
func ByReason(unserved []plan.Unserved) []Undone {
	var groups []Undone
	index := map[plan.Reason]int{}
	for _, u := range unserved {
		i, ok := index[u.Reason]
		if !ok {
			i = len(groups)
			index[u.Reason] = i
			groups = append(groups, Undone{Why: Why(u.Reason), Help: reasons[u.Reason].help})
		}
		groups[i].Quantity += u.Quantity
		groups[i].Work = append(groups[i].Work, u)
	}
	for _, g := range groups {
		slices.SortStableFunc(g.Work, func(a, b plan.Unserved) int { return cmp.Compare(b.Quantity, a.Quantity) })
	}
	slices.SortStableFunc(groups, func(a, b Undone) int { return cmp.Compare(len(b.Work), len(a.Work)) })
	return groups
}

package phrase

import (
	"cmp"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Place is what to call a stop: its name, or else its id.
func Place(s plan.Stop) string { return cmp.Or(s.Name, s.Site) }

// Order is one thing for a driver to do.
type Order struct {
	// Kind is "pickup", "dropoff", "broken", "break", or "none" where nothing is handled.
	Kind string
	Text string
	// Mix divides the bikes by type, in a system that has both: "5 classic, 2 electric".
	Mix string
}

// Orders lists what to do at a route's stop, unloading first. It is never empty.
func Orders(r plan.Route, stop int) []Order {
	s := r.Stops[stop]
	if s.Kind == plan.BreakStop {
		return []Order{{Kind: "break", Text: "Break " + Duration(plan.Duration(s.Depart.Sub(s.Start)/time.Second))}}
	}
	var orders []Order
	add := func(n plan.Load, kind, verb, suffix, mix string) {
		if n > 0 {
			orders = append(orders, Order{kind, verb + Number(n) + suffix, mix})
		}
	}
	var dropped, picked string
	if s.Classic != nil && s.Electric != nil {
		dropped, picked = Mix(s.Classic.Dropoff, s.Electric.Dropoff), Mix(s.Classic.Pickup, s.Electric.Pickup)
	}
	add(s.Dropoff, "dropoff", "Drop off ", "", dropped)
	add(s.BrokenDropoff, "broken", "Drop off ", " broken", "")
	add(s.Pickup, "pickup", "Pick up ", "", picked)
	add(s.BrokenPickup, "broken", "Pick up ", " broken", "")
	switch {
	case len(orders) > 0:
		return orders
	case stop == 0:
		return []Order{{Kind: "none", Text: "Start"}}
	case stop == len(r.Stops)-1:
		return []Order{{Kind: "none", Text: "Finish"}}
	}
	return []Order{{Kind: "none", Text: "Nothing to move"}}
}

// Mix counts bikes by type, and leaves out a type of which there are none.
func Mix(classic, electric plan.Load) string {
	var types []string
	if classic > 0 {
		types = append(types, Number(classic)+" classic")
	}
	if electric > 0 {
		types = append(types, Number(electric)+" electric")
	}
	return strings.Join(types, ", ")
}

// Instruction is a stop's orders on one line: "Drop off 4 (3 classic, 1 electric), Pick up 2 broken".
func Instruction(r plan.Route, stop int) string {
	var texts []string
	for _, o := range Orders(r, stop) {
		if o.Mix != "" {
			o.Text += " (" + o.Mix + ")"
		}
		texts = append(texts, o.Text)
	}
	return strings.Join(texts, ", ")
}

// Window formats when a stop may start: "23:00–01:00", "from 23:00", "by 01:00",
// or nothing. A limit that a bare clock time would misplace carries its date.
func Window(s plan.Stop) string {
	limit := func(t time.Time) string {
		if t.Sub(s.Start).Abs() >= 12*time.Hour {
			return t.Format("2 Jan 15:04")
		}
		return Clock(t)
	}
	switch {
	case s.Opens.IsZero() && s.Closes.IsZero():
		return ""
	case s.Closes.IsZero():
		return "from " + limit(s.Opens)
	case s.Opens.IsZero():
		return "by " + limit(s.Closes)
	}
	return limit(s.Opens) + "–" + limit(s.Closes)
}

package phrase

import (
	"cmp"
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
}

// Orders lists what to do at a route's stop, unloading first. It is never empty.
func Orders(r plan.Route, stop int) []Order {
	s := r.Stops[stop]
	if s.Kind == plan.BreakStop {
		return []Order{{"break", "Break " + Duration(plan.Duration(s.Depart.Sub(s.Start)/time.Second))}}
	}
	var orders []Order
	add := func(n plan.Load, kind, verb, suffix string) {
		if n > 0 {
			orders = append(orders, Order{kind, verb + Number(n) + suffix})
		}
	}
	add(s.Dropoff, "dropoff", "Drop off ", "")
	add(s.BrokenDropoff, "broken", "Drop off ", " broken")
	add(s.Pickup, "pickup", "Pick up ", "")
	add(s.BrokenPickup, "broken", "Pick up ", " broken")
	switch {
	case len(orders) > 0:
		return orders
	case stop == 0:
		return []Order{{"none", "Start"}}
	case stop == len(r.Stops)-1:
		return []Order{{"none", "Finish"}}
	}
	return []Order{{"none", "Nothing to move"}}
}

// Instruction is a stop's orders on one line: "Drop off 4, Pick up 2 broken".
func Instruction(r plan.Route, stop int) string {
	orders := Orders(r, stop)
	text := orders[0].Text
	for _, o := range orders[1:] {
		text += ", " + o.Text
	}
	return text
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

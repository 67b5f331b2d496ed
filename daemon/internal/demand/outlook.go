package demand

import "time"

// Outlook is the time that a forecast is for. Its times are in order.
type Outlook struct {
	// Counted is when the stations had their levels.
	Counted time.Time
	// The vans call between Start and End. Riders are counted from Start until Until.
	Start, End, Until time.Time
}

// calendar is an outlook in quarter hours, from the count on.
type calendar struct {
	quarters []quarter
	// start is the first in which riders are counted, and visits are those before which a van may call.
	start  int
	visits []int
	// daytime says how much of the time from start on falls on each type of day. The small hours count for little,
	// so that the night before a weekday needs no weekend.
	daytime [dayTypes]int
}

func newCalendar(o Outlook, zone *time.Location) calendar {
	const visits, dayOverNight = 8, 10
	first := o.Counted.Round(slotLength)
	quartersTo := func(t time.Time) int { return int(t.Round(slotLength).Sub(first) / slotLength) }
	c := calendar{start: quartersTo(o.Start)}
	for i := range max(quartersTo(o.Until), c.start+1) {
		at := first.Add(time.Duration(i) * slotLength).In(zone)
		kind := typeOf(at.Weekday())
		c.quarters = append(c.quarters, quarterAt(at))
		switch {
		case i < c.start:
		case at.Hour() < dawn:
			c.daytime[kind]++
		default:
			c.daytime[kind] += dayOverNight
		}
	}
	for i := range visits {
		c.visits = append(c.visits, c.start+(2*i+1)*(quartersTo(o.End)-c.start)/(2*visits))
	}
	return c
}

// needs reports whether a type of day has a quarter of the outlook's daytime, so that a forecast must know it.
func (c calendar) needs(kind dayType) bool {
	return 4*c.daytime[kind] >= c.daytime[weekday]+c.daytime[weekend]
}

func (c calendar) mainType() dayType {
	if c.daytime[weekend] > c.daytime[weekday] {
		return weekend
	}
	return weekday
}

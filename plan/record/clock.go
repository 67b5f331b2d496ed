package record

import (
	"fmt"
	"time"
)

// Clock is a time of day in seconds after midnight, from 00:00 to 24:00.
type Clock int32

// Midnight is the end of the day, 24:00.
const Midnight Clock = 24 * 60 * 60

// On returns the moment at which clocks in day's zone show c on that day.
func (c Clock) On(day time.Time) time.Time {
	y, m, d := day.Date()
	return time.Date(y, m, d, 0, 0, int(c), 0, day.Location())
}

func (c Clock) String() string {
	if c%60 != 0 {
		return fmt.Sprintf("%02d:%02d:%02d", c/3600, c/60%60, c%60)
	}
	return fmt.Sprintf("%02d:%02d", c/3600, c/60%60)
}

// MarshalText writes HH:MM, or HH:MM:SS where there are seconds.
func (c Clock) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (c *Clock) UnmarshalText(text []byte) error {
	if string(text) == Midnight.String() {
		*c = Midnight
		return nil
	}
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, string(text)); err == nil {
			*c = Clock(t.Hour()*3600 + t.Minute()*60 + t.Second())
			return nil
		}
	}
	return fmt.Errorf("%q is not a time of day", text)
}

// Moment is a time in a request. Exactly one of its fields is set.
type Moment struct {
	// Clock is a time on the shift of whichever night is planned.
	Clock *Clock
	// Local is a date and time on the job's clocks, held as if in UTC.
	Local time.Time
	// Instant is a date and time that came with its own UTC offset.
	Instant time.Time
}

const localLayout = "2006-01-02T15:04:05"

// In returns a dated moment as a time in zone, and false for a clock time.
func (m Moment) In(zone *time.Location) (time.Time, bool) {
	switch {
	case m.Clock != nil:
		return time.Time{}, false
	case !m.Instant.IsZero():
		return m.Instant.In(zone), true
	}
	t := m.Local
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, zone), true
}

func (m Moment) String() string {
	switch {
	case m.Clock != nil:
		return m.Clock.String()
	case !m.Instant.IsZero():
		return m.Instant.Format(time.RFC3339)
	}
	return m.Local.Format(localLayout)
}

// MarshalText writes a clock time, or RFC 3339 with or without its offset.
func (m Moment) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (m *Moment) UnmarshalText(text []byte) error {
	if t, err := time.Parse(time.RFC3339, string(text)); err == nil {
		*m = Moment{Instant: t}
		return nil
	}
	if t, err := time.Parse(localLayout, string(text)); err == nil {
		*m = Moment{Local: t}
		return nil
	}
	*m = Moment{Clock: new(Clock)}
	return m.Clock.UnmarshalText(text)
}

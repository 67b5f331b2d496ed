package schedule

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func parse(t *testing.T, spec, zoneName string) (Schedule, *time.Location) {
	t.Helper()
	zone, err := time.LoadLocation(zoneName)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Parse(spec, zone)
	if err != nil {
		t.Fatal(err)
	}
	return s, zone
}

func TestClockChanges(t *testing.T) {
	for _, c := range []struct{ name, spec, zone, from, want string }{
		{"left out in spring", "30 2 * * *", "Europe/Oslo", "2027-03-27T12:00:00Z", "28 03:00+02, 29 02:30+02"},
		{"twice in autumn", "30 2 * * *", "Europe/Oslo", "2026-10-24T12:00:00Z", "25 02:30+02, 26 02:30+01"},
		{
			"from inside the second hour", "30 2 * * *", "Europe/Oslo", "2026-10-25T01:10:00Z",
			"26 02:30+01, 27 02:30+01",
		},
		{"two in the gap are one", "15,45 2 * * *", "Europe/Oslo", "2027-03-27T12:00:00Z", "28 03:00+02, 29 02:15+02"},
		{"west of Greenwich", "30 1 * * *", "America/New_York", "2026-10-31T12:00:00Z", "01 01:30-04, 02 01:30-05"},
		{"midnight left out", "@daily", "America/Santiago", "2026-09-05T12:00:00Z", "06 01:00-03, 07 00:00-03"},
		{
			"half an hour left out", "15 2 * * *", "Australia/Lord_Howe", "2026-10-03T00:00:00Z",
			"04 02:30+11, 05 02:15+11",
		},
		{"hourly goes on", "30 * * * *", "Europe/Oslo", "2026-10-25T00:00:00Z", "25 02:30+02, 25 02:30+01"},
		{"its own zone", "CRON_TZ=UTC 30 2 * * *", "Europe/Oslo", "2027-03-27T12:00:00Z", "28 04:30+02, 29 04:30+02"},
		{"an interval", "@every 1h", "Europe/Oslo", "2027-03-27T23:30:00Z", "28 01:30+01, 28 03:30+02"},
	} {
		s, zone := parse(t, c.spec, c.zone)
		from, _ := time.Parse(time.RFC3339, c.from)
		first := s.Next(from)
		const layout = "02 15:04-07"
		if got := first.In(zone).Format(layout) + ", " + s.Next(first).In(zone).Format(layout); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

// The years reach past 2037, from when zones follow a rule and not a table.
func TestOnceEveryDay(t *testing.T) {
	for _, name := range []string{"Europe/Oslo", "America/New_York", "America/Santiago", "Africa/Casablanca", "UTC"} {
		for _, spec := range []string{"0 0 * * *", "30 1 * * *", "30 2 * * *", "59 23 * * *"} {
			s, zone := parse(t, spec, name)
			at := time.Date(2036, 1, 1, 0, 0, -1, 0, zone)
			for day := range 5 * 366 {
				at = s.Next(at)
				if want := time.Date(2036, 1, 1+day, 0, 0, 0, 0,
					time.UTC); at.Format(time.DateOnly) != want.Format(time.DateOnly) {
					t.Fatalf("%s in %s: got %v for %v", spec, name, at, want)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for spec, want := range map[string]string{
		"CRON_TZ=UTC":  "no times",
		"CRON_TZ=UTC ": "no times",
		"0 0 30 2 *":   "never fires",
		"soon":         "5 fields",
	} {
		if _, err := Parse(spec, time.UTC); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", spec, err)
		}
	}
}

func TestIntervalKeepsItsPhaseAfterYears(t *testing.T) {
	s, _ := parse(t, "@every 10s", "UTC")
	now := time.Unix(2_000_000_000, 0)
	got := slices.Collect(s.Between(time.Unix(3, 0), now.Add(-20*time.Second), now))
	if len(got) != 2 || !got[1].Equal(now.Add(-7*time.Second)) {
		t.Errorf("got %v", got)
	}
}

func TestDayOfMonthAndWeekdayCombineAsInCron(t *testing.T) {
	for spec, want := range map[string]string{
		"0 21 */2 * mon-fri":             "Mon 3, Wed 5, Fri 7, Tue 11",
		"CRON_TZ=UTC 0 21 */2 * mon-fri": "Mon 3, Wed 5, Fri 7, Tue 11",
		"0 21 1-7 * */3":                 "Sat 1, Sun 2, Wed 5, Wed 2",
		"0 21 4 * sun":                   "Sun 2, Tue 4, Sun 9, Sun 16", // without a star, either will do
	} {
		s, err := Parse(spec, time.UTC)
		if err != nil {
			t.Fatal(err)
		}
		var days []string
		for slot := time.Date(2031, 3, 1, 0, 0, 0, 0, time.UTC); len(days) < 4; {
			slot = s.Next(slot)
			days = append(days, slot.Format("Mon 2"))
		}
		if got := strings.Join(days, ", "); got != want {
			t.Errorf("%s fires on %s, want %s", spec, got, want)
		}
	}
}

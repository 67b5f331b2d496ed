package night

import (
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var oslo = must(time.LoadLocation("Europe/Oslo"))

// jobWith has one vehicle of capacity 10 for each shift, based at the origin of the test's map.
func jobWith(kind plan.Kind, shifts ...string) configs.Job {
	job := configs.DefaultJob(kind)
	job.Name = "test"
	for i, shift := range shifts {
		v := configs.DefaultVehicle()
		v.Name, v.Count, v.Capacity, v.Shift = []string{"van", "truck"}[i], 1, 10, must(configs.ParseSpan(shift))
		v.Depot.Position = &plan.Position{Lat: 60, Lon: 10}
		v.EndDepot = v.Depot
		job.Vehicles = append(job.Vehicles, v)
	}
	return job
}

func moment(text string) *record.Moment {
	if text == "" {
		return nil
	}
	var m record.Moment
	if err := m.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return &m
}

func TestDateIsTheNextUsefulShift(t *testing.T) {
	for _, c := range []struct{ shift, at, want string }{
		{"22:00-06:00", "21:30", "2026-12-21"},
		{"22:00-06:00", "23:30", "2026-12-21"},
		{"22:00-06:00", "00:00", "2026-12-21"},
		{"01:00-05:00", "21:30", "2026-12-22"},
		{"06:00-14:00", "07:00", "2026-12-21"},
		{"06:00-14:00", "21:30", "2026-12-22"},
	} {
		at := must(time.ParseInLocation("2006-01-02 15:04", "2026-12-21 "+c.at, oslo))
		if got := Date(jobWith(plan.KindRebalance, c.shift), oslo, at.UTC()); got != c.want {
			t.Errorf("shift %s planned at %s has date %s, want %s", c.shift, c.at, got, c.want)
		}
	}
}

func TestShiftsFollowTheClocks(t *testing.T) {
	for _, c := range []struct {
		date       string
		shifts     []string
		start, end string
	}{
		{"2026-03-28", []string{"22:00-06:00"}, "2026-03-28T22:00:00+01:00", "2026-03-29T06:00:00+02:00"},
		{"2026-10-24", []string{"22:00-06:00"}, "2026-10-24T22:00:00+02:00", "2026-10-25T06:00:00+01:00"},
		{"2026-12-21", []string{"01:00-07:00", "22:00-24:00"}, "2026-12-21T22:00:00+01:00",
			"2026-12-22T07:00:00+01:00"},
		{"2026-12-21", []string{"14:00-22:00", "06:00-14:00"}, "2026-12-21T06:00:00+01:00",
			"2026-12-21T22:00:00+01:00"},
	} {
		start, end, err := Shifts(jobWith(plan.KindRebalance, c.shifts...), oslo, c.date)
		if err != nil || start.Format(time.RFC3339) != c.start || end.Format(time.RFC3339) != c.end {
			t.Errorf("%v on %s: got %v to %v (%v), want %s to %s", c.shifts, c.date, start, end, err, c.start, c.end)
		}
	}
}

func TestTimesLandOnTheShift(t *testing.T) {
	const hour, never = 3600, plan.Unlimited
	night := must(newClock(jobWith(plan.KindTransfer, "22:00-06:00"), oslo, "2026-12-21"))
	for _, c := range []struct {
		after, before string
		want          plan.Window
	}{
		{"23:00", "01:00", plan.Window{Open: hour, Close: 3 * hour}},
		{"18:00", "08:00", plan.Window{Open: -4 * hour, Close: 10 * hour}},
		{"", "24:00", plan.Window{Open: -never, Close: 2 * hour}},
		{"12:00", "23:00", plan.Window{Open: -10 * hour, Close: hour}},
		{"03:00", "02:00", plan.Window{Open: 5 * hour, Close: 4 * hour}},
		{"2026-12-22T02:00:00", "2026-12-22T02:00:00Z", plan.Window{Open: 4 * hour, Close: 5 * hour}},
	} {
		if got := night.window(moment(c.after), moment(c.before)); got != c.want {
			t.Errorf("request from %q to %q: got %v, want %v", c.after, c.before, got, c.want)
		}
	}
	for hours, want := range map[string]plan.Window{
		"00:00-24:00": plan.Always(),
		"00:00-23:59": plan.Always(),
		"20:00-02:00": {Open: -2 * hour, Close: 4 * hour},
		"04:00-23:00": {Open: 6 * hour, Close: 25 * hour},
		"08:00-17:00": {Open: 1},
	} {
		if got, _ := night.hours(openingHours{opens: moment(hours[:5]).Clock,
			closes: moment(hours[6:]).Clock}); got != want {
			t.Errorf("open %s: got %v, want %v", hours, got, want)
		}
	}
}

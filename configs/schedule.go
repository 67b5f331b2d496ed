package configs

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
)

const scheduleRemedy = `write minute, hour, day, month and weekday, such as "30 21 * * *", or "@daily" or "@every 10m"`

// readSchedule reads a cron line, and rewrites it in the form that the cron package takes.
func readSchedule(v *tree.Value, into *string) {
	text, ok := v.Text()
	if !ok {
		return
	}
	fields, prefix := strings.Fields(text), ""
	if len(fields) > 0 {
		if key, zone, found := strings.Cut(fields[0], "="); found && (key == "CRON_TZ" || key == "TZ") {
			if _, err := time.LoadLocation(zone); err != nil || zone == "" {
				v.Refuse("names an unknown time zone",
					`write its name in the tz database, as in "CRON_TZ=Europe/Oslo 30 21 * * *"`)
				return
			}
			fields, prefix = fields[1:], "CRON_TZ="+zone+" "
		}
	}
	switch {
	case len(fields) == 0: // after a zone, the cron package would panic
		v.Refuse("does not say when to run", scheduleRemedy)
		return
	case fields[0] == "@every":
		period, ok := parseDuration(strings.Join(fields[1:], ""))
		if !ok || period < time.Second || period > year {
			v.Refuse("has no period from a second to a year", `write one such as "@every 10m"`)
			return
		}
		if _, err := time.ParseDuration(strings.Join(fields[1:], " ")); err != nil {
			fields = []string{"@every", period.String()}
		}
	case len(fields) == 5:
		fields[4] = sundayAsZero(fields[4])
	}
	*into = prefix + strings.Join(fields, " ")
	switch schedule, err := cron.ParseStandard(*into); {
	case err != nil:
		v.Refuse("is not a schedule ("+strings.Map(printable, err.Error())+")", scheduleRemedy)
	case !everFires(schedule):
		v.Refuse("never fires, since no such date or time exists", scheduleRemedy)
	}
}

func printable(r rune) rune {
	if hasControl(string(r)) {
		return -1
	}
	return r
}

var untilSunday = regexp.MustCompile(`^([0-6]|mon|tue|wed|thu|fri|sat)-(7|sun)$`)

// sundayAsZero rewrites weekdays that count Sunday last, as crontab allows and the cron package does not.
func sundayAsZero(field string) string {
	days := strings.Split(field, ",")
	for i, weekday := range days {
		if weekday == "7" {
			days[i] = "0"
		} else if match := untilSunday.FindStringSubmatch(strings.ToLower(weekday)); match != nil {
			days[i] = match[1] + "-6,0"
		}
	}
	return strings.Join(days, ",")
}

func everFires(schedule cron.Schedule) bool {
	spec, ok := schedule.(*cron.SpecSchedule)
	if ok && slices.Contains([]uint64{spec.Minute, spec.Hour, spec.Dom, spec.Month, spec.Dow}, 0) {
		return false
	}
	// The search looks five years ahead, which from here holds two leap days.
	return !schedule.Next(time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)).IsZero()
}

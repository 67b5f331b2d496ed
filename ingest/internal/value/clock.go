package value

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

var (
	clockPattern = regexp.MustCompile(
		`^(\d\d?)(?:\s*([:.hu])\s*(\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)?\s*(?:([ap])\.?\s?m?\.?|h|hs|hrs?|u|uhr|uur)?$`)
	dayFraction = regexp.MustCompile(`^0[.,]\d{3,}$`)

	noon     = NewWords(`noon midday midi mediodia mittag mezzogiorno meiodia`)
	midnight = NewWords(`midnight minuit medianoche mitternacht mezzanotte meianoite middernacht`)
)

// ParseClock reads a time of day: 22:30, 22.30, 22h30, 2230, 10:30 pm, 22,
// 24:00, or a spreadsheet's fraction of a day.
func ParseClock(text string) (record.Clock, bool) {
	text = strings.ToLower(plain(text))
	switch {
	case len(text) == 4 && isDigits(text) && text != "1440": // that one is more likely the minutes of a day
		return clockOf(atoi(text[:2]), atoi(text[2:]), 0)
	case len(text) == 5 && text[2] == ':' && isDigits(text[:2]) && isDigits(text[3:]):
		return clockOf(atoi(text[:2]), atoi(text[3:]), 0)
	case dayFraction.MatchString(text):
		n, _ := ParseNumber(text)
		return record.Clock(math.Round(n.Value * float64(record.Midnight))), true
	}
	m := clockPattern.FindStringSubmatch(text)
	switch {
	case m == nil && noon.Has(text):
		return record.Midnight / 2, true
	case m == nil:
		return record.Midnight, midnight.Has(text)
	case m[1] == "0" && m[2] == ".": // 0.25 is 00:25, or 06:00 as a fraction of a day
		return 0, false
	}
	hour := atoi(m[1])
	if m[5] != "" {
		if hour > 12 {
			return 0, false
		}
		hour %= 12
		if m[5] == "p" {
			hour += 12
		}
	}
	return clockOf(hour, atoi(m[3]), atoi(m[4]))
}

func clockOf(hour, minute, second int) (record.Clock, bool) {
	c := record.Clock(hour*3600 + minute*60 + second)
	return c, minute < 60 && second < 60 && c <= record.Midnight
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// atoi reads digits that a pattern has matched. No digits give zero.
func atoi(digits string) int {
	if digits == "" {
		return 0
	}
	n, _ := strconv.Atoi(digits)
	return n
}

var hoursPattern = regexp.MustCompile(`^(.+?) ?(?:-|—| to | à | a | bis | tot ) ?(.+)$`)

// ParseHours reads opening hours in one cell, such as 22:00 – 06:00.
func ParseHours(text string) (opens, closes record.Clock, ok bool) {
	m := hoursPattern.FindStringSubmatch(plain(text))
	if m == nil {
		return 0, record.Midnight, text == "24/7" || text == "24h"
	}
	opens, opensOK := ParseClock(m[1])
	closes, closesOK := ParseClock(m[2])
	return opens, closes, opensOK && closesOK
}

// minutesPattern stops at two hours, since 15:00 may be minutes and seconds.
var minutesPattern = regexp.MustCompile(
	`^(?:0?([012]):([0-5]\d)(?::([0-5]\d))?|(\d{1,3}) ?(?:m|mins?|minutes?|minuten|minutos|minuti))$`,
)

// ParseMinutes reads a short length of time that is not a bare number: 0:15, 00:15:00 or 15 min.
func ParseMinutes(text string) (float64, bool) {
	m := minutesPattern.FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return 0, false
	}
	return float64(60*atoi(m[1])+atoi(m[2])+atoi(m[4])) + float64(atoi(m[3]))/60, true
}

var (
	durationUnits = strings.NewReplacer(" ", "", ",", ".",
		"seconds", "s", "second", "s", "secs", "s", "sec", "s", "minutes", "m", "minute", "m", "mins", "m", "min", "m")
	stopwatch = regexp.MustCompile(`^(\d\d?):([0-5]\d):([0-5]\d)$`)
)

// ParseSeconds reads a duration of at most a day that states its unit: 30s, 1m30s, 1.5 min or 0:00:30.
func ParseSeconds(text string) (float64, bool) {
	if m := stopwatch.FindStringSubmatch(text); m != nil {
		clock, ok := clockOf(atoi(m[1]), atoi(m[2]), atoi(m[3]))
		return float64(clock), ok
	}
	d, err := time.ParseDuration(durationUnits.Replace(strings.ToLower(text)))
	return d.Seconds(), err == nil && 0 <= d && d <= 24*time.Hour
}

package configs

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
)

const (
	day  = 24 * time.Hour
	year = 365 * day
)

var (
	durationTerm  = regexp.MustCompile(`^(\d*\.?\d+)([a-z]+)`)
	durationUnits = map[string]time.Duration{
		"ms": time.Millisecond,
		"s":  time.Second, "sec": time.Second, "second": time.Second,
		"m": time.Minute, "min": time.Minute, "minute": time.Minute,
		"h": time.Hour, "hr": time.Hour, "hour": time.Hour,
		"d": day, "day": day, "w": 7 * day, "week": 7 * day, "y": year, "year": year,
	}
)

// parseDuration reads Go's notation, and also days, weeks, years, spaces and units in words.
// A length beyond what a Duration can hold becomes the longest one.
func parseDuration(text string) (time.Duration, bool) {
	text = normalize(text)
	if text == "0" {
		return 0, true
	}
	var total float64
	for {
		term := durationTerm.FindStringSubmatch(text)
		if term == nil {
			return 0, false
		}
		unit, known := durationUnits[term[2]]
		if !known {
			unit, known = durationUnits[strings.TrimSuffix(term[2], "s")]
		}
		count, err := strconv.ParseFloat(term[1], 64)
		if !known || err != nil {
			return 0, false
		}
		total += count * float64(unit)
		text = text[len(term[0]):]
		if text == "" {
			break
		}
	}
	if total >= math.MaxInt64 {
		return math.MaxInt64, true
	}
	return time.Duration(math.Round(total)), true
}

func readDuration(v *tree.Value, into *time.Duration, minimum, maximum time.Duration) {
	text, ok := v.Text()
	if !ok {
		return
	}
	switch length, ok := parseDuration(text); {
	case !ok:
		v.Refuse("is not a length of time",
			`write a number and its unit in quotes, such as "30s", "2m", "1h30m" or "7d"`)
	case length < minimum, length > maximum:
		v.Refuse("is out of range", fmt.Sprintf("write from %q to %q", shortDuration(minimum), shortDuration(maximum)))
	default:
		*into = length
	}
}

func shortDuration(d time.Duration) string {
	for _, unit := range []string{"y", "d", "h"} {
		if size := durationUnits[unit]; d > 0 && d%size == 0 {
			return fmt.Sprint(int64(d/size), unit)
		}
	}
	return d.String()
}

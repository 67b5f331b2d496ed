package configs

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const spanRemedy = `write two times of day, such as "22:00-06:00"`

var (
	spanSeparator = regexp.MustCompile(`[\p{Pd}−~]+|to|\.\.`)
	clockPattern  = regexp.MustCompile(`^(\d{1,2})(?:[:.h]?(\d\d)(?::(\d\d))?)?(?:h|([ap])\.?m\.?)?$`)
)

// ParseSpan reads a range between two times of day, such as "22:00-06:00", "22:00 – 06:00"
// or "10pm to 6am". Its error is a *plan.InputError.
func ParseSpan(text string) (Span, error) {
	if ends := spanSeparator.Split(normalize(text), -1); len(ends) == 2 {
		from, fromOK := parseClock(ends[0])
		to, toOK := parseClock(ends[1])
		// In "10-6am" the first time could be morning or evening.
		unclear := strings.Contains(ends[0], "m") != strings.Contains(ends[1], "m")
		if fromOK && toOK && !unclear {
			return Span{From: from % record.Midnight, To: to}, nil
		}
	}
	return Span{}, &plan.InputError{Cause: fmt.Sprintf("%q is not a stretch of the clock", text), Remedy: spanRemedy}
}

// normalize returns text in lower case, without any kind of space.
func normalize(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }

func parseClock(text string) (record.Clock, bool) {
	match := clockPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	// The pattern matches only digits, and a part that is left out counts as zero.
	hour, _ := strconv.Atoi(match[1])
	minute, _ := strconv.Atoi(match[2])
	second, _ := strconv.Atoi(match[3])
	if half := match[4]; half != "" {
		if hour < 1 || hour > 12 {
			return 0, false
		}
		hour %= 12
		if half == "p" {
			hour += 12
		}
	}
	clock := record.Clock(hour*3600 + minute*60 + second)
	return clock, minute < 60 && second < 60 && clock <= record.Midnight
}

func readSpan(v *tree.Value, into *Span) {
	text, ok := v.Text()
	if !ok {
		return
	}
	span, err := ParseSpan(text)
	if err != nil {
		v.Refuse("is not a stretch of the clock", spanRemedy)
		return
	}
	*into = span
}

// String returns the form that ParseSpan reads.
func (s Span) String() string { return s.From.String() + "-" + s.To.String() }

// length is how long the span lasts on a night without a clock change.
func (s Span) length() time.Duration {
	seconds := s.To - s.From
	if seconds <= 0 {
		seconds += record.Midnight
	}
	return time.Duration(seconds) * time.Second
}

// contains reports whether c is at or after the span's start and before its end.
func (s Span) contains(c record.Clock) bool {
	return time.Duration((c-s.From+record.Midnight)%record.Midnight)*time.Second < s.length()
}

package value

import (
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

// Order says whether the day or the month comes first in 01/02/2026.
type Order string

// The orders, as the date_order setting spells them.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
)

// Time is a time of day, a date, or both, as written.
type Time struct {
	// DateOnly marks a date without a time of day.
	DateOnly bool

	// day and month are in the written order where eitherWay is set.
	year, month, day int
	eitherWay        bool
	clock            record.Clock
	zone             *time.Location
}

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?`)
	compact   = regexp.MustCompile(`^(20\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?(z|[-+][\d:]+)?)?$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)(?:[-/.] ?(\d\d?)[-/.] ?(\d{4})|[/.](\d\d?)[/.](\d\d)\b)`)
	dayName   = regexp.MustCompile(
		`^(\d\d?)(?:st|nd|rd|th|er|\.)?[- /]?(?:de )?(\pL{3,})\.?[-, /]*(?:de )?(\d{4}|\d\d(?: |$))`)
	nameDay = regexp.MustCompile(`^(\pL{3,})\.?[- ](\d\d?)(?:st|nd|rd|th)?[-, ]+(\d{4})`)
	weekday = regexp.MustCompile(`^\pL{2,10}\.?,? `)
	joiner  = regexp.MustCompile(`^(?:t|\.?[ ,_]+(?:(?:at|à|um|om|alle|às|a las|-) )?)`)
	offset  = regexp.MustCompile(`\s*(?:z|utc|gmt|(?:utc|gmt)?([-+])(\d\d?):?(\d\d)?)$`)
)

//nolint:misspell // these are not English words
var months = []Words{
	NewWords(`jan january janvier janv enero ene januar janner gennaio gen janeiro januari`),
	NewWords(`feb february fevrier fevr fev febrero februar febbraio fevereiro februari`),
	NewWords(`mar march mars marzo marz mrz marco maart mrt`),
	NewWords(`apr april avril avr abril abr aprile`),
	NewWords(`may mai mayo maggio mag maio mei`),
	NewWords(`jun june juin junio juni giugno giu junho`),
	NewWords(`jul july juillet juil julio juli luglio lug julho`),
	NewWords(`aug august aout agosto ago augustus`),
	NewWords(`sep sept september septembre septiembre settembre set setembro`),
	NewWords(`oct october octobre octubre oktober okt ottobre ott outubro out`),
	NewWords(`nov november novembre noviembre novembro`),
	NewWords(`dec december decembre diciembre dic dezember dez dicembre dezembro`),
}

// ParseTime reads a time of day, or an ISO or local date with an optional time
// and offset, or a spreadsheet's serial date, or Unix time.
func ParseTime(text string) (Time, bool) {
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		_, seconds := t.Zone()
		return timeOf(t, time.FixedZone("", seconds)).checked()
	}
	for _, layout := range []string{time.DateTime, "2006-01-02 15:04"} {
		if len(text) == len(layout) && text[4] == '-' {
			if t, err := time.Parse(layout, text); err == nil {
				return timeOf(t, nil).checked()
			}
		}
	}
	if clock, ok := ParseClock(text); ok {
		return Time{clock: clock}, true
	}
	text = strings.ToLower(plain(text))
	if m := compact.FindStringSubmatch(text); m != nil {
		text = m[1] + "-" + m[2] + "-" + m[3]
		if m[4] != "" {
			text += " " + m[4] + ":" + m[5] + ":" + (m[6] + "00")[:2] + m[7]
		}
	} else if n, ok := ParseNumber(text); ok {
		return fromSerial(n.Value)
	}
	t, rest, ok := cutDate(text)
	if !ok {
		t, rest, ok = cutDate(weekday.ReplaceAllString(text, ""))
	}
	t.DateOnly = rest == ""
	if ok && !t.DateOnly {
		ok = t.setClock(rest)
	}
	if !ok {
		return Time{}, false
	}
	return t.checked()
}

func timeOf(t time.Time, zone *time.Location) Time {
	return Time{
		year:  t.Year(),
		month: int(t.Month()),
		day:   t.Day(),
		clock: record.Clock(t.Hour()*3600 + t.Minute()*60 + t.Second()),
		zone:  zone,
	}
}

// fromSerial reads days since 1899, or seconds or milliseconds since 1970. Their ranges for this century are far apart.
func fromSerial(n float64) (Time, bool) {
	const unixEpoch = 25569
	switch {
	case 36526 <= n && n < 73051:
		t := timeOf(time.Unix(int64(math.Round((n-unixEpoch)*float64(record.Midnight))), 0).UTC(), nil)
		t.DateOnly = n == math.Trunc(n)
		return t, true
	case 1e9 <= n && n < 4e9:
		return timeOf(time.Unix(int64(n), 0).UTC(), time.UTC), true
	case 1e12 <= n && n < 4e12:
		return fromSerial(n / 1000)
	}
	return Time{}, false
}

// cutDate reads the date at the start of text.
func cutDate(text string) (t Time, rest string, ok bool) {
	var matched string
	if m := yearFirst.FindStringSubmatch(text); m != nil {
		matched, t = m[0], Time{year: atoi(m[1]), month: atoi(m[2]), day: atoi(m[3])}
	} else if m := yearLast.FindStringSubmatch(text); m != nil {
		matched, t = m[0], Time{year: atoi(m[3] + m[5]), month: atoi(m[2] + m[4]), day: atoi(m[1]), eitherWay: true}
	} else if m := dayName.FindStringSubmatch(text); m != nil {
		matched = strings.TrimSpace(m[0])
		t = Time{year: atoi(strings.TrimSpace(m[3])), month: monthNamed(m[2]), day: atoi(m[1])}
	} else if m := nameDay.FindStringSubmatch(text); m != nil {
		matched, t = m[0], Time{year: atoi(m[3]), month: monthNamed(m[1]), day: atoi(m[2])}
	} else {
		return t, "", false
	}
	if t.year < 100 {
		t.year += 2000
	}
	return t, text[len(matched):], true
}

func monthNamed(name string) int {
	name = Fold(name)
	for i, words := range months {
		if words[name] {
			return i + 1
		}
	}
	return 0
}

// setClock reads what follows a date.
func (t *Time) setClock(rest string) (ok bool) {
	gap := joiner.FindString(rest)
	rest = rest[len(gap):]
	if m := offset.FindStringSubmatch(rest); m != nil {
		hours, minutes := atoi(m[2]), atoi(m[3])
		// 22:00-06:00 after a date is far more likely a span than an offset; ISO text has a T or seconds.
		if hours > 14 || minutes > 59 ||
			m[1] == "-" && gap != "t" && strings.Count(rest, ":") == 2 && strings.Contains(m[0], ":") {
			return false
		}
		seconds := hours*3600 + minutes*60
		if m[1] == "-" {
			seconds = -seconds
		}
		t.zone, rest = time.FixedZone("", seconds), strings.TrimSuffix(rest, m[0])
	}
	t.clock, ok = ParseClock(rest)
	return ok && gap != ""
}

// checked refuses a date that exists in neither order, and years that only stand for "no date".
func (t Time) checked() (Time, bool) {
	_, dayFirst := t.Moment(DayFirst)
	_, monthFirst := t.Moment(MonthFirst)
	return t, 1971 <= t.year && t.year <= 9998 && (dayFirst || monthFirst)
}

// Order returns the order that the date proves, if any, and whether its meaning depends on the order.
func (t Time) Order() (proven Order, depends bool) {
	switch {
	case !t.eitherWay || t.day == t.month:
		return "", false
	case t.day > 12:
		return DayFirst, false
	case t.month > 12:
		return MonthFirst, false
	}
	return "", true
}

// EndOfDay returns t at 24:00.
func (t Time) EndOfDay() Time {
	t.clock = record.Midnight
	return t
}

// Moment returns the time, and false if there is no such date in that order.
func (t Time) Moment(order Order) (record.Moment, bool) {
	if t.year == 0 {
		return record.Moment{Clock: new(t.clock)}, true
	}
	if t.eitherWay && order == MonthFirst {
		t.day, t.month = t.month, t.day
	}
	zone := t.zone
	if zone == nil {
		zone = time.UTC
	}
	day := time.Date(t.year, time.Month(t.month), t.day, 0, 0, 0, 0, zone)
	exists := day.Day() == t.day && int(day.Month()) == t.month
	if t.zone != nil {
		return record.Moment{Instant: t.clock.On(day)}, exists
	}
	return record.Moment{Local: t.clock.On(day)}, exists
}

// placeholder matches the dates that ERP systems write for "none".
var placeholder = regexp.MustCompile(`^(?:(?:9999|4712|0000|0001|1753|1899|1900)[-/.]\d\d?[-/.]\d\d?` +
	`|\d\d?[-/.]\d\d?[-/.](?:9999|4712|0000|0001|1753|1899|1900)|99991231|00000000|2958465)(?:$|[T ])`)

// NoDate reports whether text is a date that stands for none, such as 9999-12-31.
func NoDate(text string) bool {
	// Most cells have a year such as 2026, which spares them the pattern.
	return !strings.Contains(text[:min(len(text), len("31/12/2026"))], "20") && placeholder.MatchString(text)
}

// HasDate reports whether t is more than a time of day.
func (t Time) HasDate() bool { return t.year != 0 }

// AsWritten returns the date and time without regard to any offset, and false if there is no such date in that order.
func (t Time) AsWritten(order Order) (time.Time, bool) {
	t.zone = nil
	moment, ok := t.Moment(order)
	return moment.Local, ok && t.HasDate()
}

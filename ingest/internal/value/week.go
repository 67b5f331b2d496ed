package value

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

// weekdays is indexed by time.Weekday.
var weekdays = []Words{
	NewWords(`su sun sunday sundays so sonntag dim dimanche dom domingo domenica zo zondag`),
	NewWords(`mo mon monday mondays montag lun lundi lunes lunedi seg segunda ma maandag`),
	NewWords(`tu tue tues tuesday tuesdays di dienstag mar mardi martes martedi ter terca dinsdag`),
	NewWords(`we wed wednesday wednesdays mi mittwoch mer mercredi mie miercoles mercoledi qua quarta wo woensdag`),
	NewWords(`th thu thur thurs thursday thursdays do donnerstag jeu jeudi jue jueves gio giovedi qui quinta
		donderdag`),
	NewWords(`fr fri friday fridays freitag ven vendredi vie viernes venerdi sex sexta vr vrijdag`),
	NewWords(`sa sat saturday saturdays samstag sam samedi sab sabado sabato za zaterdag`),
}

type weekdaySet = [7]bool

var (
	everyDay    = weekdaySet{true, true, true, true, true, true, true}
	workingDays = weekdaySet{false, true, true, true, true, true, false}
	dayGroups   = map[string]weekdaySet{
		"daily": everyDay, "everyday": everyDay, "all": everyDay, "taglich": everyDay,
		"weekday": workingDays, "weekdays": workingDays, "workday": workingDays, "workdays": workingDays,
		"weekend": {time.Saturday: true, time.Sunday: true}, "weekends": {time.Saturday: true, time.Sunday: true},
	}
	throughWords = NewWords(`to through thru bis au a al tot`)
	closedWords  = NewWords(`off closed ferme geschlossen cerrado chiuso fechado gesloten`)
	joiningWords = NewWords(`and open from et und y e en du de von`)
)

const clockText = `(?:\d{4}|\d\d?(?:[:.h]\d\d(?::\d\d)?)?(?: ?[ap]\.?m\b\.?|[ap]\b| ?uhr|h)?|noon|midnight)`

// hoursToken matches "all day", a span with its two times, a word, or any other sign.
var hoursToken = regexp.MustCompile(
	`(24/7|24 ?(?:hours|hrs|h)\b|all day)|(` + clockText + `) ?(?:-|—|to|à|a|bis|tot) ?(` + clockText +
		`)|(\pL+)\.?|\S`)

// dayList gathers weekdays and ranges of them, word by word.
type dayList struct {
	days weekdaySet
	// last is the latest weekday, if there is one. Through says that a range begins at it.
	last             int
	hasLast, through bool
}

// add takes a weekday, a group of them or the sign of a range, and reports whether token was one.
func (l *dayList) add(token string) bool {
	word := Fold(token)
	day := slices.IndexFunc(weekdays, func(names Words) bool { return names[word] })
	group, isGroup := dayGroups[word]
	switch {
	case day >= 0:
		for l.through && l.last != day {
			l.last = (l.last + 1) % len(l.days)
			l.days[l.last] = true
		}
		l.days[day], l.last, l.hasLast, l.through = true, day, true, false
	case isGroup:
		for day, in := range group {
			l.days[day] = l.days[day] || in
		}
	case l.hasLast && (token == "-" || throughWords[word]):
		l.through = true
	default:
		return false
	}
	return true
}

// weekParser reads rules, each of which is some days and then their hours.
type weekParser struct {
	week record.Week
	list dayList
	// labelled says that a colon has ended the rule's days, and timed that the rule has some hours already.
	labelled, timed bool
	// holiday says that the rule names public holidays, and holidays that any did.
	holiday, holidays bool
	// adds says that the rule follows a comma, and so adds to the earlier rules for its days.
	adds, afterComma bool
}

// ParseWeek reads weekly opening hours: OpenStreetMap's "Mo-Fr 08:00-12:00,14:00-18:00; Su off", and lists such
// as "Mon: 6 AM-8 PM Tue: closed". Days that are not named are closed. Rules for public holidays
// cannot be dated, and are skipped; holidays reports that there was one.
func ParseWeek(text string) (week record.Week, holidays, ok bool) {
	var p weekParser
	for _, m := range hoursToken.FindAllStringSubmatch(strings.ToLower(plain(text)), -1) {
		if !p.take(m[0], m[1] != "", m[2], m[3]) {
			return week, false, false
		}
	}
	return p.week, p.holidays, p.timed
}

func (p *weekParser) take(token string, allDay bool, from, to string) bool {
	afterComma := p.afterComma
	p.afterComma = token == ","
	switch {
	case allDay:
		p.setHours(record.Span{To: record.Midnight})
	case from != "":
		opens, opensOK := ParseClock(from)
		closes, closesOK := ParseClock(to)
		p.setHours(record.Span{From: opens, To: closes})
		return opensOK && closesOK
	case closedWords.Has(token), token == "-" && p.labelled && !p.timed:
		p.setHours()
	case token == ":":
		p.labelled = true
	case strings.Contains(",;|/&.", token), joiningWords.Has(token):
	default:
		if p.timed {
			*p = weekParser{week: p.week, holidays: p.holidays, adds: afterComma}
		}
		if token == "ph" || token == "sh" {
			p.holiday, p.holidays = true, true
			return true
		}
		return p.list.add(token)
	}
	return true
}

// setHours gives the rule's days a span or, without one, closes them.
func (p *weekParser) setHours(spans ...record.Span) {
	days := p.list.days
	if days == (weekdaySet{}) && !p.holiday {
		days = everyDay
	}
	for day, named := range days {
		if !named {
			continue
		}
		if spans == nil || !p.timed && !p.adds {
			p.week[day] = nil
		}
		p.week[day] = append(p.week[day], spans...)
	}
	p.timed = true
}

var (
	daysToken = regexp.MustCompile(
		`(\d[-\d/]*(?:\.\d[\d/]*)*)(?:(?: ?\.\. ?| - | to )(\d[-\d/]*(?:\.\d[\d/]*)*))?(?: 00:00:00)?|\pL+\.?|\S`)
	noDays = NewWords(`none never no`)
)

// ParseDays reads a list of weekdays, dates and ranges of either: "Sat-Sun; 2027-01-01; 2027-03-05..2027-03-09".
// Order may be empty, and then a date that depends on it is not read.
func ParseDays(text string, order Order) (record.Days, bool) {
	if days, ok := parseDayList(text, order); ok {
		return days, true
	}
	date := isoDate(text, order) // one date may be written with spaces
	return record.Days{Dates: []record.DateRange{{First: date, Last: date}}}, date != ""
}

// isoDate returns a date as 2006-01-02, or "" if text is none for certain.
func isoDate(text string, order Order) string {
	t, parsed := ParseTime(text)
	proven, depends := t.Order()
	day, exists := t.AsWritten(cmp.Or(order, proven))
	if !parsed || !exists || depends && order == "" {
		return ""
	}
	return day.Format(time.DateOnly)
}

func parseDayList(text string, order Order) (record.Days, bool) {
	var list dayList
	var dates []record.DateRange
	for _, m := range daysToken.FindAllStringSubmatch(strings.ToLower(plain(text)), -1) {
		switch token := m[0]; {
		case m[1] != "":
			r := record.DateRange{First: isoDate(m[1], order), Last: isoDate(m[1], order)}
			if m[2] != "" {
				r.Last = isoDate(m[2], order)
			}
			if r.First == "" || r.Last < r.First {
				return record.Days{}, false
			}
			dates = append(dates, r)
		case strings.Contains(`,;|/&+[]"'`, token), joiningWords.Has(token), noDays.Has(token):
		case !list.add(token):
			return record.Days{}, false
		}
	}
	return record.Days{Weekdays: list.days, Dates: dates}, !list.through
}

package value

import (
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

func TestParseWeek(t *testing.T) {
	expect(t, func(text string) (string, bool) {
		week, _, ok := ParseWeek(text)
		var stored record.Week
		if err := stored.UnmarshalText([]byte(week.String())); err != nil {
			t.Error(err)
		}
		return stored.String(), ok
	}, map[string]string{
		"Sa-Mo 22:00-06:00":                       "Mo 22:00-06:00; Sa 22:00-06:00; Su 22:00-06:00",
		"Mo,We 08:00-12:00,14:00-18:00; We off":   "Mo 08:00-12:00,14:00-18:00",
		"Mo-Tu 08:00-12:00; Tu 09:00-10:00":       "Mo 08:00-12:00; Tu 09:00-10:00",
		"Tu 08:00-12:00, Tu 14:00-15:00":          "Tu 08:00-12:00,14:00-15:00",
		"24/7; Mo-Sa off":                         "Su 00:00-24:00",
		"Monday to Tuesday 9am – 5:30pm":          "Mo 09:00-17:30; Tu 09:00-17:30",
		"Fri: - Sat: Open 24 hours | Sun: Closed": "Sa 00:00-24:00",
		"Weekends 0900-1700":                      "Sa 09:00-17:00; Su 09:00-17:00",
		"Do. 8-20 Uhr, So. geschlossen":           "Th 08:00-20:00",
		"du lundi au mardi 8h30-19h":              "Mo 08:30-19:00; Tu 08:30-19:00",
		"Sa 08:00-12:00; PH 10:00-11:00":          "Sa 08:00-12:00",
		"closed":                                  "off",
	}, "", "Mo-Fr", "Mo 25:00-26:00", "Apr-Oct 08:00-20:00", "Mo sunrise-sunset", "Mo 08:00-12:00; Tu", "40")
}

func TestParseDays(t *testing.T) {
	expect(t, func(text string) (string, bool) {
		days, ok := ParseDays(text, "")
		var stored record.Days
		if err := stored.UnmarshalText([]byte(days.String())); err != nil {
			t.Error(err)
		}
		return stored.String(), ok
	}, map[string]string{
		"Sunday": "Su", "Mon/Wed/Fri": "Mo,We,Fr", "fri - mon": "Mo,Fr,Sa,Su", "sam. et dim.": "Sa,Su", "none": "",
		"sun 2031-03-05":          "Su,2031-03-05",
		"25.12.2031, 26/12/2031":  "2031-12-25,2031-12-26",
		"2031-03-05..2031-03-09":  "2031-03-05..2031-03-09",
		"2031-03-05 - 2031-03-09": "2031-03-05..2031-03-09",
		"12/25/2031":              "2031-12-25",
		"25 Dec 2031":             "2031-12-25",
	}, "holidays", "1,3,5", "03/04/2031", "2031-02-30", "2031-03-09..2031-03-05", "Mon-")
}

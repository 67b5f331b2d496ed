package value

import (
	"fmt"
	"math"
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

// expect checks parse on texts with their readings, and on texts that it must refuse.
func expect(t *testing.T, parse func(string) (string, bool), good map[string]string, bad ...string) {
	t.Helper()
	for text, want := range good {
		if got, ok := parse(text); !ok || got != want {
			t.Errorf("%q is read as %s (%v), want %s", text, got, ok, want)
		}
	}
	for _, text := range bad {
		if got, ok := parse(text); ok {
			t.Errorf("%q is read as %s, want a refusal", text, got)
		}
	}
}

func TestNumbers(t *testing.T) {
	expect(t, func(text string) (string, bool) {
		n, ok := ParseNumber(text)
		if n.Ambiguous != 0 {
			return fmt.Sprint(n.With('.'), " or ", n.With(',')), ok
		}
		return fmt.Sprint(n.Value), ok
	}, map[string]string{
		"12": "12", "12.0": "12", "+1,5": "1.5", "−3": "-3", "１２．５": "12.5", "1.2e3": "1200", ".5": "0.5",
		"0,250": "0.25", "1234.567": "1234.567",
		"1.234": "1.234 or 1234", "12,000": "12000 or 12", "1,234.5": "1234.5", "1.234,5": "1234.5",
		"1 234,5": "1234.5",
		"1’234.5": "1234.5", "1 234": "1234",
		"12,34,567": "1.234567e+06", "1.234.567": "1.234567e+06",
	}, "", "-", "NaN", "inf", "1e999", "0x10", "1_000", "12 kg", "5+", "1, 2", "1 2", "1.2.3", "1,234,5", "1.234 567",
		"21.12.2026", "1-2", "50%", "59.913.912,1,2")
}

func TestTimes(t *testing.T) {
	const evening = "2026-12-21T22:30:00"
	expect(t, func(text string) (string, bool) {
		parsed, ok := ParseTime(text)
		order, _ := parsed.Order()
		moment, _ := parsed.Moment(order)
		return moment.String(), ok
	}, map[string]string{
		"6": "06:00", "6:05": "06:05", "22.30": "22:30", "22h30": "22:30", "22h": "22:00", "22:30 Uhr": "22:30",
		"0630": "06:30", "24:00": "24:00", "24:00:00": "24:00",
		"12am": "00:00", "12:30 a.m.": "00:30", "12 PM": "12:00", "10:30:15 pm": "22:30:15", "0.9375": "22:30",
		"noon":             "12:00",
		"2026-12-21 22:30": evening, "2026-12-21T22:30:00.000": evening, "21.12.2026, 22:30": evening,
		"12/21/26 10:30 PM": evening, "21-Dec-26 22:30": evening,
		"Mon, 21 Dec 2026 22:30": evening, "21 décembre 2026 à 22h30": evening,
		"21 de diciembre de 2026 22:30": evening, "Dec 21st, 2026 at 10:30pm": evening,
		"2026年12月21日 22:30": evening, "20261221T223000": evening, "46377.9375": evening,
		"2026-12-21 24:00":          "2026-12-22T00:00:00",
		"2026-12-21 22:30:00-05:00": evening + "-05:00", "2026-12-21 22:30 +0100": evening + "+01:00",
		"2026-12-21 22:30 UTC": evening + "Z", "1797892200000": evening + "Z",
	}, "", "25:00", "24:01", "12:60", "13 pm", "8.5", "0.25", "480", "1440", "2026-02-30 10:00", "13/13/2026", "21/12",
		"2026-12-21 22:30 CET",
		"2026-12-21 22:00-06:00", "2026-12-2122:30", "21 Foo 2026", "0001-01-01T00:00:00Z", "tomorrow 05:00")
}

func TestPositions(t *testing.T) {
	const want = "-33.5000 -70.7500"
	good := map[string]string{}
	for _, text := range []string{
		"-33.5, -70.75", "-33.5,-70.75", "(-33.5 -70.75)", "-33,5; -70,75", "-33,5, -70,75", "-33,5,-70,75",
		"POINT (-70.75 -33.5)", "33.5° S, 70.75° W",
		`33°30'0"S 70°45′W`, `{"type": "Point", "coordinates": [-70.75, -33.5]}`, "{'lng': -70.75, 'lat': -33.5}",
	} {
		good[text] = want
	}
	expect(t, func(text string) (string, bool) {
		p, ok := ParsePosition(text, false)
		return fmt.Sprintf("%.4f %.4f", p.Lat, p.Lon), ok
	}, good, "", "59,91", "59.91", "Main Street 5", "70.75 W, 33.5 S", "1, 2, 3", "POINT()", "{}", "33°70'S 70°W")
}

func TestAnswers(t *testing.T) {
	expect(
		t,
		func(text string) (string, bool) { answer, ok := InService(text); return fmt.Sprint(answer), ok },
		map[string]string{
			"Yes.":           "true",
			"SÍ":             "true",
			"1.0":            "true",
			"WAHR":           "true",
			"IN_SERVICE":     "true",
			"Não":            "false",
			"0":              "false",
			"Hors service":   "false",
			"Not In Service": "false",
		},
		"",
		"2",
		"-1",
		"maybe",
		"?",
	)
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"1.234,5", "21 Dec 2026 10:30 pm +01:00", "1/2/26", "20261221T2230Z",
		`33°30'S 70°45'W`, "POINT(1 2)", "22h-6h", "0:15", `{"lat":1,"lon":2}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, isNumber := ParseNumber(text)
		p, isPosition := ParsePosition(text, false)
		if isNumber && (math.IsNaN(n.Value) || math.IsInf(n.Value, 0)) || isPosition && math.IsNaN(p.Lat+p.Lon) {
			t.Fatalf("read as %v and %v", n, p)
		}
		if opens, closes, ok := ParseHours(text); ok &&
			(min(opens, closes) < 0 || max(opens, closes) > record.Midnight) {
			t.Fatalf("read as %v to %v", opens, closes)
		}
		if minutes, _ := ParseMinutes(text); minutes < 0 {
			t.Fatalf("read as %v minutes", minutes)
		}
		if parsed, ok := ParseTime(text); ok {
			order, _ := parsed.Order()
			moment, exists := parsed.Moment(order)
			var stored record.Moment
			if err := stored.UnmarshalText([]byte(moment.String())); !exists || err != nil ||
				stored.String() != moment.String() {
				t.Fatalf("read as %v (%v), and stored as %v (%v)", moment, exists, stored, err)
			}
		}
	})
}

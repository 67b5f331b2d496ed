package ingest

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func legsOf(file string) (string, error) {
	var legs []string
	err := ReadMatrix("in", strings.NewReader(file), record.Reading{}, func(from, to string, leg plan.Leg) error {
		if from == "stranger" {
			return &plan.InputError{Cause: "no such site"}
		}
		legs = append(legs, fmt.Sprintf("%s>%s %ds %dm", from, to, leg.Duration, leg.Distance))
		return nil
	})
	return strings.Join(legs, ", "), err
}

func TestMatrix(t *testing.T) {
	const head, one = "from,to,seconds,meters\n", "007>B 90s 1250m"
	for file, want := range map[string]string{
		head + "007,B,89.6,1250\n": one,
		"Origin;Destination;Duration (min);Distance (km)\n007;B;1,5;1,250\n": one,
		`[{"from":"007","to":"B","duration_s":90,"distance_m":1250}]`:        one,
		gzipped(head + "007,B,90,1250"):                                      one,
		head + "A,B,inf,\n": fmt.Sprintf("A>B %ds %[1]dm",
			plan.NoRoad),
	} {
		if got, err := legsOf(file); got != want || err != nil {
			t.Errorf("%q gives %q and %v, want %q", file, got, err, want)
		}
	}
	for file, want := range map[string]string{
		"from,to,duration,distance\nA,B,1,1\n": "no column for seconds, meters",
		head + "A,B,1,1\nB,A,-1,1\n":           "line 3, column seconds: seconds is negative",
		head + "A,B,,1\n":                      "seconds is empty",
		head + "A,B,1,1\nstranger,A,1,1\n":     "in, line 3: no such site",
		head:                                   "no rows",
	} {
		_, err := legsOf(file)
		wantRefusal(t, err, want)
	}
}

// endless gives a text over and over.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestMatrixStreams(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder()
	for _, encode := range []func(string) string{strings.Clone, func(text string) string {
		return must(utf16.String(text))
	}} {
		enough, legs := errors.New("enough"), 0
		file := io.MultiReader(strings.NewReader(encode("\ufeff\"from\",to,seconds,meters\r\n")),
			&endless{text: encode("Café,Museum,1,2\r\n")})
		err := ReadMatrix("in", file, record.Reading{}, func(from, _ string, leg plan.Leg) error {
			legs++
			if legs == 70_000 || from != "Café" || leg.Distance != 2 {
				return enough
			}
			return nil
		})
		if !errors.Is(err, enough) || legs != 70_000 {
			t.Errorf("stopped after %d legs with %v", legs, err)
		}
	}
}

func TestStops(t *testing.T) {
	const head = "\ufeffvehicle;seq;kind;site;name;lat;pickup;dropoff;load;request;item;from\r\n"
	got := must(
		ReadStops(
			"in",
			strings.NewReader(
				head+"van-1;0;depot;depot;;59,9;;;0\r\n\r\nvan-1;1;Visit;'=007;Total;59,9;4,0;0;4;'-1;''t "+
					"Hoekje;'s-Hertogenbosch\r\n",
			),
		),
	)
	want := []record.StopRow{
		{Row: 2, Vehicle: "van-1", Kind: "depot", Site: "depot", HasSeq: true},
		{
			Row:     4,
			Vehicle: "van-1",
			Kind:    "visit",
			Site:    "=007",
			Pickup:  4,
			Seq:     1,
			HasSeq:  true,
			Request: "-1",
			Item:    "'t Hoekje",
			From:    "'s-Hertogenbosch",
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	workbook := newBook().sheet("Stops", []any{"vehicle", "site", "pickup", "dropoff", "broken_pickup"},
		[]any{"van-1", "'=x", 1, 2, 3}).
		String()
	if diff := cmp.Diff([]record.StopRow{{Row: 2, Vehicle: "van-1", Site: "'=x", Pickup: 1, Dropoff: 2,
		BrokenPickup: 3}}, must(ReadStops("in", strings.NewReader(workbook)))); diff != "" {
		t.Error(diff)
	}
	_, err := ReadStops("in", strings.NewReader(head+"van-1;1;visit;7;;;two;0;4;;;\r\n"))
	wantRefusal(t, err, "line 2, column pickup")
	_, err = ReadStops("in", strings.NewReader(threeStations))
	wantRefusal(t, err, "no column for vehicle")
}

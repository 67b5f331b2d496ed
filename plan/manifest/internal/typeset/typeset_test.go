package typeset

import (
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestRightToLeftNamesAreReorderedAndJoined(t *testing.T) {
	for logical, want := range map[string]string{
		"Main St (12)":      "Main St (12)",
		"for אבג 12.5 דה x": "for הד 12.5 גבא x",
		"אב (ג) 7":          "7 (ג) בא",
		"دبي":               "\uFEF2\uFE91\uFEA9", // yeh final, beh initial, dal isolated
		"سلام":              "\uFEE1\uFEFC\uFEB3", // meem isolated, lam-alef final, seen initial
	} {
		if got := string(visualOrder(joinArabic([]rune(logical), func(rune) bool { return true }))); got != want {
			t.Errorf("%q: got %+q, want %+q", logical, got, want)
		}
	}
}

func TestWrapBreaksAtSpaces(t *testing.T) {
	d, style := newDocument("a4", nil), Style{Size: 10}
	width := d.Width(style, "Alexander Kiellands…")
	if got := d.Wrap(style, "Alexander  Kiellands plass\nnord", width+3, 3); !slices.Equal(got,
		[]string{"Alexander Kiellands", "plass nord"}) {
		t.Errorf("got %q", got)
	}
	if got := d.Fit(style, "Alexander Kiellands plass nord", width); got != "Alexander Kiellands…" {
		t.Errorf("got %q", got)
	}
}

func TestAnyTextFitsAndPrints(t *testing.T) {
	_, err := Render(io.Discard, "a4", nil, func(d *Document) {
		d.AddPage()
		style := Style{Size: 10, Bold: true}
		for seed := range 300 {
			text := rapid.String().Example(seed) + " " + string(rapid.SliceOf(rapid.Byte()).Example(seed))
			for _, line := range d.Wrap(style, text, 20, 3) {
				if d.Width(style, line) > 20 {
					t.Errorf("seed %d: %q is too wide", seed, line)
				}
				d.Left(10, 10, style, line)
			}
			d.Left(10, 10, style, strings.Repeat(text, 2))
		}
	})
	if err != nil {
		t.Error(err)
	}
}

// Package value reads numbers, answers, times and positions as people write
// them. Where text has two readings it says so, and leaves the choice to a
// caller that can see the whole column.
package value

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Number is a number as written.
type Number struct {
	// Value takes the mark of an Ambiguous number as its decimal mark.
	Value float64
	// Decimal is the decimal mark that the spelling proves, or zero.
	Decimal byte
	// Ambiguous is the mark in a number such as 1.234, which may also group thousands; else zero.
	Ambiguous byte
}

// With returns the value where the decimal mark is the one given.
func (n Number) With(decimal byte) float64 {
	if n.Ambiguous != 0 && n.Ambiguous != decimal {
		return math.Round(n.Value * 1000)
	}
	return n.Value
}

// OtherMark returns the comma for the point, and the point for the comma.
func OtherMark(mark byte) byte { return '.' + ',' - mark }

var (
	// grouped matches thousands, and the lakhs of India.
	grouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(([., '])\d{2,3})*([., '])\d{3}([.,]\d*)?$`)
	lakhs    = regexp.MustCompile(`^[-+]?\d\d?(,\d\d)+,\d{3}$`)
	typeface = strings.NewReplacer("−", "-", "’", "'", "٫", ".", "′", "'", "″", `"`, "–", "-")
)

// plain replaces full-width digits and typographic signs.
func plain(text string) string {
	for i := range len(text) {
		if text[i] > '~' {
			return typeface.Replace(width.Narrow.String(text))
		}
	}
	return text
}

// ParseNumber reads a finite number with either decimal mark and any usual grouping.
func ParseNumber(text string) (Number, bool) {
	text = strings.TrimPrefix(plain(text), "'") // a spreadsheet's sign for "keep as text"
	marks, at := 0, 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '.' || c == ',' || c == ' ' || c == '\'':
			marks, at = marks+1, i
		case (c < '0' || c > '9') && c != '-' && c != '+' && c != 'e' && c != 'E':
			return Number{}, false
		}
	}
	var n Number
	switch {
	case marks == 0:
	case marks == 1 && (text[at] == '.' || text[at] == ','):
		if len(text)-at == 4 && grouped.MatchString(text) {
			n.Ambiguous = text[at]
		} else {
			n.Decimal = text[at]
		}
		text = strings.Replace(text, ",", ".", 1)
	default:
		text, n.Decimal = ungroup(text)
	}
	var err error
	n.Value, err = strconv.ParseFloat(text, 64)
	return n, err == nil
}

// ungroup removes the marks between thousands. It returns no text if they are out of place.
func ungroup(text string) (digits string, decimal byte) {
	if !grouped.MatchString(text) {
		return "", 0
	}
	group := text[strings.IndexAny(text, "., '")]
	if group == '.' || group == ',' {
		decimal = OtherMark(group)
	}
	whole, fraction := text, ""
	if last := strings.LastIndexAny(text, ".,"); last >= 0 && text[last] != group {
		whole, fraction, decimal = text[:last], text[last+1:], text[last]
	}
	parts := strings.Split(whole, string(group))
	for _, part := range parts[1:] {
		if len(part) != 3 && !lakhs.MatchString(whole) || strings.ContainsAny(part, "., '") {
			return "", 0
		}
	}
	return strings.Join(parts, "") + "." + fraction, decimal
}

package instance

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nighthaul/nighthaul/plan"
)

// Limits, far above any published instance, that keep sums inside 64 bits and memory in hand.
const (
	maxBytes      = 256 << 20
	maxNodes      = 100_000
	maxQuantity   = 1e9
	maxCoordinate = 1e6
)

// text reads a file word by word. After its first fault it gives zeros and
// keeps the fault, so that a reader checks once, at the end.
type text struct {
	name, format string
	rest         string
	line         int
	err          *plan.InputError
}

func newText(name, format string, r io.Reader) (*text, error) {
	decoded := transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	data, err := io.ReadAll(io.LimitReader(decoded, maxBytes+1))
	if err != nil {
		return nil, &plan.InputError{File: name, Cause: err.Error(), Remedy: "name a readable text file"}
	}
	if len(data) > maxBytes {
		return nil, &plan.InputError{
			File:   name,
			Cause:  "the file is over 256 MB",
			Remedy: "check that it is an instance",
		}
	}
	lines := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\x1a", "").Replace(string(data))
	return &text{name: name, format: format, rest: lines, line: 1}, nil
}

func (t *text) fail(cause string) {
	if t.err == nil {
		t.err = &plan.InputError{
			File:   t.name,
			Line:   t.line,
			Cause:  cause,
			Remedy: "check that the file is whole and in " + t.format + " format",
		}
		t.rest = ""
	}
}

// more skips white space and reports whether a word follows.
func (t *text) more() bool {
	trimmed := strings.TrimLeft(t.rest, " \t\n")
	if trimmed != "" {
		t.line += strings.Count(t.rest[:len(t.rest)-len(trimmed)], "\n")
	}
	t.rest = trimmed
	return trimmed != ""
}

// until takes everything up to the first of the given characters.
func (t *text) until(stops string) string {
	end := strings.IndexAny(t.rest, stops)
	if end < 0 {
		end = len(t.rest)
	}
	taken := t.rest[:end]
	t.rest = t.rest[end:]
	return taken
}

// number takes a number from low to high.
func (t *text) number(what string, low, high float64) float64 {
	if !t.more() {
		t.fail("the file ends where " + what + " should be")
		return 0
	}
	word := t.until(" \t\n")
	value, err := strconv.ParseFloat(word, 64)
	switch {
	case err != nil || math.IsNaN(value):
		t.fail(fmt.Sprintf("%s is %.20q, not a number", what, word))
	case value < low || value > high:
		t.fail(fmt.Sprintf("%s is %.20s, outside %.0f to %.0f", what, word, low, high))
	default:
		return value
	}
	return 0
}

// whole takes an integer from low to high.
func (t *text) whole(what string, low, high int) int {
	value := t.number(what, float64(low), float64(high))
	if value != math.Trunc(value) {
		t.fail(fmt.Sprintf("%s is %g, not a whole number", what, value))
	}
	return int(value)
}

func (t *text) demand() plan.Load { return plan.Load(t.whole("a demand", -maxQuantity, maxQuantity)) }
func (t *text) capacity() int64   { return int64(t.whole("the capacity", 1, maxQuantity)) }

func (t *text) point(n *node) {
	n.x = t.number("an x coordinate", -maxCoordinate, maxCoordinate)
	n.y = t.number("a y coordinate", -maxCoordinate, maxCoordinate)
}

// matrix takes n rows of n distances, whatever stands on the diagonal.
func (t *text) matrix(n int) []float64 {
	if n*n > len(t.rest) {
		t.fail(fmt.Sprintf("the file is too short for a matrix of %d by %d", n, n))
		return nil
	}
	cells := make([]float64, n*n)
	for i := range cells {
		if i%(n+1) == 0 {
			t.number("a diagonal entry", math.Inf(-1), math.Inf(1))
		} else {
			cells[i] = t.number("a distance", 0, maxQuantity)
		}
	}
	return cells
}

// end fails if anything is left.
func (t *text) end() {
	if t.more() {
		t.fail(fmt.Sprintf("%.20q stands after the last node", t.until(" \t\n")))
	}
}

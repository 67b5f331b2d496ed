// Package typeset puts users' text in a PDF. Each letter comes from the
// built-in Go font or else from one extra font, and no text can break the document.
package typeset

import (
	"slices"
	"strings"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/text/unicode/norm"
)

// Document is a PDF under construction. Draw shapes with the embedded Fpdf,
// and text only with the methods here.
type Document struct {
	*fpdf.Fpdf
	extra      *Font
	extraAdded bool
	incomplete bool
}

// Style is a size in points, a weight, and a grey from 0 (black) to 255. The extra font is never bold.
type Style struct {
	Size float64
	Bold bool
	Grey int
}

func newDocument(paper string, extra *Font) *Document {
	size := "A4"
	if paper == "letter" {
		size = "Letter"
	}
	d := &Document{Fpdf: fpdf.New("P", "mm", size, ""), extra: extra}
	d.SetAutoPageBreak(false, 0)
	d.SetCatalogSort(true)
	// fpdf pads a font's tables in place, so each document gets its own copy.
	d.AddUTF8FontFromBytes("go", "", slices.Clone(builtIn().data))
	d.AddUTF8FontFromBytes("go", "B", slices.Clone(gobold.TTF))
	return d
}

// Left writes one line that begins at x, on the baseline y.
func (d *Document) Left(x, y float64, style Style, text string) {
	d.SetTextColor(style.Grey, style.Grey, style.Grey)
	for _, run := range d.runs(text) {
		d.use(run, style)
		d.Text(x, y, run.text)
		x += d.GetStringWidth(run.text)
	}
}

// Right writes one line that ends at x.
func (d *Document) Right(x, y float64, style Style, text string) {
	d.Left(x-d.Width(style, text), y, style, text)
}

// Width measures one line.
func (d *Document) Width(style Style, text string) float64 {
	width := 0.0
	for _, run := range d.runs(text) {
		d.use(run, style)
		width += d.GetStringWidth(run.text)
	}
	return width
}

// Wrap breaks text into at most limit lines, at spaces where it can. What does not fit becomes an ellipsis.
func (d *Document) Wrap(style Style, text string, width float64, limit int) []string {
	// No line holds this many letters, so longer text need not be measured.
	const longestLine = 300
	var lines []string
	rest := []rune(strings.Join(strings.Fields(text), " "))
	for len(rest) > 0 && len(lines) < limit {
		if len(rest) <= longestLine && d.Width(style, string(rest)) <= width {
			return append(lines, string(rest))
		}
		fits := 1
		for step := 256; step > 0; step /= 2 {
			if fits+step < len(rest) && d.Width(style, string(rest[:fits+step])+"…") <= width {
				fits += step
			}
		}
		line := string(rest[:fits])
		if len(lines) == limit-1 {
			return append(lines, line+"…")
		}
		if space := strings.LastIndexByte(line, ' '); space > 0 {
			line = line[:space+1]
		}
		lines, rest = append(lines, strings.TrimSpace(line)), rest[len([]rune(line)):]
	}
	return lines
}

// Fit shortens text to one line.
func (d *Document) Fit(style Style, text string, width float64) string {
	return strings.Join(d.Wrap(style, text, width, 1), "")
}

// run is a stretch of text in one font.
type run struct {
	text  string
	extra bool
}

// runs splits text by font, from left to right.
func (d *Document) runs(text string) []run {
	var runs []run
	for _, r := range visualOrder(joinArabic([]rune(norm.NFC.String(text)), d.extra.has)) {
		letter, extra := d.printable(r)
		if last := len(runs) - 1; last >= 0 && runs[last].extra == extra {
			runs[last].text += letter
		} else if letter != "" {
			runs = append(runs, run{letter, extra})
		}
	}
	return runs
}

// printable returns r or the nearest thing to it that a font has, and whether that is the extra font.
func (d *Document) printable(r rune) (letter string, extra bool) {
	switch {
	case unicode.IsSpace(r) || unicode.IsControl(r):
		return " ", false
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		return "", false
	case builtIn().has(r):
		return string(r), false
	case d.extra.has(r):
		return string(r), true
	}
	// No other font would bring back an emoji or a stray byte.
	d.incomplete = d.incomplete || r < unicode.ReplacementChar
	if unicode.Is(unicode.Mn, r) {
		return "", false
	}
	// A letter is still legible without its last accents.
	for parts := []rune(norm.NFKD.String(string(r))); len(parts) > 0; parts = parts[:len(parts)-1] {
		simpler := norm.NFC.String(string(parts))
		if !strings.ContainsFunc(simpler, func(r rune) bool { return !builtIn().has(r) }) {
			return simpler, false
		}
	}
	return "□", false
}

func (d *Document) use(r run, style Style) {
	switch {
	case r.extra:
		if !d.extraAdded {
			d.AddUTF8FontFromBytes("extra", "", slices.Clone(d.extra.data))
			d.extraAdded = true
		}
		d.SetFont("extra", "", style.Size)
	case style.Bold:
		d.SetFont("go", "B", style.Size)
	default:
		d.SetFont("go", "", style.Size)
	}
}

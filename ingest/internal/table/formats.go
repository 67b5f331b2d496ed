package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// format is what a cell's number format says about its meaning.
type format struct {
	date, clock, percent bool
	// digits is the width to which a format such as 00000 pads with zeros.
	digits int
}

// decoration is the part of a format code that shows no part of the value.
var decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|am/pm`)

func parseFormat(code string) format {
	code, _, _ = strings.Cut(decoration.ReplaceAllString(strings.ToLower(code), ""), ";")
	f := format{clock: strings.ContainsAny(code, "hs"), percent: strings.Contains(code, "%")}
	f.date = strings.ContainsAny(code, "dy") || !f.clock && strings.Contains(code, "m")
	if strings.Trim(code, "0") == "" {
		f.digits = min(len(code), 30)
	}
	return f
}

// builtinFormat returns one of the formats that ECMA-376 numbers, East Asian dates included.
func builtinFormat(id int) format {
	switch {
	case id == 9, id == 10:
		return format{percent: true}
	case id == 22:
		return format{date: true, clock: true}
	case 18 <= id && id <= 21, 32 <= id && id <= 35, 45 <= id && id <= 47:
		return format{clock: true}
	}
	return format{date: 14 <= id && id <= 17 || 27 <= id && id <= 36 || 50 <= id && id <= 58}
}

func (w *workbook) readFormats(part string) error {
	type numbered struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numbered `xml:"numFmts>numFmt"`
		Cells  []numbered `xml:"cellXfs>xf"`
	}
	if err := w.decode(part, &styles); err != nil {
		return err
	}
	custom := map[int]format{}
	for _, f := range styles.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, ok := custom[style.ID]
		if !ok {
			f = builtinFormat(style.ID)
		}
		w.formats = append(w.formats, f)
	}
	return nil
}

// number returns a numeric cell. Dates and times become ISO text.
func (w *workbook) number(text string, style int) Cell {
	const lastDay = 2958465 // 31 December 9999
	var f format
	if 0 <= style && style < len(w.formats) {
		f = w.formats[style]
	}
	if f == (format{}) {
		return Cell{Text: text, Number: true}
	}
	switch n, err := strconv.ParseFloat(text, 64); {
	case err != nil:
	case f.percent:
		return Cell{Text: fmt.Sprintf("%.6g%%", n*100)}
	case (f.date || f.clock) && 0 <= n && n <= lastDay:
		return Cell{Text: w.moment(n, f)}
	case len(text) < f.digits && strings.Trim(text, "0123456789") == "":
		text = strings.Repeat("0", f.digits-len(text)) + text
	}
	return Cell{Text: text, Number: true}
}

func (w *workbook) moment(days float64, f format) string {
	const day = 24 * 60 * 60
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	seconds := int64(math.Round(days * day))
	t := time.Unix(epoch.Unix()+seconds, 0).UTC()
	switch {
	case seconds == day:
		return "24:00:00"
	case seconds < 2*day:
		return t.Format(time.TimeOnly)
	case seconds%day == 0 && !f.clock:
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}

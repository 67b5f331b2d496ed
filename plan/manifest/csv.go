package manifest

import (
	"bytes"
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// csv returns a renderer of t in the dialect that Excel opens with a double
// click: a byte order mark, CRLF, and times without an offset.
func (t table) csv(separator string) func(io.Writer) error {
	comma := ','
	if separator != "" {
		comma, _ = utf8.DecodeRuneInString(separator)
	}
	return func(w io.Writer) error {
		out := bytes.NewBufferString("\ufeff")
		records := csv.NewWriter(out)
		records.Comma = comma
		// UseCRLF would also rewrite the line breaks inside a name.
		line := func(fields []string) error {
			if err := records.Write(fields); err != nil {
				return err
			}
			records.Flush()
			out.Truncate(out.Len() - 1)
			out.WriteString("\r\n")
			return nil
		}
		if err := line(t.header); err != nil {
			return err
		}
		fields := make([]string, len(t.header))
		for _, row := range t.rows {
			for i, c := range row {
				fields[i] = c.csv(comma)
			}
			if err := line(fields); err != nil {
				return err
			}
		}
		_, err := out.WriteTo(w)
		return err
	}
}

func (c cell) csv(comma rune) string {
	switch c.kind {
	case textCell:
		// A spreadsheet would run such text as a formula. A leading quote is escaped too, so this can be undone.
		if c.text != "" && strings.IndexByte("=+-@\t\r'", c.text[0]) >= 0 {
			return "'" + c.text
		}
		return c.text
	case dateTimeCell, clockCell:
		return c.time.Format(time.DateTime)
	}
	digits := strconv.FormatFloat(c.number, 'f', -1, 64)
	if comma == ';' {
		// Where lists are split at semicolons, Excel reads 59.915 as 59915.
		return strings.Replace(digits, ".", ",", 1)
	}
	return digits
}

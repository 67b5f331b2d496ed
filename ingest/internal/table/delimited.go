package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

var separatorLine = regexp.MustCompile(`(?i)^\x{feff}?"?sep=([[:punct:]\t])"?[,;\t ]*[\r\n]`)

// delimited reads text as one table. Head is the beginning of what r gives.
func delimited(source string, head []byte, r io.Reader, known func(string) bool) (*Table, error) {
	t := &Table{Source: source, Separator: findSeparator(head[:min(len(head), maxRowBytes)], known)}
	t.more = newSplitter(source, r, t.Separator).next
	return t, t.findHeader(known)
}

// findSeparator returns the one that a sep= line states, else the one that gives the best header.
func findSeparator(head []byte, known func(string) bool) byte {
	if m := separatorLine.FindSubmatch(head); m != nil && m[1][0] != '"' {
		return m[1][0]
	}
	best, most := byte(','), 0
	for _, separator := range []byte(",;\t|") {
		trial := Table{more: newSplitter("", bytes.NewReader(head), separator).next}
		_ = trial.readAhead(sampleRows) // a wrong separator may well break the quoting
		if _, score := headerRow(trial.Sample, known); score > most {
			best, most = separator, score
		}
	}
	return best
}

// splitter cuts text into rows. Unlike encoding/csv it takes a lone CR as a
// line end, and allows padding around quotes and stray quotes inside a cell
// while it still refuses a quote that swallows the following rows.
type splitter struct {
	source    string
	lines     *bufio.Scanner
	separator byte
	padding   string
	line      int
	unended   bool
	cells     []Cell
}

func newSplitter(source string, r io.Reader, separator byte) *splitter {
	s := &splitter{source: source, lines: bufio.NewScanner(r), separator: separator, padding: " \t\u00a0\ufeff"}
	s.padding = strings.ReplaceAll(s.padding, string(separator), "")
	s.lines.Buffer(nil, maxRowBytes)
	s.lines.Split(s.splitLine)
	return s
}

func (s *splitter) splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, b := range data {
		switch {
		case b != '\n' && b != '\r':
		case b == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case b == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		default:
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		s.unended = true
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (s *splitter) nextLine() (string, error) {
	if s.lines.Scan() {
		s.line++
		return s.lines.Text(), nil
	}
	switch err := s.lines.Err(); {
	case err == nil:
		return "", io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return "", s.fault(s.line+1, "the line is longer than the limit of 1 MB",
			"check that the file is a table with one record a line")
	default:
		return "", s.fault(s.line+1, "the file cannot be read to its end: "+err.Error(), copyAgain)
	}
}

func (s *splitter) next() (Row, error) {
	rest, err := s.nextLine()
	for err == nil && rest == "" {
		rest, err = s.nextLine()
	}
	if err != nil {
		return Row{}, err
	}
	return s.split(rest)
}

// split cuts the row that begins with the line. Its cells are valid until the next call.
func (s *splitter) split(rest string) (row Row, err error) {
	row = Row{Line: s.line, Cells: s.cells[:0]}
	for more := true; more; {
		var text string
		text, rest, more, err = s.cell(rest)
		if err != nil {
			return Row{}, err
		}
		row.Cells = append(row.Cells, Cell{Text: Clean(text)})
		if len(row.Cells) > maxColumns {
			return Row{}, s.fault(row.Line, fmt.Sprintf("the row has more than the limit of %d columns", maxColumns),
				"remove the columns that are not needed")
		}
	}
	s.cells, row.Unended = row.Cells, s.unended
	return row, nil
}

// cell takes one cell off the front of a line. More says that a separator followed it.
func (s *splitter) cell(line string) (text, rest string, more bool, err error) {
	if line != "" && (line[0] < '-' || line[0] > '<') {
		// Spreadsheets keep the zeros of ="007".
		if open := strings.TrimPrefix(strings.TrimLeft(line, s.padding), "="); strings.HasPrefix(open, `"`) {
			text, rest, more, err = s.quoted(open[1:])
			if !errors.Is(err, errNotQuoted) {
				return text, rest, more, err
			}
		}
	}
	if i := strings.IndexByte(line, s.separator); i >= 0 {
		return line[:i], line[i+1:], true, nil
	}
	return line, "", false, nil
}

// errNotQuoted says that a cell only begins with a quoted word, as "Old" Market does.
var errNotQuoted = errors.New("not a quoted cell")

// quoted reads a cell from just after its opening quote, through further lines if need be.
func (s *splitter) quoted(line string) (text, rest string, more bool, err error) {
	var cell strings.Builder
	opened, stray := s.line, false
	for cell.Len() <= maxRowBytes {
		before, after, found := strings.Cut(line, `"`)
		cell.WriteString(before)
		switch end := strings.TrimLeft(after, s.padding); {
		case !found && stray:
			return "", "", false, errNotQuoted
		case !found:
			cell.WriteByte('\n')
			line, err = s.nextLine()
			if errors.Is(err, io.EOF) {
				return "", "", false, s.unclosed(opened)
			} else if err != nil {
				return "", "", false, err
			}
		case strings.HasPrefix(after, `"`):
			cell.WriteByte('"')
			line = after[1:]
		case end == "":
			return cell.String(), "", false, nil
		case end[0] == s.separator:
			return cell.String(), end[1:], true, nil
		case s.line > opened:
			return "", "", false, s.unclosed(opened)
		default:
			cell.WriteByte('"')
			line, stray = after, true
		}
	}
	return "", "", false, s.unclosed(opened)
}

func (s *splitter) unclosed(line int) error {
	return s.fault(line, `a quote (") opens a cell and nothing closes it`,
		"close or remove the quote, or copy the file again if it was cut short")
}

func (s *splitter) fault(line int, cause, remedy string) error {
	return &plan.InputError{File: s.source, Line: line, Cause: cause, Remedy: remedy}
}

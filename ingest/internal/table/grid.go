package table

import (
	"slices"
	"strings"
)

// findHeader takes the header, and all above it, off the rows of a text or a sheet.
func (t *Table) findHeader(known func(string) bool) error {
	if err := t.readAhead(2 * sampleRows); err != nil || len(t.Sample) == 0 {
		return err
	}
	at, score := headerRow(t.Sample, known)
	if separator := innerSeparator(t.Sample, known); score <= maxColumns && separator != 0 {
		if err := t.splitFirstColumn(separator); err != nil {
			return err
		}
		at, _ = headerRow(t.Sample, known)
	}
	for _, cell := range t.Sample[at].Cells {
		t.Header = append(t.Header, cell.Text)
	}
	t.HeaderLine = t.Sample[at].Line
	t.Sample = t.Sample[at+1:]
	t.ahead = t.Sample
	return nil
}

// innerSeparator finds whole lines in the first column, as a spreadsheet leaves
// them when it has opened text with the wrong separator. It returns zero if there are none.
func innerSeparator(rows []Row, known func(string) bool) byte {
	for _, row := range rows[:min(len(rows), 5)] {
		for _, separator := range []byte(",;") {
			split, err := newSplitter("", strings.NewReader(""), separator).split(row.Cells[0].Text)
			if _, score := headerRow([]Row{split}, known); err == nil && score >= 3*maxColumns {
				return separator
			}
		}
	}
	return 0
}

// splitFirstColumn makes the table read its first column as delimited text, from the first row on.
func (t *Table) splitFirstColumn(separator byte) error {
	outer, s := *t, newSplitter(t.Source, strings.NewReader(""), separator)
	t.Sample, t.ahead, t.Separator = nil, nil, separator
	t.more = func() (Row, error) {
		row, err := outer.Next()
		if err != nil {
			return row, err
		}
		s.line = row.Line
		if rest := (Row{Cells: row.Cells[1:]}); !rest.empty() {
			return row, s.fault(row.Line,
				"the first column holds whole rows as text, and this one runs on into other columns",
				"import the original file with its own separator, or drop that file itself")
		}
		return s.split(row.Cells[0].Text)
	}
	return t.readAhead(2 * sampleRows)
}

// headerRow returns the first of the rows that look most like a header, and a
// score that compares ways of splitting one text. Known names count for most,
// then the number of words, so that a header of unknown names still beats a title.
func headerRow(rows []Row, known func(string) bool) (at, best int) {
	for i, row := range rows[:min(len(rows), sampleRows)] {
		var names []string
		words, numbers := 0, 0
		for _, cell := range row.Cells {
			switch {
			case cell.Text == "":
			case cell.Number || strings.Trim(cell.Text, "0123456789+-.,:/ ") == "":
				numbers++
			default:
				words++
				if known(cell.Text) && !slices.Contains(names, cell.Text) {
					names = append(names, cell.Text)
				}
			}
		}
		score := words
		if len(names) >= 2 && len(names) > numbers {
			score += len(names) * maxColumns
		}
		if score > best {
			at, best = i, score
		}
	}
	return at, best
}

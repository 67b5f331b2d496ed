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
	at, _ := headerRow(t.Sample, known)
	for _, cell := range t.Sample[at].Cells {
		t.Header = append(t.Header, cell.Text)
	}
	t.HeaderLine = t.Sample[at].Line
	t.Sample = t.Sample[at+1:]
	t.ahead = t.Sample
	return nil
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

// Package table finds the tables in a file, whatever its container: delimited
// text, a workbook, JSON, XML, or an archive of those. It yields headers and
// cleaned cells, and knows nothing of what they mean.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// The limits on one file.
const (
	// MaxBytes limits a file after unpacking.
	MaxBytes = 256 << 20

	maxDepth      = 64 // of JSON and XML
	maxArchives   = 4  // inside one another
	maxMembers    = 1000
	maxTables     = 100 // sheets and members that are read
	maxColumns    = 1000
	maxRowBytes   = 1 << 20
	maxKeys       = 20_000
	maxValues     = 8_000_000 // of JSON and XML
	maxItems      = 500_000   // in one of their lists
	maxValueBytes = 4096      // are kept of one value, which is more than any reader accepts
	maxTexts      = 4_000_000 // that a workbook's cells share

	// sampleRows is how far down a header is looked for, and how many rows a Sample has.
	sampleRows = 50
)

// Options says how to read.
type Options struct {
	// Encoding names the character set of text that is not Unicode.
	Encoding string
	// Language picks among the translations of a text in JSON. Failing that, the first counts.
	Language string
	// Known reports whether text could be a header. It tells the header from titles, and finds the separator.
	Known func(text string) bool
}

// Document is a file, or one member of an archive.
type Document struct {
	Source string
	Tables []*Table
	// Outline has the dotted path of each key near the top of a JSON or XML document, with its first value.
	Outline map[string]string
	// Guess is a warning that the encoding was guessed, or empty.
	Guess string
}

// Cell is one value, trimmed and in composed Unicode.
type Cell struct {
	Text string
	// Number marks a number that the container typed as one, so that its decimal mark is a point.
	Number bool
	// Merged marks a copy of the cell above, with which this one is merged.
	Merged bool
}

// Row is a row that is not empty. It may have fewer or more cells than the header.
type Row struct {
	// Line is the line of a text, the row of a sheet or the position in a list, from 1.
	Line  int
	Cells []Cell
	// Unended marks the last line of a text that has no final line end.
	Unended bool
}

// At returns the cell in a column, which is empty if the row is shorter.
func (r Row) At(column int) Cell {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return Cell{}
}

func (r Row) empty() bool {
	return !slices.ContainsFunc(r.Cells, func(c Cell) bool { return c.Text != "" })
}

// Table is a header and the rows below it, which can be read once.
type Table struct {
	// Source names the file, and the sheet or archive member.
	Source string
	Header []string
	// HeaderLine is zero for a List.
	HeaderLine int
	// Sample holds the first rows. Next returns them too.
	Sample []Row
	// Separator is that of delimited text, else zero.
	Separator byte
	// List marks a list of records in JSON or XML, at the dotted Path. Nested keys have dotted headers.
	List bool
	Path string
	// Hidden marks a hidden sheet.
	Hidden bool

	ahead []Row
	// more returns the next row, empty or not, and may reuse its cells.
	more func() (Row, error)
}

// Next returns the next row, or io.EOF. Its cells are valid until the next call.
func (t *Table) Next() (Row, error) {
	if len(t.ahead) > 0 {
		row := t.ahead[0]
		t.ahead = t.ahead[1:]
		return row, nil
	}
	for {
		if row, err := t.more(); err != nil || !row.empty() {
			return row, err
		}
	}
}

// Fault returns an error about a line of the table, or about all of it if line is zero.
func (t *Table) Fault(line int, column, cause, remedy string) *plan.InputError {
	if t.List && line > 0 {
		cause, line = fmt.Sprintf("in record %d, %s", line, cause), 0
	}
	return &plan.InputError{File: t.Source, Line: line, Column: column, Cause: cause, Remedy: remedy}
}

// readAhead fills Sample with up to n rows. On an error it holds those before it.
func (t *Table) readAhead(n int) error {
	defer func() { t.ahead = t.Sample }()
	for len(t.Sample) < n {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		row.Cells = slices.Clone(row.Cells)
		t.Sample = append(t.Sample, row)
	}
	return nil
}

package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// Uncalculated stands for a formula that was saved without its result.
const Uncalculated = "#UNCALCULATED!"

// place is a cell's column, from 0, and row, from 1.
type place struct{ column, row int }

// merge is a value that reaches down to a later row.
type merge struct {
	cell    Cell
	lastRow int
}

// sheet reads the rows of one worksheet.
type sheet struct {
	source  string
	book    *workbook
	decoder *xml.Decoder
	row     Row
	ended   bool
	// lastRows has the last row of each merged range by its first cell, and running the range that each column is in.
	lastRows map[place]int
	running  map[int]merge
}

var mergedRange = regexp.MustCompile(`mergeCell\s+ref=["'](\w+):(\w+)`)

func newSheet(source string, book *workbook, content []byte) *sheet {
	s := &sheet{
		source:   source,
		book:     book,
		decoder:  newXMLDecoder(bytes.NewReader(content)),
		lastRows: map[place]int{},
		running:  map[int]merge{},
	}
	// The ranges come after the rows that they apply to.
	const limit = 1_000_000
	for _, m := range mergedRange.FindAllSubmatch(content[bytes.LastIndex(content, []byte("sheetData"))+1:], limit) {
		if first, last := parsePlace(string(m[1])), parsePlace(string(m[2])); last.row > first.row {
			s.lastRows[first] = last.row
		}
	}
	return s
}

// parsePlace reads a reference such as B7. The column is -1 if it has no letters.
func parsePlace(reference string) (p place) {
	letters := 0
	for ; letters < min(len(reference), 3) && 'A' <= reference[letters] && reference[letters] <= 'Z'; letters++ {
		p.column = p.column*26 + int(reference[letters]-'A') + 1
	}
	p.column--
	p.row, _ = strconv.Atoi(reference[letters:])
	return p
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheet) next() (Row, error) {
	column := -1
	for !s.ended {
		token, err := s.decoder.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			switch token.Name.Local {
			case "row":
				stated, _ := strconv.Atoi(attribute(token, "r"))
				s.row = Row{Line: max(stated, s.row.Line+1), Cells: s.row.Cells[:0]}
			case "c":
				column = max(column+1, parsePlace(attribute(token, "r")).column)
				err = s.readCell(token, column)
			}
		case xml.EndElement:
			s.ended = token.Name.Local == "sheetData" || token.Name.Local == "worksheet"
			if token.Name.Local == "row" {
				s.fillMerged()
				return s.row, nil
			}
		}
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return Row{}, damaged(s.source, err)
		}
	}
	return Row{}, io.EOF
}

func (s *sheet) readCell(start xml.StartElement, column int) error {
	text, formula, err := innerText(s.decoder, "c")
	if err != nil {
		return err
	}
	cell := Cell{Text: Clean(text)}
	switch kind := attribute(start, "t"); {
	case text == "" && formula && kind != "str":
		cell.Text = Uncalculated
	case text == "":
	case kind == "s":
		i, err := strconv.Atoi(cell.Text)
		if err != nil || i < 0 || i >= len(s.book.texts) {
			return fmt.Errorf("row %d refers to a text that is missing", s.row.Line)
		}
		cell.Text = s.book.texts[i]
	case kind == "b":
		cell.Text = strconv.FormatBool(cell.Text == "1" || strings.EqualFold(cell.Text, "true"))
	case kind == "" || kind == "n":
		style, _ := strconv.Atoi(attribute(start, "s"))
		cell = s.book.number(cell.Text, style)
	}
	if cell.Text == "" || column >= maxColumns {
		return nil
	}
	if last, ok := s.lastRows[place{column, s.row.Line}]; ok {
		s.running[column] = merge{cell, last}
	}
	s.set(column, cell)
	return nil
}

func (s *sheet) set(column int, cell Cell) {
	for len(s.row.Cells) <= column {
		s.row.Cells = append(s.row.Cells, Cell{})
	}
	s.row.Cells[column] = cell
}

// fillMerged gives a row the values that it shares with rows above, as a person sees it.
func (s *sheet) fillMerged() {
	if s.row.empty() {
		return
	}
	for column, m := range s.running {
		if s.row.Line > m.lastRow {
			delete(s.running, column)
		} else if s.row.At(column).Text == "" {
			m.cell.Merged = true
			s.set(column, m.cell)
		}
	}
}

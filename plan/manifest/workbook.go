package manifest

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/nighthaul/nighthaul/plan"
)

// workbook is plan.xlsx under construction.
type workbook struct {
	*excelize.File
	header int
	styles map[cellKind]int
	paper  int
}

// worksheet is a named table. Only a list of uniform rows gets filter buttons.
type worksheet struct {
	name string
	table
	filter bool
}

// writeWorkbook puts Stops first: that is the sheet which is read back after an edit.
func writeWorkbook(w io.Writer, p plan.Plan, sheets []routeSheet, o Options) (err error) {
	worksheets := []worksheet{
		{"Stops", stopsTable(p, p.Routes), true},
		{"Summary", summaryTable(p, o.Units), false},
		{"Unserved", unservedTable(p), true},
	}
	if p.Kind == plan.KindRebalance {
		worksheets = append(worksheets, worksheet{"Stations", stationsTable(p), true})
	}
	names := sheetNamer()
	for _, s := range sheets {
		worksheets = append(worksheets, worksheet{names.name(s.Vehicle), s.table(), false})
	}

	book := workbook{File: excelize.NewFile(), paper: excelA4}
	if o.Paper == "letter" {
		book.paper = excelLetter
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	about := &excelize.DocProperties{Creator: "nighthaul", Title: "Routes for " + p.Date}
	if err := errors.Join(book.addStyles(), book.SetDocProps(about),
		book.SetSheetName("Sheet1", worksheets[0].name)); err != nil {
		return err
	}
	for _, s := range worksheets {
		if err := book.add(s); err != nil {
			return fmt.Errorf("sheet %q: %w", s.name, err)
		}
	}
	archive, err := book.WriteToBuffer()
	if err != nil {
		return err
	}
	return sortArchive(w, archive.Bytes())
}

// sortArchive copies a zip file with its members in order of name. excelize
// writes streamed sheets in no fixed order, and one plan should give one file.
func sortArchive(w io.Writer, archive []byte) error {
	in, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	slices.SortFunc(in.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, member := range in.File {
		if err := out.Copy(member); err != nil {
			return err
		}
	}
	return out.Close()
}

// Excel's numbers for paper sizes.
const excelLetter, excelA4 = 1, 9

func (b *workbook) addStyles() (err error) {
	b.header, err = b.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E4E8EE"}},
	})
	b.styles = map[cellKind]int{}
	// The text format keeps an id such as 007 as it is when a dispatcher retypes it.
	for kind, format := range []string{
		textCell:     "@",
		dateTimeCell: "yyyy-mm-dd hh:mm",
		clockCell:    "hh:mm",
		durationCell: "[h]:mm",
	} {
		if err == nil && format != "" {
			b.styles[cellKind(kind)], err = b.NewStyle(&excelize.Style{CustomNumFmt: &format})
		}
	}
	return err
}

func (b *workbook) add(s worksheet) error {
	if _, err := b.NewSheet(s.name); err != nil {
		return err
	}
	if err := b.setUp(s); err != nil {
		return err
	}
	stream, err := b.NewStreamWriter(s.name)
	if err != nil {
		return err
	}
	err = stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	values := make([]any, len(s.header))
	for i, title := range s.header {
		values[i] = excelize.Cell{StyleID: b.header, Value: title}
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, s.width(i)))
	}
	err = errors.Join(err, stream.SetRow("A1", values))
	for i := 0; i < len(s.rows) && err == nil; i++ {
		for j, c := range s.rows[i] {
			values[j] = excelize.Cell{StyleID: b.styles[c.kind], Value: c.excel()}
		}
		err = stream.SetRow(fmt.Sprintf("A%d", i+2), values)
	}
	return errors.Join(err, stream.Flush())
}

// mostPrintTitles is how many sheets repeat their header when printed. excelize takes cubic time to set that up.
const mostPrintTitles = 200

// setUp makes a sheet print one page wide with its header on every page.
func (b *workbook) setUp(s worksheet) error {
	corner, err := excelize.CoordinatesToCellName(len(s.header), len(s.rows)+1)
	if err == nil && s.filter {
		// This resets the sheet's properties, so it comes first.
		err = b.AutoFilter(s.name, "A1:"+corner, nil)
	}
	if b.SheetCount <= mostPrintTitles {
		err = errors.Join(err, b.SetDefinedName(&excelize.DefinedName{
			Name: "_xlnm.Print_Titles", Scope: s.name,
			RefersTo: "'" + strings.ReplaceAll(s.name, "'", "''") + "'!$1:$1",
		}))
	}
	return errors.Join(err,
		// A reader that streams takes the sheet to end where this says.
		b.SetSheetDimension(s.name, "A1:"+corner),
		b.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.SetPageLayout(s.name, &excelize.PageLayoutOptions{
			Size:        &b.paper,
			Orientation: new("landscape"),
			FitToHeight: new(0),
		}),
	)
}

// width is a column's width in characters, with room for a filter button.
func (t table) width(column int) float64 {
	widest := len(t.header[column]) + 2
	for _, row := range t.rows {
		switch c := row[column]; c.kind {
		case textCell:
			widest = max(widest, utf8.RuneCountInString(c.text))
		case dateTimeCell:
			widest = max(widest, len(time.DateTime)-3)
		case numberCell:
			widest = max(widest, min(len(c.csv(',')), 10))
		}
	}
	return float64(min(widest, 70) + 2)
}

// excel is the cell's value for excelize, which writes a string as text and never as a formula.
func (c cell) excel() any {
	switch c.kind {
	case numberCell:
		return c.number
	case durationCell:
		return c.number / (24 * 60 * 60)
	case dateTimeCell, clockCell:
		return c.time
	}
	if c.text == "" {
		return nil
	}
	return c.text
}

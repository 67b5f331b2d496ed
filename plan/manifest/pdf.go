package manifest

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/internal/typeset"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

var (
	smallPrint = typeset.Style{Size: 7.5, Grey: 70}
	bodyPrint  = typeset.Style{Size: 10}
	boldPrint  = typeset.Style{Size: 10.5, Bold: true}
)

// Lengths on paper, in millimetres.
const (
	margin       = 13.0
	headerHeight = 6.5
	lineHeight   = 4.2
	smallHeight  = 3.3
	// tableTop is where the table resumes on later pages.
	tableTop = margin + 8
)

// routePDF lays out one driver's PDF.
type routePDF struct {
	*typeset.Document
	routeSheet
	units         string
	right, bottom float64
	// The left edges of the columns that follow the place's name.
	do, onBoard, station, actual float64
}

// row is a piece of the table that is never split between pages.
type row struct {
	height float64
	// keepBelow is the further height that must fit below it on the same page.
	keepBelow float64
	draw      func(top float64)
}

const placeColumn = margin + 29

// writePDF prints the sheets one after another, each from a new page.
func writePDF(w io.Writer, sheets []routeSheet, o Options, extra *typeset.Font) (complete bool, err error) {
	return typeset.Render(w, o.Paper, extra, func(d *typeset.Document) {
		first := sheets[0]
		title := first.Date + " routes"
		if len(sheets) == 1 {
			title = first.Date + " " + strings.Map(dropAboveBMP, first.File)
		}
		d.SetTitle(title, true)
		d.SetCreator("nighthaul", false)
		if len(first.Stops) > 0 {
			// The same plan gives the same bytes.
			d.SetCreationDate(first.Stops[0].Start)
			d.SetModificationDate(first.Stops[0].Start)
		}
		for _, s := range sheets {
			newRoutePDF(d, s, o.Units).draw()
		}
	})
}

func newRoutePDF(d *typeset.Document, s routeSheet, units string) routePDF {
	width, height := d.GetPageSize()
	p := routePDF{Document: d, routeSheet: s, units: units, right: width - margin, bottom: height - margin - 4}
	p.actual = p.right - 18
	p.station = p.actual
	if s.Kind == plan.KindRebalance {
		p.station -= 19
	}
	p.onBoard = p.station - 20
	p.do = p.onBoard - 36
	return p
}

// dropAboveBMP drops the letters that fpdf cannot encode.
func dropAboveBMP(r rune) rune {
	if r > 0xFFFF {
		return -1
	}
	return r
}

func (p routePDF) draw() {
	p.AddPage()
	top := p.drawTitleBlock()
	var rows []row
	for _, s := range p.Steps {
		rows = append(rows, p.stopRow(s))
		for _, g := range s.Goods {
			rows = append(rows, p.goodsRow(s, g))
		}
	}
	pages := paginate(append(rows, p.signatureRow()), p.bottom-top-headerHeight, p.bottom-tableTop-headerHeight)
	for i, page := range pages {
		if i > 0 {
			p.AddPage()
			p.Left(margin, margin+4, boldPrint, p.Fit(boldPrint, p.Vehicle, 110))
			p.Right(p.right, margin+4, bodyPrint, p.Day)
			top = tableTop
		}
		p.drawHeader(top)
		top += headerHeight
		for _, r := range page {
			r.draw(top)
			top += r.height
		}
		p.Left(margin, p.bottom+6, smallPrint, p.Fit(smallPrint, p.Source(), 150))
		p.Right(p.right, p.bottom+6, smallPrint, fmt.Sprintf("Page %d of %d", i+1, len(pages)))
	}
}

// paginate distributes rows over a first page and later pages with the given room.
func paginate(rows []row, first, later float64) [][]row {
	pages, room := [][]row{nil}, first
	for _, r := range rows {
		if r.height+r.keepBelow > room {
			pages, room = append(pages, nil), later
		}
		pages[len(pages)-1] = append(pages[len(pages)-1], r)
		room -= r.height
	}
	return pages
}

// drawTitleBlock draws the title, the sketch and the first warnings, and returns where they end.
func (p routePDF) drawTitleBlock() float64 {
	const shownWarnings = 3
	title := typeset.Style{Size: 22, Bold: true}
	p.Left(margin, margin+7, title, p.Fit(title, p.Vehicle, 115))
	p.Right(p.right, margin+7, boldPrint, p.Day)
	p.Left(margin, margin+13.5, bodyPrint, p.Totals)
	p.Right(p.right, margin+13.5, bodyPrint, fmt.Sprintf("Capacity %d", p.Capacity))
	// More stops need more room for their numbers.
	y, sketchHeight := margin+17, min(55+1.5*float64(len(p.Steps)), 135)
	drawSketch(p.Document, p.routeSheet, box{margin, y, p.right - margin, sketchHeight}, p.units)
	y += sketchHeight + 1
	if p.Change != "" {
		y = p.lines(margin, y+lineHeight, lineHeight, boldPrint, p.Wrap(boldPrint, p.Change, p.right-margin, 4))
	}
	for i, warning := range p.Warnings[:min(len(p.Warnings), shownWarnings+1)] {
		if i == shownWarnings && len(p.Warnings) > shownWarnings+1 {
			warning = fmt.Sprintf("and %d more, on the review page.", len(p.Warnings)-shownWarnings)
		}
		for _, line := range p.Wrap(smallPrint, "Warning: "+warning, p.right-margin, 2) {
			y += smallHeight
			p.Left(margin, y, smallPrint, line)
		}
	}
	return y + 2.5
}

func (p routePDF) drawHeader(top float64) {
	style, y := typeset.Style{Size: 8, Bold: true}, top+4.4
	p.SetFillColor(228, 228, 228)
	p.Rect(margin, top, p.right-margin, headerHeight, "F")
	p.Right(margin+13, y, style, "Stop")
	p.Left(margin+16, y, style, "Time")
	p.Left(placeColumn, y, style, "Place")
	p.Left(p.do, y, style, "Do")
	p.Left(p.onBoard, y, style, "On board")
	if p.Kind == plan.KindRebalance {
		p.Left(p.station, y, style, "Station")
	}
	p.Left(p.actual, y, style, "Actual")
}

func (p routePDF) stopRow(s step) row {
	width := p.do - placeColumn - 2
	names, notes := p.Wrap(bodyPrint, s.Place, width, 3), p.Wrap(smallPrint, s.Notes(), width, 8)
	placeHeight := lineHeight*float64(len(names)) + smallHeight*float64(len(notes))
	var orders []phrase.Order // a line for each
	for _, order := range s.Orders {
		orders = append(orders, order)
		if order.Mix != "" {
			orders = append(orders, phrase.Order{Text: order.Mix})
		}
	}
	r := row{height: 2.4 + max(placeHeight, lineHeight*float64(len(orders)), 7)}
	if len(s.Goods) > 0 {
		r.keepBelow = 11
	}
	r.draw = func(top float64) {
		if s.Kind == plan.BreakStop {
			p.SetFillColor(242, 242, 242)
			p.Rect(margin, top, p.right-margin, r.height, "F")
		}
		p.rule(margin, p.right, top)
		p.blank(box{margin + 1, top + 1.7, 3.8, 3.8})
		y := top + 4.8
		p.Right(margin+13, y, bodyPrint, strconv.Itoa(s.Seq))
		p.Left(margin+16, y, boldPrint, s.Time)
		p.lines(placeColumn, p.lines(placeColumn, y, lineHeight, bodyPrint, names)-0.7, smallHeight, smallPrint, notes)
		for i, order := range orders {
			style := boldPrint
			if order.Kind == "" {
				style = typeset.Style{Size: 9}
			}
			p.Left(p.do, y+lineHeight*float64(i), style, order.Text)
		}
		p.Left(p.onBoard, y, bodyPrint, strconv.FormatInt(int64(s.Load), 10))
		if s.Electric != nil && s.Electric.Load > 0 {
			p.Left(p.onBoard, y+smallHeight, smallPrint, phrase.Mix(0, s.Electric.Load))
		}
		if s.Level != nil {
			p.Left(p.station, y, bodyPrint, fmt.Sprintf("%d → %d", s.Level.Find, s.Level.Leave))
		}
		if len(s.Goods) == 0 && s.Pickup+s.Dropoff+s.BrokenPickup+s.BrokenDropoff > 0 {
			p.blank(box{p.actual, top + 1.2, p.right - p.actual, 7})
		}
	}
	return r
}

func (p routePDF) goodsRow(s step, g goods) row {
	style := typeset.Style{Size: 9}
	width := p.do - placeColumn - 2
	lines := p.Wrap(style, joinParts(g.Item, g.Request, g.Notes), width, 5)
	return row{height: 4 + lineHeight*float64(max(len(lines), 1)), draw: func(top float64) {
		y := top + 3
		if top == tableTop+headerHeight {
			// The stop began on the page before.
			p.Right(margin+13, y, style, fmt.Sprintf("(%d)", s.Seq))
		}
		p.Left(placeColumn, p.lines(placeColumn, y, lineHeight, style, lines)-0.9, smallPrint,
			p.Fit(smallPrint, g.Direction, width))
		p.Left(p.do, y, style, g.Order())
		p.blank(box{p.actual, top + 0.3, p.right - p.actual, 6.5})
	}}
}

func (p routePDF) signatureRow() row {
	return row{height: 17, draw: func(top float64) {
		p.rule(margin, p.right, top)
		labels := []string{"Driver", "Odometer at start", "Odometer at finish", "Signature"}
		width := (p.right - margin + 5) / float64(len(labels))
		for i, label := range labels {
			x := margin + width*float64(i)
			p.rule(x, x+width-5, top+13)
			p.Left(x, top+16.3, smallPrint, label)
		}
	}}
}

// lines writes lines from the baseline y down, and returns the next baseline.
func (p routePDF) lines(x, y, height float64, style typeset.Style, lines []string) float64 {
	for _, line := range lines {
		p.Left(x, y, style, line)
		y += height
	}
	return y
}

func (p routePDF) rule(from, to, y float64) {
	p.SetDrawColor(150, 150, 150)
	p.SetLineWidth(0.15)
	p.Line(from, y, to, y)
}

// blank draws a box for the driver to write in.
func (p routePDF) blank(b box) {
	p.SetDrawColor(90, 90, 90)
	p.SetLineWidth(0.2)
	p.Rect(b.X, b.Y, b.W, b.H, "D")
}

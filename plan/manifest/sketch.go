package manifest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/internal/typeset"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// sketchInset keeps a route clear of its frame, in millimetres.
const sketchInset = 8

// panel is a frame on the page that shows some of a route's steps.
type panel struct {
	frame   box
	steps   []step
	extent  box
	caption string
}

func newPanel(frame box, steps []step, m projection, also ...point) panel {
	for _, s := range steps {
		also = append(also, m.at(s.Position))
	}
	return panel{frame: frame, steps: steps, extent: boundingBox(also)}
}

// scale is the millimetres in one unit of the map.
func (p panel) scale() float64 {
	return min((p.frame.W-2*sketchInset)/p.extent.W, (p.frame.H-2*sketchInset)/p.extent.H)
}

func (p panel) onPage(at point) point {
	return point{
		p.frame.X + p.frame.W/2 + (at.X-p.extent.X-p.extent.W/2)*p.scale(),
		p.frame.Y + p.frame.H/2 + (at.Y-p.extent.Y-p.extent.H/2)*p.scale(),
	}
}

// panels shows a route whole, or a long one in two halves side by side if that makes it much larger.
func panels(s routeSheet, frame box, m projection) []panel {
	const gutter, longRoute, worthwhile = 3, 20, 1.4
	best := []panel{newPanel(frame, s.Steps, m, m.all(routeLine(s.Route))...)}
	if len(s.Steps) < longRoute {
		return best
	}
	width, visits := (frame.W-gutter)/2, s.Steps[1:len(s.Steps)-1]
	toBeat := worthwhile * best[0].scale()
	for cut := len(visits) / 5; cut < len(visits)*4/5; cut++ {
		left := newPanel(box{frame.X, frame.Y, width, frame.H}, visits[:cut], m)
		right := newPanel(box{frame.X + width + gutter, frame.Y, width, frame.H}, visits[cut:], m)
		if scale := min(left.scale(), right.scale()); scale > toBeat {
			left.caption, right.caption = fmt.Sprintf("Stops 1–%d", cut), fmt.Sprintf("Stops %d–%d", cut+1, len(visits))
			best, toBeat = []panel{left, right}, scale
		}
	}
	return best
}

// drawSketch draws a route, north up, in a frame on the page. It is made for a black-and-white printer.
func drawSketch(d *typeset.Document, s routeSheet, frame box, units string) {
	if len(s.Stops) == 0 {
		return
	}
	m := projectionAt(s.Stops[0].Position)
	line := m.all(routeLine(s.Route))
	d.SetLineCapStyle("round")
	for _, p := range panels(s, frame, m) {
		d.SetDrawColor(150, 150, 150)
		d.SetLineWidth(0.2)
		d.ClipRect(p.frame.X, p.frame.Y, p.frame.W, p.frame.H, true)
		d.SetLineWidth(0.35)
		if s.basemap != nil {
			s.basemap.print(d, p, m)
			d.SetDrawColor(70, 70, 70)
			d.SetLineWidth(0.35)
		}
		p.drawLine(d, p.linePart(line, s, m), len(s.Path) > 1)
		d.ClipEnd()
		p.drawMarkers(d, s, m)
		drawScale(d, p.frame, m.metres/p.scale(), units)
		d.Left(p.frame.X+3, p.frame.Y+4.5, smallPrint, p.caption)
	}
	d.Right(frame.X+frame.W-3, frame.Y+frame.H-2.5, smallPrint, "● pick up    ○ drop off    ↑ north")
	if s.basemap.owesCredit() {
		d.Right(frame.X+frame.W-3, frame.Y+4.5, smallPrint, mapCredit)
	}
}

// linePart returns the part of the route's line that belongs to the panel, with the legs into and out of it.
func (p panel) linePart(line []point, s routeSheet, m projection) []point {
	first, last := p.steps[0].Seq-1, p.steps[len(p.steps)-1].Seq+1
	if len(s.Path) > 1 || first < 0 {
		// A line along the roads does not say where its stops are.
		return line
	}
	return m.all(stopPositions(plan.Route{Stops: s.Stops[first : last+1]}))
}

func (p panel) drawMarkers(d *typeset.Document, s routeSheet, m projection) {
	steps := slices.Clone(p.steps)
	for _, depot := range []step{s.Steps[0], s.Steps[len(s.Steps)-1]} {
		if at := m.at(depot.Position); p.extent.overlaps(box{at.X, at.Y, 0, 0}) {
			steps = append(steps, depot)
		}
	}
	markers := stopMarkers(steps)
	taken := make([]box, len(markers))
	d.SetDrawColor(0, 0, 0)
	d.SetLineWidth(0.25)
	for i, h := range markers {
		at := p.onPage(m.at(h.Position))
		drawMarker(d, h, at)
		taken[i] = box{at.X - 1, at.Y - 1, 2, 2}
	}
	style := typeset.Style{Size: 7.5, Bold: true}
	d.SetFillColor(255, 255, 255)
	for _, h := range markers {
		label := h.Numbers()
		if h.Depot {
			label = strings.TrimSpace("Depot " + label)
		}
		if spot, ok := freeSpot(p.onPage(m.at(h.Position)), d.Width(style, label)+0.8, 2.5, taken); ok {
			taken = append(taken, spot)
			d.Rect(spot.X+0.2, spot.Y, spot.W-0.4, spot.H, "F")
			d.Left(spot.X+0.4, spot.Y+2.2, style, label)
		}
	}
}

// drawLine puts an arrowhead on each straight leg that is long enough, and at intervals along roads.
func (p panel) drawLine(d *typeset.Document, line []point, alongRoads bool) {
	const longLeg, interval, shortest = 8, 18, 1.5 // millimetres
	var sinceArrow float64
	for i := 1; i < len(line); i++ {
		from, to := p.onPage(line[i-1]), p.onPage(line[i])
		d.Line(from.X, from.Y, to.X, to.Y)
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		sinceArrow += length
		if length >= longLeg || alongRoads && sinceArrow >= interval && length >= shortest {
			drawArrowhead(d, from, to)
			sinceArrow = 0
		}
	}
}

func drawArrowhead(d *typeset.Document, from, to point) {
	length := math.Hypot(to.X-from.X, to.Y-from.Y)
	dx, dy := (to.X-from.X)/length, (to.Y-from.Y)/length
	x, y := (from.X+to.X)/2, (from.Y+to.Y)/2
	d.Line(x, y, x-1.4*dx+0.7*dy, y-1.4*dy-0.7*dx)
	d.Line(x, y, x-1.4*dx-0.7*dy, y-1.4*dy+0.7*dx)
}

// drawMarker marks a depot with a square, a pickup with a black dot and a dropoff with a white one.
func drawMarker(d *typeset.Document, h stopMarker, at point) {
	d.SetFillColor(0, 0, 0)
	if h.Depot {
		d.Rect(at.X-1.3, at.Y-1.3, 2.6, 2.6, "F")
		return
	}
	if !slices.ContainsFunc(h.Steps, func(s step) bool { return s.Pickup+s.BrokenPickup > 0 }) {
		d.SetFillColor(255, 255, 255)
	}
	d.Circle(at.X, at.Y, 0.85, "FD")
}

// freeSpot finds room for a label beside at.
// In a crowd there may be none, and no number is better than an illegible one.
func freeSpot(at point, w, h float64, taken []box) (spot box, ok bool) {
	for _, gap := range []float64{1.3, 2} {
		for _, side := range []point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -0.6}, {-1, -0.6}, {1, 0.6}, {-1, 0.6}} {
			spot = box{at.X + side.X*(gap+w/2) - w/2, at.Y + side.Y*(gap+h/2) - h/2, w, h}
			if !slices.ContainsFunc(taken, spot.overlaps) {
				return spot, true
			}
		}
	}
	return box{}, false
}

// drawScale draws a bar of a round length.
func drawScale(d *typeset.Document, frame box, metresPerMM float64, units string) {
	const longestBar = 25
	perMetre, symbol := phrase.Length(1, units)
	perMM := metresPerMM * perMetre
	length := math.Pow(10, math.Floor(math.Log10(longestBar*perMM)))
	for _, factor := range []float64{5, 2} {
		if length*factor <= longestBar*perMM {
			length *= factor
			break
		}
	}
	x, y := frame.X+3, frame.Y+frame.H-2.5
	d.Line(x, y-0.8, x+length/perMM, y-0.8)
	d.Left(x+length/perMM+1.5, y, smallPrint, strconv.FormatFloat(length, 'f', -1, 32)+" "+symbol)
}

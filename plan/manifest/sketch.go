package manifest

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/nighthaul/nighthaul/plan/manifest/internal/typeset"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// drawSketch draws a route, north up, in a frame on the page. It is made for a black-and-white printer.
func drawSketch(d *typeset.Document, s sheet, frame box, units string) {
	const inset = 8
	d.SetDrawColor(170, 170, 170)
	d.SetLineWidth(0.2)
	d.Rect(frame.X, frame.Y, frame.W, frame.H, "D")
	if len(s.Stops) == 0 {
		return
	}
	m := projectionAt(s.Stops[0].Position)
	line := m.all(course(s.Route))
	extent := around(append(m.all(stopPositions(s.Route)), line...))
	scale := min((frame.W-2*inset)/extent.W, (frame.H-2*inset)/extent.H)
	onPage := func(p point) point {
		return point{
			frame.X + frame.W/2 + (p.X-extent.X-extent.W/2)*scale,
			frame.Y + frame.H/2 + (p.Y-extent.Y-extent.H/2)*scale,
		}
	}
	d.SetDrawColor(150, 150, 150)
	d.SetFillColor(150, 150, 150)
	d.SetLineWidth(0.35)
	d.SetLineCapStyle("round")
	for i := 1; i < len(line); i++ {
		drawLeg(d, onPage(line[i-1]), onPage(line[i]))
	}

	halts := s.halts()
	taken := make([]box, len(halts))
	d.SetDrawColor(0, 0, 0)
	d.SetLineWidth(0.25)
	for i, h := range halts {
		at := onPage(m.at(h.Position))
		drawHalt(d, h, at)
		taken[i] = box{at.X - 1, at.Y - 1, 2, 2}
	}
	style := typeset.Style{Size: 7.5, Bold: true}
	for _, h := range halts {
		label := cmp.Or(h.Numbers(), "Depot")
		spot := freeSpot(onPage(m.at(h.Position)), d.Width(style, label)+0.4, 2.5, taken)
		taken = append(taken, spot)
		d.Left(spot.X+0.2, spot.Y+2.2, style, label)
	}
	drawScale(d, frame, m.metres/scale, units)
}

// drawLeg draws a line, with an arrowhead if it is long enough to carry one.
func drawLeg(d *typeset.Document, from, to point) {
	d.Line(from.X, from.Y, to.X, to.Y)
	length := math.Hypot(to.X-from.X, to.Y-from.Y)
	if length < 8 {
		return
	}
	dx, dy := (to.X-from.X)/length, (to.Y-from.Y)/length
	x, y := (from.X+to.X)/2, (from.Y+to.Y)/2
	d.Line(x, y, x-1.4*dx+0.7*dy, y-1.4*dy-0.7*dx)
	d.Line(x, y, x-1.4*dx-0.7*dy, y-1.4*dy+0.7*dx)
}

// drawHalt marks a depot with a square, a pickup with a black dot and a dropoff with a white one.
func drawHalt(d *typeset.Document, h halt, at point) {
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

// freeSpot returns the place for a label beside at that covers the least of what is taken.
func freeSpot(at point, w, h float64, taken []box) box {
	var best box
	fewest := math.MaxInt
	for _, gap := range []float64{1.1, 2.2} {
		for _, side := range []point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {0.8, -0.8}, {-0.8, -0.8}, {0.8, 0.8}, {-0.8, 0.8}} {
			spot := box{at.X + side.X*(gap+w/2) - w/2, at.Y + side.Y*(gap+h/2) - h/2, w, h}
			covered := 0
			for _, other := range taken {
				if spot.overlaps(other) {
					covered++
				}
			}
			if covered < fewest {
				best, fewest = spot, covered
			}
		}
	}
	return best
}

// drawScale draws a bar of a round length, and the key.
func drawScale(d *typeset.Document, frame box, metresPerMM float64, units string) {
	const longestBar = 30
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
	d.Right(frame.X+frame.W-3, y, smallPrint, "● pick up    ○ drop off    ↑ north")
}

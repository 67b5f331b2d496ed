package manifest

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/internal/typeset"
)

// mapCredit goes wherever a map's streets, or routes along them, are shown.
const (
	mapOwners = "OpenStreetMap contributors"
	mapCredit = "© " + mapOwners
)

// The most points of streets and water on the review page, and in one frame of a PDF.
const (
	pagePoints  = 60_000
	framePoints = 8_000
)

// basemap holds a plan's shapes by kind, in Web Mercator. It is nil for a plan that was made without a map.
type basemap struct {
	outlines [plan.MainRoad + 1][]outline
	madeUp   bool
}

func (b *basemap) owesCredit() bool { return b != nil && !b.madeUp }

type outline struct {
	points orb.LineString
	extent box
}

func newBasemap(m *plan.Map) *basemap {
	if m == nil {
		return nil
	}
	b := &basemap{madeUp: m.MadeUp}
	for _, shape := range m.Shapes {
		if int(shape.Kind) >= len(b.outlines) || len(shape.Points) < 2 {
			continue
		}
		line := make(orb.LineString, len(shape.Points))
		for i, p := range shape.Points {
			at := mercator(p)
			line[i] = orb.Point{at.X, at.Y}
		}
		e := line.Bound()
		extent := box{e.Min[0], e.Min[1], e.Max[0] - e.Min[0], e.Max[1] - e.Min[1]}
		b.outlines[shape.Kind] = append(b.outlines[shape.Kind], outline{line, extent})
	}
	return b
}

// layer is the lines of one kind, in a drawing's own units.
type layer struct {
	kind  plan.ShapeKind
	lines [][]point
}

// thin returns the layers in drawing order, straightened by tolerance, with at most budget points in all.
// Each is given for the first of the views in which it fits, and the least important are left out first.
func (b *basemap) thin(m projection, tolerance float64, budget int, views ...box) (layers []layer) {
	for _, kind := range []plan.ShapeKind{
		plan.Water, plan.Island, plan.Shore, plan.River, plan.MainRoad, plan.ThroughRoad, plan.Street,
	} {
		for _, view := range views {
			view.X, view.Y = view.X+m.origin.X, view.Y+m.origin.Y
			lines, points := b.within(kind, view, m, tolerance, budget)
			// Water is never left out, and leaves room for the streets.
			for coarser := 2 * tolerance; kind <= plan.River && points > budget/4; coarser *= 2 {
				lines, points = b.within(kind, view, m, coarser, budget)
			}
			if points <= budget {
				layers, budget = append(layers, layer{kind, lines}), budget-points
				break
			}
		}
	}
	layers = slices.DeleteFunc(layers, func(l layer) bool { return len(l.lines) == 0 })
	slices.SortFunc(layers, func(a, b layer) int { return int(a.kind) - int(b.kind) })
	return layers
}

// within stops once it has more than budget points.
func (b *basemap) within(
	kind plan.ShapeKind, view box, m projection, tolerance float64, budget int,
) (lines [][]point, points int) {
	for _, o := range b.outlines[kind] {
		if !o.extent.overlaps(view) || kind <= plan.River && o.extent.W+o.extent.H < 6*tolerance {
			continue
		}
		straight := o.points
		if len(straight) > 2 {
			straight = simplify.DouglasPeucker(tolerance).LineString(straight.Clone())
		}
		line := make([]point, len(straight))
		for i, p := range straight {
			line[i] = point{p[0] - m.origin.X, p[1] - m.origin.Y}
		}
		lines, points = append(lines, line), points+len(line)
		if points > budget {
			break
		}
	}
	return lines, points
}

// mapLayer is a layer as one SVG path.
type mapLayer struct{ Class, Path string }

var layerClasses = [...]string{
	plan.Water: "water", plan.Island: "island", plan.Shore: "shore", plan.River: "river",
	plan.Street: "street", plan.ThroughRoad: "through-road", plan.MainRoad: "main-road",
}

// pageLayers gives up the streets around the plan's box before those within it.
func (b *basemap) pageLayers(m projection, shown box) (layers []mapLayer) {
	everywhere := box{-worldSize, -worldSize, 2 * worldSize, 2 * worldSize}
	for _, l := range b.thin(m, max(2, (shown.W+shown.H)/8000), pagePoints, everywhere, shown) {
		var path []byte
		var pen point
		for _, line := range l.lines {
			for i, p := range line {
				p = point{math.Round(p.X), math.Round(p.Y)}
				separator := byte(' ') // after a move, further pairs draw lines
				if i == 0 {
					separator = 'm'
				}
				path = append(strconv.AppendInt(append(path, separator), int64(p.X-pen.X), 10), ' ')
				path, pen = strconv.AppendInt(path, int64(p.Y-pen.Y), 10), p
			}
		}
		layers = append(layers, mapLayer{layerClasses[l.kind], string(path)})
	}
	return layers
}

// printStyles are light greys, so that the route stands out from a black-and-white printer. An area has no width.
var printStyles = [...]struct {
	grey  int
	width float64
}{
	plan.Water: {228, 0}, plan.Island: {255, 0}, plan.Shore: {215, 0.3}, plan.River: {228, 0.7},
	plan.Street: {205, 0.12}, plan.ThroughRoad: {195, 0.22}, plan.MainRoad: {185, 0.35},
}

// print draws what lies within a panel's frame.
func (b *basemap) print(d *typeset.Document, p panel, m projection) {
	const tolerance = 0.15 // millimetres
	scale := p.scale()
	w, h := p.frame.W/scale, p.frame.H/scale
	view := box{p.extent.X + (p.extent.W-w)/2, p.extent.Y + (p.extent.H-h)/2, w, h}
	_, pageHeight := d.GetPageSize()
	perMM := d.GetConversionRatio()
	for _, l := range b.thin(m, tolerance/scale, framePoints, view) {
		style := printStyles[l.kind]
		d.SetDrawColor(style.grey, style.grey, style.grey)
		d.SetFillColor(style.grey, style.grey, style.grey)
		d.SetLineWidth(style.width)
		// One path for the layer is far smaller and quicker than a call for each line.
		var path []byte
		for _, line := range l.lines {
			operator := 'm'
			for _, at := range line {
				at = p.onPage(at)
				path, operator = fmt.Appendf(path, "%.1f %.1f %c\n", at.X*perMM, (pageHeight-at.Y)*perMM, operator), 'l'
			}
			if style.width == 0 {
				path = append(path, "f\n"...)
			}
		}
		if style.width > 0 {
			path = append(path, 'S')
		}
		d.RawWriteStr(string(path))
	}
}

package graph

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
)

const (
	// MaxSnap is the metres from the nearest road beyond which a place is off the map.
	MaxSnap = 1000
	// noStoppingMetres is how much nearer a motorway, a private road or one on another level must be to be chosen.
	noStoppingMetres = 25
	// atJunction is the metres within which a spot counts as being at the junction itself.
	atJunction = 2
	// smallComponent is the vertices below which a component is a yard or a mapping error, and not a town.
	smallComponent = 1000
)

// Spot is the point on a road that stands for a place.
type Spot struct {
	At extract.Point
	// Metres is the distance from the place.
	Metres float64
	// OffMap is set if there is no such point. Apart says that there is a road near, but not a connected one.
	OffMap, Apart bool

	segment int32
	// share is how far along the segment it is. At exactly 0 or 1, the spot is the junction.
	share float64
}

// grid lists the segments that pass through each of its cells.
type grid struct {
	*Graph
	origin        extract.Point
	cell          float64 // units of latitude or of longitude
	rows, columns int
	first         []int32
	segments      []int32
}

func (g *Graph) newGrid() *grid {
	box := extract.Bounds(g.Points)
	height, width := float64(box.Max.Lat)-float64(box.Min.Lat), float64(box.Max.Lon)-float64(box.Min.Lon)
	var extent float64
	for _, s := range g.Segments {
		extent += float64(s.Length) / PerMetre / extract.MetresPerUnit
	}
	// Neither the cells nor their entries are many more than the points.
	const least = 0.002 * extract.PerDegree
	points := float64(len(g.Points) + 1)
	x := &grid{Graph: g, origin: box.Min, cell: max(least, math.Sqrt(height*width/points), extent/points)}
	x.rows, x.columns = int(height/x.cell)+1, int(width/x.cell)+1
	x.first, x.segments = groups(x.rows*x.columns, func(add func(cell, segment int32)) {
		for segment := range int32(len(g.Segments)) {
			x.trace(segment, add)
		}
	})
	return x
}

// trace adds the cells of points along a segment, which are at most one cell apart.
func (x *grid) trace(segment int32, add func(cell, segment int32)) {
	points, last := x.points(segment), -1
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		steps := 1 + int(max(math.Abs(float64(b.Lat)-float64(a.Lat)), math.Abs(float64(b.Lon)-float64(a.Lon)))/x.cell)
		for step := range steps + 1 {
			row, column := x.locate(a.Towards(b, float64(step)/float64(steps)))
			if cell := int(row)*x.columns + int(column); cell != last {
				add(int32(cell), segment)
				last = cell
			}
		}
	}
}

func (x *grid) locate(p extract.Point) (row, column float64) {
	return (float64(p.Lat) - float64(x.origin.Lat)) / x.cell, (float64(p.Lon) - float64(x.origin.Lon)) / x.cell
}

// nearest returns the best spot within MaxSnap on a segment whose component is accepted.
func (x *grid) nearest(p extract.Point, accept func(component int32) bool) Spot {
	row, column := x.locate(p)
	best, bestScore := Spot{OffMap: true}, math.Inf(1)
	for _, radius := range []float64{100, MaxSnap} {
		north := radius / extract.MetresPerUnit / x.cell
		east := north / max(p.EastScale(), 0.01)
		for r := max(int(row-north-0.5), 0); r <= min(int(row+north+0.5), x.rows-1); r++ {
			for c := max(int(column-east-0.5), 0); c <= min(int(column+east+0.5), x.columns-1); c++ {
				for _, segment := range x.segments[x.first[r*x.columns+c]:x.first[r*x.columns+c+1]] {
					spot := x.project(p, segment)
					score := spot.Metres
					if x.Segments[segment].NoStopping {
						score += noStoppingMetres
					}
					better := score < bestScore || score == bestScore && segment < best.segment
					if better && spot.Metres <= MaxSnap && accept(x.componentOf(segment)) {
						best, bestScore = spot, score
					}
				}
			}
		}
		if bestScore <= radius {
			break
		}
	}
	return best
}

// project returns the point of a segment that is nearest to p.
func (g *Graph) project(p extract.Point, segment int32) Spot {
	points, scale := g.points(segment), p.EastScale()
	flat := func(q extract.Point) (x, y float64) {
		return (float64(q.Lon) - float64(p.Lon)) * scale * extract.MetresPerUnit,
			(float64(q.Lat) - float64(p.Lat)) * extract.MetresPerUnit
	}
	spot := Spot{Metres: math.Inf(1), segment: segment}
	var along, total float64
	for i := 1; i < len(points); i++ {
		x, y := flat(points[i-1])
		toX, toY := flat(points[i])
		dx, dy := toX-x, toY-y
		length := math.Sqrt(dx*dx + dy*dy)
		share := min(max(-(x*dx+y*dy)/max(length*length, 1e-9), 0), 1)
		if metres := math.Hypot(x+share*dx, y+share*dy); metres < spot.Metres {
			spot.At, spot.Metres, along = points[i-1].Towards(points[i], share), metres, total+share*length
		}
		total += length
	}
	switch {
	case along <= min(atJunction, total/2):
		spot.At, spot.share = points[0], 0
	case total-along <= atJunction:
		spot.At, spot.share = points[len(points)-1], 1
	default:
		spot.share = along / total
	}
	return spot
}

// Snap puts each place on the nearest road of one strongly connected component:
// of those that are not small, the one that is nearest to most places.
func (g *Graph) Snap(places []extract.Point) []Spot {
	x := g.newGrid()
	sizes, votes := make([]int32, g.Vertices()+1), make([]int32, g.Vertices()+1)
	for _, c := range g.Component {
		sizes[c]++
	}
	least := min(smallComponent, slices.Max(sizes)/2+1)
	spots := make([]Spot, len(places))
	for i, p := range places {
		spots[i] = x.nearest(p, func(c int32) bool { return c >= 0 && sizes[c] >= least })
		if spots[i].OffMap { // a small component may be all that there is where the places are
			spots[i] = x.nearest(p, func(c int32) bool { return c >= 0 })
		}
		if !spots[i].OffMap {
			votes[g.componentOf(spots[i].segment)]++
		}
	}
	var main int32
	for c := range int32(len(votes)) {
		if votes[c] > votes[main] || votes[c] == votes[main] && sizes[c] > sizes[main] {
			main = c
		}
	}
	for i, p := range places {
		if !spots[i].OffMap && g.componentOf(spots[i].segment) != main {
			large := sizes[g.componentOf(spots[i].segment)] >= least
			spots[i] = x.nearest(p, func(c int32) bool { return c == main })
			spots[i].Apart = large || spots[i].OffMap
		}
	}
	return spots
}

package area

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/profile"
)

// Drawing is the streets and water of an area. A shore is a coastline, with the sea on its right.
type Drawing struct {
	Shapes []Shape
	Points []extract.Point
}

// Shape has the points from First up to End.
type Shape struct {
	Kind       plan.ShapeKind
	First, End int32
	// Inland marks a shore that is part of a lake's outline, and has water on either side.
	Inland bool
}

func (r *reader) draw(kind plan.ShapeKind, nodes []int32, inland bool) {
	d := &r.Drawing
	first := int32(len(d.Points))
	for _, node := range nodes {
		d.Points = append(d.Points, r.Nodes[node].At)
	}
	d.Shapes = append(d.Shapes, Shape{kind, first, int32(len(d.Points)), inland})
}

func isWater(tags extract.Tags) bool {
	return tags.Get("natural") == "water" || tags.Get("waterway") == "riverbank" || tags.Get("landuse") == "reservoir"
}

// drawWay draws the way whose nodes are r.indexes.
func (r *reader) drawWay(id int64, tags extract.Tags) {
	lines := func(kind plan.ShapeKind) {
		for _, stretch := range stretches(r.indexes) {
			r.draw(kind, stretch, false)
		}
	}
	switch rank, waterway := profile.RankOf(tags), tags.Get("waterway"); {
	case rank >= profile.Secondary:
		lines(plan.MainRoad)
	case rank == profile.Tertiary:
		lines(plan.ThroughRoad)
	case rank == profile.Local, tags.Get("highway") == "living_street", tags.Get("highway") == "pedestrian" && rank > 0:
		lines(plan.Street)
	case rank > 0:
	case (waterway == "river" || waterway == "canal") && tags.Get("tunnel") == "":
		lines(plan.River)
	case tags.Get("natural") == "coastline":
		r.coast = append(r.coast, stretches(r.indexes)...)
	default:
		inside := slices.DeleteFunc(slices.Clone(r.indexes), func(i int32) bool { return i < 0 })
		r.outlines[id] = inside
		if isWater(tags) && len(inside) > 3 && r.indexes[0] == r.indexes[len(r.indexes)-1] {
			r.draw(plan.Water, inside, false)
		}
	}
}

// drawLake draws a multipolygon, and returns the number of its points. An outline that is not whole is only a shore.
func (r *reader) drawLake(members []extract.Member) (points int) {
	for _, kind := range []plan.ShapeKind{plan.Water, plan.Island} {
		var parts [][]int32
		seen := map[int64]bool{}
		for _, m := range members {
			outline := r.outlines[m.ID]
			if m.IsWay && len(outline) > 1 && (m.Role == "inner") == (kind == plan.Island) && !seen[m.ID] {
				parts, seen[m.ID] = append(parts, outline), true
			}
		}
		for _, line := range join(parts, true) {
			points += len(line)
			if line[0] == line[len(line)-1] {
				r.draw(kind, line, false)
			} else {
				r.draw(plan.Shore, line, true)
			}
		}
	}
	return points
}

// join links lines end to end. If reversible, a line may be turned round to fit.
func join(parts [][]int32, reversible bool) (lines [][]int32) {
	at := map[int32][]int{} // the parts with an end at a node
	for i, part := range parts {
		at[part[0]], at[part[len(part)-1]] = append(at[part[0]], i), append(at[part[len(part)-1]], i)
	}
	used := make([]bool, len(parts))
	// extend adds to the end of a line, which runs against its parts if backwards.
	extend := func(line []int32, backwards bool) []int32 {
		for end := line[len(line)-1]; end != line[0] && len(at[end]) > 0; end = line[len(line)-1] {
			i := at[end][0]
			at[end] = at[end][1:]
			if against := parts[i][0] != end; !used[i] && (reversible || against == backwards) {
				used[i] = true
				line = append(line[:len(line)-1], parts[i]...)
				if against {
					slices.Reverse(line[len(line)-len(parts[i]):])
				}
			}
		}
		return line
	}
	for i, part := range parts {
		if !used[i] {
			used[i] = true
			line := extend(slices.Clone(part), false)
			slices.Reverse(line)
			line = extend(line, true)
			slices.Reverse(line)
			lines = append(lines, line)
		}
	}
	return lines
}

package graph

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/area"
)

// wayEdges is the edges of a way, in both directions, from first up to end.
type wayEdges struct{ first, end edge }

type restrictionReader struct {
	*builder
	ways      map[int64]wayEdges
	forbidden [][]edge
}

// forbiddenDrives turns the restrictions into sequences of edges that may not be driven.
// A restriction whose members are missing, closed or not joined is left out.
func (b *builder) forbiddenDrives() [][]edge {
	r := restrictionReader{builder: b, ways: map[int64]wayEdges{}}
	for _, restriction := range b.area.Restrictions {
		for _, id := range slices.Concat(restriction.From, restriction.ViaWays, restriction.To) {
			r.ways[id] = wayEdges{}
		}
	}
	for w, way := range b.area.Ways {
		if edges, named := r.ways[way.ID]; named {
			if edges.end != edge(2*b.firstSegment[w]) { // else the box cut the way, and this is more of it
				edges.first = edge(2 * b.firstSegment[w])
			}
			r.ways[way.ID] = wayEdges{edges.first, edge(2 * b.firstSegment[w+1])}
		}
	}
	for _, restriction := range b.area.Restrictions {
		for _, id := range restriction.From {
			for e := r.ways[id].first; e < r.ways[id].end; e++ {
				if drive := r.approach(e, restriction); drive != nil {
					r.forbid(drive, restriction)
				}
			}
		}
	}
	return r.forbidden
}

// approach returns from and the via edges after it, or nil if from does not lead into the restriction.
func (r *restrictionReader) approach(from edge, restriction area.Restriction) []edge {
	if !r.open(from) || len(restriction.ViaWays) == 0 && r.head(from) != r.junctionOf[restriction.ViaNode]-1 {
		return nil
	}
	drive := []edge{from}
	for left := slices.Clone(restriction.ViaWays); len(left) > 0; { // the members may be in any order
		at := r.head(drive[len(drive)-1])
		i := slices.IndexFunc(left, func(id int64) bool {
			way := r.ways[id]
			return way.end > 0 && (r.tail(way.first) == at || r.tail(way.end-1) == at)
		})
		if i < 0 {
			return nil
		}
		way := r.ways[left[i]]
		e, step := way.first, edge(2)
		if r.tail(e) != at {
			e, step = way.end-1, -2
		}
		for ; way.first <= e && e < way.end; e += step {
			const longestDrive = 200
			if !r.open(e) || r.tail(e) != r.head(drive[len(drive)-1]) || len(drive) > longestDrive {
				return nil
			}
			drive = append(drive, e)
		}
		left = slices.Delete(left, i, i+1)
	}
	return drive
}

func (r *restrictionReader) forbid(drive []edge, restriction area.Restriction) {
	last := drive[len(drive)-1]
	var named []edge
	for _, e := range r.exitsOf(r.head(last)) {
		for _, id := range restriction.To {
			way := r.ways[id]
			within := func(e edge) bool { return way.first <= e && e < way.end }
			// From a way onto itself is a U-turn, unless it is the only way on.
			if within(e) && (!within(last) || e == last.reverse() || restriction.Only) {
				named = append(named, e)
			}
		}
	}
	add := func(start []edge, then edge) { r.forbidden = append(r.forbidden, append(slices.Clip(start), then)) }
	if !restriction.Only {
		for _, e := range named {
			add(drive, e)
		}
		return
	}
	for i := 1; i <= len(drive) && len(named) > 0; i++ {
		for _, e := range r.exitsOf(r.head(drive[i-1])) {
			if i < len(drive) && e != drive[i] || i == len(drive) && !slices.Contains(named, e) {
				add(drive[:i], e)
			}
		}
	}
}

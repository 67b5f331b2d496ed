package osm

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/graph"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/hierarchy"
)

// Roads is a prepared map with some places on it. It is safe for concurrent use.
type Roads struct {
	options Options
	source  plan.Map
	network *network
	places  []plan.Position
	spots   []graph.Spot
}

// Walk returns the metres from a place to its road. A place with no connected road within 1 km is not on the map.
func (r *Roads) Walk(place int) (metres float64, onMap bool) {
	return r.spots[place].Metres, !r.spots[place].OffMap
}

// CacheError says why what was just prepared could not be kept, or is nil.
func (r *Roads) CacheError() error { return r.network.cacheErr }

// Legs returns the legs between at most travel.MaxPlaces places. It lacks those of places that are not on the map.
// A leg's time includes the walk at each end, and its distance is only what is driven.
func (r *Roads) Legs(ctx context.Context) (*travel.Matrix, error) {
	legs := travel.NewMatrix(len(r.spots))
	row := func(from int, costs []hierarchy.Cost) {
		for to, cost := range costs {
			if r.places[from] == r.places[to] {
				legs.Set(from, to, plan.Leg{})
			} else if cost.Weight <= hierarchy.MaxWeight {
				drive := float64(cost.Time) / graph.PerSecond / r.options.SpeedFactor
				walk := (r.spots[from].Metres + r.spots[to].Metres) / graph.WalkSpeed
				legs.Set(from, to, plan.Leg{
					Duration: plan.Duration(math.Ceil(drive + walk)),
					Distance: plan.Distance((cost.Length + graph.PerMetre/2) / graph.PerMetre),
				})
			}
		}
	}
	return legs, work.Recover(func() error { return r.network.Table(ctx, r.spots, r.options.Threads, row) })
}

// Lines returns, for each list of places, the way along the roads through them as [lon, lat] pairs.
// To and from a place that is not on the map, it is straight.
func (r *Roads) Lines(ctx context.Context, routes [][]int) ([][][2]float64, error) {
	const tolerance = 1e-5 // degrees, about a metre
	lines := make([][][2]float64, len(routes))
	finders := make([]hierarchy.PathFinder, min(r.options.Threads, len(routes)))
	for i := range finders {
		finders[i] = r.network.NewPathFinder()
	}
	return lines, work.Each(ctx, r.options.Threads, len(routes), func(worker, route int) {
		stops := routes[route]
		for i := 1; i < len(stops); i++ {
			points := r.network.Line(finders[worker], r.spots[stops[i-1]], r.spots[stops[i]])
			if points == nil {
				points = []extract.Point{extract.PointAt(r.places[stops[i-1]]), extract.PointAt(r.places[stops[i]])}
			}
			// Each leg is straightened by itself, or a stop where the vehicle turns back could be lost.
			for _, p := range simplify.DouglasPeucker(tolerance).LineString(lineString(points)) {
				lines[route] = append(lines[route], [2]float64{math.Round(p[0]*1e6) / 1e6, math.Round(p[1]*1e6) / 1e6})
			}
		}
		lines[route] = slices.Compact(lines[route])
	})
}

func lineString(points []extract.Point) orb.LineString {
	line := make(orb.LineString, len(points))
	for i, p := range points {
		line[i] = orb.Point{p.Position().Lon, p.Position().Lat}
	}
	return line
}

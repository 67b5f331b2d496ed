package osrm

import (
	"context"
	"errors"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/nighthaul/nighthaul/plan"
)

// lineTolerance is the degrees, about two metres, by which a line may be straightened to keep plans small.
const lineTolerance = 2e-5

// Line returns the way along the roads through the stops in order, as [lon, lat]
// pairs. Between stops for which the server finds no route, it is straight.
func (s *Server) Line(ctx context.Context, stops []plan.Position) ([][2]float64, error) {
	points := make([]point, len(stops))
	for i, stop := range stops {
		points[i] = pointAt(stop)
	}
	line, err := s.line(ctx, slices.Compact(points))
	if err != nil {
		return nil, err
	}
	var pairs [][2]float64
	for _, p := range simplify.DouglasPeucker(lineTolerance).LineString(slices.Compact(line)) {
		pairs = append(pairs, p)
	}
	return pairs, nil
}

// line halves the stops for as long as they are too many, or one of them cannot be reached.
func (s *Server) line(ctx context.Context, stops []point) (orb.LineString, error) {
	if len(stops) < 2 {
		return nil, nil
	}
	if len(stops) <= 2*int(s.limit.Load()) {
		// The table lets a vehicle turn round at a stop, so the line must too.
		a, err := s.ask(ctx, "route", stops, "overview=full&geometries=geojson&continue_straight=false")
		noWay := hasCode(err, "NoRoute", "NoSegment")
		switch {
		case err == nil:
			return a.line()
		case noWay && len(stops) == 2:
			return orb.LineString{stops[0].degrees(), stops[1].degrees()}, nil
		case !noWay && !s.shrink(err, (len(stops)+1)/2):
			return nil, err
		}
	}
	middle := len(stops) / 2
	first, err := s.line(ctx, stops[:middle+1])
	if err != nil {
		return nil, err
	}
	second, err := s.line(ctx, stops[middle:])
	return append(first, second...), err
}

func (a *answer) line() (orb.LineString, error) {
	if len(a.Routes) == 0 || len(a.Routes[0].Geometry.Coordinates) == 0 {
		return nil, errors.New("its answer holds no route")
	}
	return a.Routes[0].Geometry.Coordinates, nil
}

func (p point) degrees() orb.Point { return orb.Point{float64(p.lon) / 1e6, float64(p.lat) / 1e6} }

// Package osm finds the legs between places on the roads of an OpenStreetMap extract.
//
// Preparing reads the area around the places (internal/extract and area), applies a van's rules to its tags
// (profile), builds a graph that obeys the turn restrictions (graph) and contracts it (hierarchy).
package osm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/area"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/graph"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/hierarchy"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/profile"
)

// Options says which roads to use, and how to prepare them. Only Path is needed.
type Options struct {
	Path string
	// SHA256, if set, is the digest that the file had. If it has another now, and what was prepared from it
	// is no longer cached, the error is ErrChanged.
	SHA256 string
	// Height and Weight are the vehicle's, in metres and tonnes. Zero stands for a small van.
	Height, Weight float64
	Ferries        bool
	// SpeedFactor scales the speed of driving. Zero is 1.
	SpeedFactor float64
	// CacheDir keeps what is prepared. If it is empty or cannot be written, nothing is kept.
	CacheDir string
	// Threads is zero for all cores. No result depends on it.
	Threads int
	// Progress is told how much of a preparation is done, from 0 to 1.
	Progress func(done float64)
}

// ErrChanged says that the file is not the one that Options.SHA256 asks for.
var ErrChanged = errors.New("the map has changed")

// The area that is read reaches so many metres beyond the places, or a quarter of their extent if that is more.
// The wide margin is for places that the first one leaves without a connection.
const (
	margin     = 10_000
	wideMargin = 50_000
)

// maxPoints keeps the reading of an area within about 3 GB.
const maxPoints = 60_000_000

// network is a prepared area.
type network struct {
	graph.Router
	drawing area.Drawing
	clipped bool
	madeUp  bool
	// cacheErr says why it could not be kept.
	cacheErr error
}

// Open prepares the roads around the places, unless they are cached, and puts the places on them.
// A file that cannot be used gives a *plan.InputError. An error from a panic has the method Stack() string.
func Open(ctx context.Context, places []plan.Position, o Options) (roads *Roads, err error) {
	o.Threads, o.SpeedFactor = cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), cmp.Or(o.SpeedFactor, 1)
	if o.Progress == nil {
		o.Progress = func(float64) {}
	}
	err = work.Recover(func() error {
		file := &mapFile{path: o.Path, digest: o.SHA256}
		defer file.close()
		roads, err = openArea(ctx, file, places, margin, o)
		if err != nil || !roads.network.clipped || !slices.ContainsFunc(roads.spots, isApart) {
			return err
		}
		wider, err := openArea(ctx, file, places, wideMargin, o)
		if err == nil {
			roads = wider
		} else if _, unusable := errors.AsType[*plan.InputError](err); !unusable {
			return err
		}
		return nil
	})
	if mistake, ok := errors.AsType[*plan.InputError](err); ok {
		mistake.File = o.Path
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return roads, nil
}

func isApart(s graph.Spot) bool { return s.Apart }

func openArea(ctx context.Context, file *mapFile, places []plan.Position, margin float64, o Options) (*Roads, error) {
	if file.digest == "" {
		if err := file.open(ctx); err != nil {
			return nil, err
		}
	}
	r := &Roads{options: o, places: places}
	points := make([]extract.Point, len(places))
	for i, p := range places {
		points[i] = extract.PointAt(p)
	}
	box := areaAround(points, margin)
	r.source = plan.Map{SHA256: file.digest, Key: cacheKey(file.digest, box, o)}
	var err error
	r.network, err = cache(o.CacheDir).loadOrPrepare(ctx, r.source.Key, func() (*network, error) {
		return prepare(ctx, file, box, o)
	})
	if err != nil {
		return nil, err
	}
	r.spots, r.source.MadeUp = r.network.Snap(points), r.network.madeUp
	return r, nil
}

// core returns the bounds of the points, without any that are so far from the middle one that they must be mistakes.
func core(points []extract.Point) extract.Box {
	const farthest = 1_000_000 // metres
	if len(points) == 0 {
		return extract.Box{}
	}
	sorted := slices.SortedFunc(slices.Values(points), func(a, b extract.Point) int {
		return cmp.Or(cmp.Compare(a.Lat, b.Lat), cmp.Compare(a.Lon, b.Lon))
	})
	middle := sorted[len(sorted)/2]
	isStray := func(p extract.Point) bool { return middle.MetresTo(p) > farthest }
	return extract.Bounds(slices.DeleteFunc(sorted, isStray))
}

// areaAround depends on the places alone, so that a run can be repeated. Its sides are on
// a coarse grid, so that nights whose places differ a little share one preparation.
func areaAround(points []extract.Point, margin float64) extract.Box {
	const grid = 0.05 * extract.PerDegree
	box := core(points).Grow(0, grid)
	return box.Grow(max(margin, box.Min.MetresTo(box.Max)/4), grid)
}

func prepare(ctx context.Context, file *mapFile, box extract.Box, o Options) (*network, error) {
	const readingShare = 0.4
	if err := file.open(ctx); err != nil {
		return nil, err
	}
	progress := func(from, to float64) func(float64) {
		last := math.Inf(-1)
		return func(done float64) {
			if done >= last+0.01 {
				last = done
				o.Progress(from + done*(to-from))
			}
		}
	}
	reader := func() io.Reader { return file.reader(ctx, progress(0, readingShare)) }
	a, err := area.Read(reader, box, profile.New(o.Height, o.Weight, o.Ferries), maxPoints)
	if err := cmp.Or(ctx.Err(), file.checkUnchanged(), err); err != nil {
		return nil, err
	}
	n := &network{drawing: a.Drawing, clipped: a.Clipped, madeUp: file.isMadeUp()}
	n.Graph, err = graph.Build(a)
	if err != nil {
		return nil, err
	}
	runtime.GC() // the area is garbage now, and would otherwise set the size to which the heap may grow
	n.Hierarchy, err = hierarchy.Contract(ctx, n.Graph, o.Threads, progress(readingShare, 1))
	if errors.Is(err, hierarchy.ErrTooDense) {
		return nil, area.TooLarge(fmt.Sprintf("%d junctions, joined far more densely than roads are", n.Vertices()))
	}
	runtime.GC()
	return n, err
}

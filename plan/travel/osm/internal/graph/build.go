package graph

import (
	"fmt"
	"math"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/area"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/profile"
)

// maxVertices keeps preparation within about 4 GB.
const maxVertices = 3_000_000

func tooManyJunctions() error {
	return area.TooLarge(fmt.Sprintf("more than %d junctions", maxVertices))
}

// junction is what meets at one.
type junction struct {
	arms [profile.Motorway + 1]uint8
	// penalty is the lowest of its roads. Only a road with more charges the difference, so a private estate
	// charges once at its gate and not at every corner.
	penalty  float32
	gate     float32
	signaled bool
}

type builder struct {
	*Graph
	area *area.Area
	// junctionOf is one more than each node's junction, or zero.
	junctionOf []int32
	junctions  []junction
	// firstSegment begins the segments of each way.
	firstSegment []int32
	// exits lists the open edges from each junction, which begin at firstExit.
	firstExit []int32
	exits     []edge
}

// Build returns the graph of an area's roads.
func Build(a *area.Area) (*Graph, error) {
	b, err := newBuilder(a)
	if err != nil {
		return nil, err
	}
	if err := b.addTurns(b.forbiddenDrives()); err != nil {
		return nil, err
	}
	b.findComponents()
	return b.Graph, nil
}

func newBuilder(a *area.Area) (*builder, error) {
	b := &builder{Graph: &Graph{}, area: a, junctionOf: make([]int32, len(a.Nodes))}
	isJunction := b.findJunctions()
	for _, way := range a.Ways {
		b.firstSegment = append(b.firstSegment, int32(len(b.Segments)))
		b.addWay(way, isJunction)
		if len(b.junctions) > maxVertices || len(b.Segments) > 2*maxVertices {
			return nil, tooManyJunctions()
		}
	}
	b.firstSegment = append(b.firstSegment, int32(len(b.Segments)))
	b.chargeJunctions()
	b.firstExit, b.exits = groups(len(b.junctions), func(add func(int32, edge)) {
		for e := range edge(2 * len(b.Segments)) {
			if b.open(e) {
				add(b.tail(e), e)
			}
		}
	})
	for j := range int32(len(b.junctions)) {
		const maxArms = 100
		if len(b.exitsOf(j)) > maxArms {
			return nil, area.TooLarge(fmt.Sprintf("a junction of more than %d roads", maxArms))
		}
	}
	return b, nil
}

func (b *builder) exitsOf(junction int32) []edge {
	return b.exits[b.firstExit[junction]:b.firstExit[junction+1]]
}

func (b *builder) effect(node int32) profile.Node { return b.area.Effects[b.area.Nodes[node].ID] }

// findJunctions marks the nodes where ways end or meet, and the barriers.
func (b *builder) findJunctions() []bool {
	used, isJunction := make([]bool, len(b.area.Nodes)), make([]bool, len(b.area.Nodes))
	for _, way := range b.area.Ways {
		for i, node := range way.Nodes {
			effect := b.effect(node)
			isJunction[node] = used[node] || i == 0 || i == len(way.Nodes)-1 || effect.Blocked || effect.Penalty > 0
			used[node] = true
		}
	}
	return isJunction
}

// attach adds a road's arm to a node's junction. At a barrier, each arm ends in a junction of its own.
func (b *builder) attach(node int32, road profile.Road) int32 {
	if effect := b.effect(node); b.junctionOf[node] == 0 || effect.Blocked {
		b.junctions = append(b.junctions,
			junction{penalty: math.MaxFloat32, gate: effect.Penalty, signaled: effect.Delay != [2]float32{}})
		b.junctionOf[node] = int32(len(b.junctions))
	}
	j := &b.junctions[b.junctionOf[node]-1]
	j.arms[road.Rank]++
	for d, kmh := range road.Kmh {
		if kmh > 0 {
			j.penalty = min(j.penalty, road.Penalty[d])
		}
	}
	return b.junctionOf[node] - 1
}

func (b *builder) length(nodes []int32) (metres float64) {
	for i := 1; i < len(nodes); i++ {
		metres += b.area.Nodes[nodes[i-1]].At.MetresTo(b.area.Nodes[nodes[i]].At)
	}
	return metres
}

func (b *builder) addWay(way area.Way, isJunction []bool) {
	var secondsPerMetre float64
	if way.Seconds > 0 {
		secondsPerMetre = float64(way.Seconds) / max(b.length(way.Nodes), 1)
	}
	start := 0
	for end := 1; end < len(way.Nodes); end++ {
		if isJunction[way.Nodes[end]] {
			b.addSegment(way.Nodes[start:end+1], way.Road, secondsPerMetre)
			start = end
		}
	}
}

func (b *builder) addSegment(nodes []int32, road profile.Road, extraPerMetre float64) {
	const longest = 1 << 28 // of any cost, so that sums cannot overflow
	metres := b.length(nodes)
	s := Segment{
		Ends:       [2]int32{b.attach(nodes[0], road), b.attach(nodes[len(nodes)-1], road)},
		FirstPoint: int32(len(b.Points)), EndPoint: int32(len(b.Points) + len(nodes)),
		Length: uint32(min(math.Round(metres*PerMetre), longest)), NoStopping: road.NoStopping,
	}
	for _, node := range nodes {
		b.Points = append(b.Points, b.area.Nodes[node].At)
	}
	for d, passed := range [2][]int32{nodes[1:], nodes[:len(nodes)-1]} {
		if road.Kmh[d] == 0 {
			continue
		}
		seconds := metres * (3.6/float64(road.Kmh[d]) + extraPerMetre)
		for _, node := range passed {
			seconds += float64(b.effect(node).Delay[d])
		}
		s.Time[d] = uint32(min(max(math.Round(seconds*PerSecond), 1), longest))
	}
	b.Segments = append(b.Segments, s)
}

// chargeJunctions adds to each edge the penalty at its start and the delay at its end.
func (b *builder) chargeJunctions() {
	for w, way := range b.area.Ways {
		for e := edge(2 * b.firstSegment[w]); e < edge(2*b.firstSegment[w+1]); e++ {
			if !b.open(e) {
				continue
			}
			s, d := &b.Segments[e.segment()], e.direction()
			from, to := &b.junctions[b.tail(e)], &b.junctions[b.head(e)]
			s.Penalty[d] = uint32((way.Penalty[d] - from.penalty + from.gate) * PerSecond)
			if !to.signaled {
				s.Time[d] += uint32(profile.JunctionDelay(way.Road, &to.arms) * PerSecond)
			}
		}
	}
}

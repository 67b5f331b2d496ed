// Package area reads what lies within a box from an extract: the roads that a vehicle may use, and shapes to draw.
package area

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/profile"
)

// Area is the part of an extract within a box. Its ways know a node by its index in Nodes.
type Area struct {
	Nodes []Node
	// Effects has the nodes that delay or stop a vehicle, by their ids.
	Effects      map[int64]profile.Node
	Ways         []Way
	Restrictions []Restriction
	Drawing      Drawing
	// Clipped is set if a road leaves the box.
	Clipped bool
}

// Node is a point of a way.
type Node struct {
	ID int64
	At extract.Point
}

// Way is a road, or one of its stretches within the box.
type Way struct {
	ID    int64
	Nodes []int32
	profile.Road
}

// Restriction forbids a turn, or with Only every other turn. It has either a via node or via ways.
type Restriction struct {
	From, ViaWays, To []int64
	ViaNode           int32
	Only              bool
}

// maxMembers is more than any real turn restriction has.
const maxMembers = 32

// reader is an extract.Handler that fills an Area.
type reader struct {
	Area
	box     extract.Box
	profile profile.Profile
	// room is how many more nodes, and nodes of ways, may be kept.
	room, limit int
	// waysBegan is set at the first way, and lateNodes if a node follows it. A second pass then skips the nodes.
	waysBegan, lateNodes, skipNodes bool
	anyRoad                         bool
	// outlines holds the ways that a relation may yet turn into water.
	outlines map[int64][]int32
	coast    [][]int32
	indexes  []int32
}

// Read reads the file that open returns: once, or twice if its ways come before their nodes.
// It keeps at most limit nodes and nodes of ways.
func Read(open func() io.Reader, box extract.Box, p profile.Profile, limit int) (*Area, error) {
	r := &reader{box: box, profile: p, room: limit, limit: limit, outlines: map[int64][]int32{}}
	r.Effects = map[int64]profile.Node{}
	err := extract.Read(open(), r)
	if err == nil && r.lateNodes {
		r = &reader{
			Area: Area{Nodes: r.Nodes, Effects: r.Effects}, box: box, profile: p,
			room: limit - len(r.Nodes), limit: limit, outlines: map[int64][]int32{}, skipNodes: true,
		}
		err = extract.Read(open(), r)
	}
	if err != nil {
		return nil, err
	}
	if !r.anyRoad {
		return nil, &plan.InputError{
			Cause:  "the map holds no roads, so it is truncated or was filtered",
			Remedy: "download a whole extract",
		}
	}
	for _, line := range join(r.coast, false) {
		r.draw(plan.Shore, line, false)
	}
	area := r.Area // and not the rest of the reader
	return &area, nil
}

func (r *reader) keep(count int) error {
	r.room -= count
	if r.room < 0 {
		return TooLarge(fmt.Sprintf("more than %d points", r.limit))
	}
	return nil
}

// TooLarge returns the error for an area that has too much of something.
func TooLarge(what string) error {
	return &plan.InputError{
		Cause: "the map is too large: the area around the places has " + what,
		Remedy: "divide the job, or keep only the roads with " +
			"`osmium tags-filter OLD w/highway r/type=restriction -o NEW.osm.pbf`",
	}
}

func (r *reader) Node(id int64, at extract.Point, tags extract.Tags) error {
	if r.skipNodes || !r.box.Contains(at) {
		return nil
	}
	r.lateNodes = r.waysBegan
	r.Nodes = append(r.Nodes, Node{id, at})
	if len(tags) > 0 {
		if effect := r.profile.Node(tags); effect != (profile.Node{}) {
			r.Effects[id] = effect
			return r.keep(4)
		}
	}
	return r.keep(1)
}

// find returns a node's index, or -1.
func (r *reader) find(id int64) int32 {
	low, high := 0, len(r.Nodes)
	for low < high { // slices.BinarySearchFunc is slower, and this runs for every node of every way
		if middle := (low + high) / 2; r.Nodes[middle].ID < id {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == len(r.Nodes) || r.Nodes[low].ID != id {
		return -1
	}
	return int32(low)
}

func (r *reader) Way(id int64, nodes []int64, tags extract.Tags) error {
	if !r.waysBegan {
		r.waysBegan = true
		slices.SortFunc(r.Nodes, func(a, b Node) int { return cmp.Compare(a.ID, b.ID) })
	}
	r.anyRoad = r.anyRoad || tags.Get("highway") != ""
	if r.lateNodes || tags.Get("building") != "" && tags.Get("highway") == "" {
		return nil
	}
	r.indexes = r.indexes[:0]
	inside := 0
	for _, node := range nodes {
		i := r.find(node)
		r.indexes = append(r.indexes, i)
		if i >= 0 {
			inside++
		}
	}
	if inside == 0 {
		return nil
	}
	r.indexes = slices.Compact(r.indexes)
	if road, ok := r.profile.Road(tags); ok {
		r.Clipped = r.Clipped || inside < len(nodes)
		for _, stretch := range stretches(r.indexes) {
			r.Ways = append(r.Ways, Way{id, stretch, road})
		}
	} else if profile.RankOf(tags) == 0 && tags.Get("highway") != "" {
		return nil
	}
	r.drawWay(id, tags)
	const overhead = 4
	return r.keep(inside + overhead)
}

// stretches copies the runs of two or more nodes that are in the box.
func stretches(indexes []int32) (runs [][]int32) {
	for len(indexes) > 0 {
		end := slices.Index(indexes, -1)
		if end < 0 {
			end = len(indexes)
		}
		if end > 1 {
			runs = append(runs, slices.Clone(indexes[:end]))
		}
		indexes = indexes[min(end+1, len(indexes)):]
	}
	return runs
}

func (r *reader) Relation(members []extract.Member, tags extract.Tags) error {
	if tags.Get("type") == "multipolygon" && isWater(tags) {
		return r.keep(r.drawLake(members))
	}
	binds, only := r.profile.Restriction(tags)
	if !binds || len(members) > maxMembers {
		return nil
	}
	restriction := Restriction{ViaNode: -1, Only: only}
	for _, m := range members {
		switch {
		case m.Role == "via" && !m.IsWay:
			restriction.ViaNode = r.find(m.ID)
		case !m.IsWay:
		case m.Role == "from":
			restriction.From = append(restriction.From, m.ID)
		case m.Role == "via":
			restriction.ViaWays = append(restriction.ViaWays, m.ID)
		case m.Role == "to":
			restriction.To = append(restriction.To, m.ID)
		}
	}
	if restriction.ViaNode < 0 && len(restriction.ViaWays) == 0 {
		return nil
	}
	r.Restrictions = append(r.Restrictions, restriction)
	return r.keep(maxMembers)
}

package extract

import (
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

// block is the PrimitiveBlock being read, and room for one of its elements.
type block struct {
	strings                           []string
	granularity, latOffset, lonOffset int64 // in nanodegrees

	tags    Tags
	nodes   []int64
	members []Member
}

// element holds the fields of a Node, DenseNodes, Way or Relation by their numbers, still encoded.
type element [11][]byte

func (r *pbfReader) readData(data []byte) {
	r.strings, r.granularity, r.latOffset, r.lonOffset = r.strings[:0], 100, 0, 0
	for f := range r.fields(data) {
		switch f.id {
		case 1: // stringtable
			for s := range r.fields(f.data) {
				r.strings = append(r.strings, string(s.data))
				r.checkCount(len(r.strings) / 4)
			}
		case 17:
			r.granularity = int64(f.number)
		case 19:
			r.latOffset = int64(f.number)
		case 20:
			r.lonOffset = int64(f.number)
		}
	}
	const primitiveGroup = 2
	for group := range r.fields(data) {
		if group.id == primitiveGroup {
			r.readGroup(group.data)
		}
	}
}

func (r *pbfReader) readGroup(group []byte) {
	for f := range r.fields(group) {
		var e element
		for part := range r.fields(f.data) {
			if int(part.id) >= len(e) {
				continue
			}
			if e[part.id] == nil {
				e[part.id] = part.data[:len(part.data):len(part.data)]
			} else { // a list may come in pieces
				e[part.id] = append(e[part.id], part.data...)
			}
		}
		switch f.id {
		case 1:
			r.readNode(&e)
		case 2:
			r.readDenseNodes(&e)
		case 3:
			r.readWay(&e)
		case 4:
			r.readRelation(&e)
		}
	}
}

// next takes a number off a packed list.
func (r *pbfReader) next(list *[]byte) uint64 {
	number, size := protowire.ConsumeVarint(*list)
	if size < 0 {
		r.bad, *list = "a list of numbers ends too soon", nil
		return 0
	}
	*list = (*list)[size:]
	return number
}

func (r *pbfReader) nextSigned(list *[]byte) int64 { return protowire.DecodeZigZag(r.next(list)) }

func (r *pbfReader) text(index uint64) string {
	if index >= uint64(len(r.strings)) {
		r.bad = "a tag is not in the table of strings"
		return ""
	}
	return r.strings[index]
}

func (r *pbfReader) checkCount(parts int) {
	if parts > maxParts {
		r.bad = "a list is longer than any in OpenStreetMap"
	}
}

func (r *pbfReader) point(lat, lon int64) Point {
	units := func(value, offset int64, limit float64) int32 {
		scaled := math.Round((float64(offset) + float64(r.granularity)*float64(value)) / 100)
		if math.Abs(scaled) > limit*PerDegree {
			r.bad = "a node is not on the Earth"
		}
		return int32(scaled)
	}
	return Point{units(lat, r.latOffset, 90), units(lon, r.lonOffset, 180)}
}

func (r *pbfReader) readTags(e *element) {
	r.tags = r.tags[:0]
	for keys, values := e[2], e[3]; len(keys) > 0 && r.ok(); {
		r.tags = append(r.tags, Tag{r.text(r.next(&keys)), r.text(r.next(&values))})
		r.checkCount(len(r.tags))
	}
}

func (r *pbfReader) readNode(e *element) {
	id, at := r.nextSigned(&e[1]), r.point(r.nextSigned(&e[8]), r.nextSigned(&e[9]))
	r.readTags(e)
	if r.ok() {
		r.handlerFailed = r.handler.Node(id, at, r.tags)
	}
}

func (r *pbfReader) readDenseNodes(e *element) {
	var id, lat, lon int64
	for ids, lats, lons, tags := e[1], e[8], e[9], e[10]; len(ids) > 0 && r.ok(); {
		id, lat, lon = id+r.nextSigned(&ids), lat+r.nextSigned(&lats), lon+r.nextSigned(&lons)
		r.tags = r.tags[:0]
		for len(tags) > 0 && r.ok() {
			key := r.next(&tags)
			if key == 0 {
				break
			}
			r.tags = append(r.tags, Tag{r.text(key), r.text(r.next(&tags))})
			r.checkCount(len(r.tags))
		}
		if at := r.point(lat, lon); r.ok() {
			r.handlerFailed = r.handler.Node(id, at, r.tags)
		}
	}
}

func (r *pbfReader) readWay(e *element) {
	id := int64(r.next(&e[1]))
	r.readTags(e)
	r.nodes = r.nodes[:0]
	for refs, node := e[8], int64(0); len(refs) > 0 && r.ok(); {
		node += r.nextSigned(&refs)
		r.nodes = append(r.nodes, node)
		r.checkCount(len(r.nodes))
	}
	if r.ok() {
		r.handlerFailed = r.handler.Way(id, r.nodes, r.tags)
	}
}

func (r *pbfReader) readRelation(e *element) {
	const way = 1 // a node is 0, and a relation 2
	r.readTags(e)
	r.members = r.members[:0]
	var id int64
	for roles, ids, kinds := e[8], e[9], e[10]; len(ids) > 0 && r.ok(); {
		id += r.nextSigned(&ids)
		if role, kind := r.text(r.next(&roles)), r.next(&kinds); kind <= way {
			r.members = append(r.members, Member{id, kind == way, role})
		}
		r.checkCount(len(r.members))
	}
	if r.ok() {
		r.handlerFailed = r.handler.Relation(r.members, r.tags)
	}
}

package osrm

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"sync/atomic"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// spareMinimum is the least room for points that are remembered but not needed tonight.
const spareMinimum = 500

// legCache is all that is known of the legs between some points: first those
// needed tonight, then others from earlier nights, the latest needed first.
type legCache struct {
	points []point
	needed int
	// fetchedAt is the Unix time at which each point's oldest known leg was fetched, or zero.
	fetchedAt []int64
	// moved is the metres from each point to its road.
	moved []atomic.Int64
	legs  *travel.Matrix
}

// The stored form is a list of varints followed by its CRC-32: the format; the
// number of points; each point's lon, lat and asked; then row by row each leg's
// seconds and metres, or unknownLeg alone; then how far each point was moved, which older entries lack.
const (
	cacheFormat = 1
	unknownLeg  = -1
)

func (a *legCache) encode() []byte {
	data := make([]byte, 0, 5*len(a.points)*len(a.points))
	put := func(number int64) { data = binary.AppendVarint(data, number) }
	put(cacheFormat)
	put(int64(len(a.points)))
	for i, p := range a.points {
		put(int64(p.lon))
		put(int64(p.lat))
		put(a.fetchedAt[i])
	}
	for from := range a.points {
		for to := range a.points {
			if !a.legs.Has(from, to) {
				put(unknownLeg)
				continue
			}
			leg := a.legs.Leg(from, to)
			put(int64(leg.Duration))
			put(int64(leg.Distance))
		}
	}
	for i := range a.points {
		put(a.moved[i].Load())
	}
	return binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// varints reads the stored form. Past its end, every number is unknownLeg.
type varints []byte

func (v *varints) next() int64 {
	number, size := binary.Varint(*v)
	if size <= 0 {
		return unknownLeg
	}
	*v = (*v)[size:]
	return number
}

// openStored returns the number of points in stored, and what follows it.
// Data that is damaged, or of another format, holds no points.
func openStored(stored []byte) (int, varints) {
	end := len(stored) - crc32.Size
	if end < 0 || crc32.ChecksumIEEE(stored[:end]) != binary.BigEndian.Uint32(stored[end:]) {
		return 0, nil
	}
	data := varints(stored[:end])
	format, count := data.next(), data.next()
	if format != cacheFormat || count < 0 || count > travel.MaxPlaces || count*count > int64(len(data)) {
		return 0, nil
	}
	return int(count), data
}

// newLegCache returns the cache for the positions, with whatever stored knows, and the index of each position's point.
func newLegCache(positions []plan.Position, stored []byte) (*legCache, []int) {
	a := new(legCache)
	known := map[point]int{}
	add := func(p point, room int) int {
		if _, ok := known[p]; !ok && len(a.points) < room {
			known[p] = len(a.points) + 1
			a.points, a.fetchedAt = append(a.points, p), append(a.fetchedAt, 0)
		}
		return known[p] - 1
	}
	indexes := make([]int, len(positions))
	for i, position := range positions {
		indexes[i] = add(pointAt(position), len(positions))
	}
	a.needed = len(a.points)

	count, data := openStored(stored)
	room := min(a.needed+max(a.needed/2, spareMinimum), travel.MaxPlaces)
	kept := make([]int, count) // each stored point's index here, or -1
	for i := range kept {
		p, fetchedAt := point{lon: int32(data.next()), lat: int32(data.next())}, data.next()
		kept[i] = add(p, room)
		if kept[i] >= 0 {
			a.fetchedAt[kept[i]] = fetchedAt
		}
	}
	a.legs = travel.NewMatrix(len(a.points))
	for _, from := range kept {
		for _, to := range kept {
			seconds := data.next()
			if seconds == unknownLeg {
				continue
			}
			if metres := data.next(); from >= 0 && to >= 0 {
				a.legs.Set(from, to, plan.Leg{Distance: plan.Distance(metres), Duration: plan.Duration(seconds)})
			}
		}
	}
	a.moved = make([]atomic.Int64, len(a.points))
	for _, i := range kept {
		if metres := data.next(); i >= 0 {
			a.moved[i].Store(max(metres, 0))
		}
	}
	return a, indexes
}

// missingBlocks returns blocks that hold exactly tonight's unknown legs. Points that lack
// the same legs share a block, so a few new points make two thin ones.
func (a *legCache) missingBlocks() []block {
	var blocks []block
	byPattern := map[string]int{}
	pattern := make([]byte, (a.needed+7)/8)
	var lacking []int
	for from := range a.needed {
		clear(pattern)
		lacking = lacking[:0]
		for to := range a.needed {
			if !a.legs.Has(from, to) {
				pattern[to/8] |= 1 << (to % 8)
				lacking = append(lacking, to)
			}
		}
		if len(lacking) == 0 {
			continue
		}
		i, seen := byPattern[string(pattern)]
		if !seen {
			i, byPattern[string(pattern)] = len(blocks), len(blocks)
			blocks = append(blocks, block{to: slices.Clone(lacking)})
		}
		blocks[i].from = append(blocks[i].from, from)
	}
	return blocks
}

// stale returns tonight's points whose legs were fetched before the Unix time, oldest first.
func (a *legCache) stale(before int64) []int {
	var points []int
	for i, fetchedAt := range a.fetchedAt[:a.needed] {
		if fetchedAt != 0 && fetchedAt < before {
			points = append(points, i)
		}
	}
	slices.SortStableFunc(points, func(i, j int) int { return cmp.Compare(a.fetchedAt[i], a.fetchedAt[j]) })
	return points
}

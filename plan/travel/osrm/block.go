package osrm

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// block is the legs from some points of a legCache to some others.
type block struct{ from, to []int }

// points returns each of the block's points once, in order.
func (b block) points() []int {
	points := slices.Concat(b.from, b.to)
	slices.Sort(points)
	return slices.Compact(points)
}

// size returns the least limit that allows the block. OSRM allows any table whose sources times
// destinations is at most its limit squared. A thin one must also keep its address short.
func (b block) size() int {
	return max(int(math.Ceil(math.Sqrt(float64(len(b.from)*len(b.to))))), (len(b.points())+1)/2)
}

// tiles cuts the block into blocks whose size is at most limit.
func (b block) tiles(limit int) []block {
	if b.size() <= limit {
		return []block{b}
	}
	height := min(len(b.from), max(limit, 2*limit-len(b.to)))
	var tiles []block
	for from := range slices.Chunk(b.from, height) {
		for to := range slices.Chunk(b.to, 2*limit-height) {
			tiles = append(tiles, block{from: from, to: to})
		}
	}
	return tiles
}

// options returns the table service's options for a request whose coordinates are points.
func (b block) options(points []int) string {
	list := func(side []int) string {
		indexes := make([]string, len(side))
		for i, p := range side {
			at, _ := slices.BinarySearch(points, p)
			indexes[i] = strconv.Itoa(at)
		}
		return strings.Join(indexes, ";")
	}
	return "sources=" + list(b.from) + "&destinations=" + list(b.to) + "&annotations=duration,distance"
}

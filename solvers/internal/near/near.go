// Package near finds each place's nearest neighbours.
package near

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// spatial is travel that is symmetric and whose legs grow with the straight line between points.
type spatial interface {
	Point(place int) [3]float64
}

// Symmetric reports whether every leg among the places equals its reverse.
func Symmetric(travel plan.Travel, places []int) bool {
	if _, ok := travel.(spatial); ok {
		return true
	}
	for i, a := range places {
		for _, b := range places[:i] {
			if travel.Leg(a, b) != travel.Leg(b, a) {
				return false
			}
		}
	}
	return true
}

// Lists returns, for each entry of places, the indexes of up to k other
// entries, nearest first. It takes O(n k log n) time where travel has points,
// and reads every leg where it is a matrix; nearness is then the round trip's time.
func Lists(travel plan.Travel, places []int, k int) [][]int32 {
	k = max(min(k, len(places)-1), 0)
	search := func(i int, best *shortlist) {
		for j, b := range places {
			if j != i {
				best.offer(int32(j), float64(travel.Leg(places[i], b).Duration+travel.Leg(b, places[i]).Duration))
			}
		}
	}
	if space, ok := travel.(spatial); ok {
		nodes := make([]node, len(places))
		for i, place := range places {
			nodes[i] = node{point: space.Point(place), index: int32(i)}
		}
		split(nodes)
		search = func(i int, best *shortlist) { descend(nodes, space.Point(places[i]), int32(i), best) }
	}
	lists, backing := make([][]int32, len(places)), make([]int32, len(places)*k)
	gaps := make([]float64, k)
	for i := range places {
		best := shortlist{indexes: backing[i*k : i*k : (i+1)*k], gaps: gaps}
		if k > 0 {
			search(i, &best)
		}
		lists[i] = best.indexes
	}
	return lists
}

// shortlist keeps the cap(indexes) nearest candidates in order.
type shortlist struct {
	indexes []int32
	gaps    []float64
}

func (s *shortlist) admits(gap float64) bool {
	return len(s.indexes) < cap(s.indexes) || gap < s.gaps[len(s.indexes)-1]
}

func (s *shortlist) offer(index int32, gap float64) {
	if !s.admits(gap) {
		return
	}
	s.indexes = s.indexes[:min(len(s.indexes)+1, cap(s.indexes))]
	at := len(s.indexes) - 1
	for ; at > 0 && s.gaps[at-1] > gap; at-- {
		s.indexes[at], s.gaps[at] = s.indexes[at-1], s.gaps[at-1]
	}
	s.indexes[at], s.gaps[at] = index, gap
}

// node is an entry of an implicit k-d tree: the middle of any slice parts its halves along axis.
type node struct {
	point [3]float64
	index int32
	axis  int8
}

func split(nodes []node) {
	if len(nodes) < 2 {
		return
	}
	axis, widest := 0, 0.0
	for a := range 3 {
		low, high := nodes[0].point[a], nodes[0].point[a]
		for _, n := range nodes {
			low, high = min(low, n.point[a]), max(high, n.point[a])
		}
		if high-low > widest {
			axis, widest = a, high-low
		}
	}
	slices.SortFunc(nodes, func(a, b node) int { return cmp.Compare(a.point[axis], b.point[axis]) })
	middle := len(nodes) / 2
	nodes[middle].axis = int8(axis)
	split(nodes[:middle])
	split(nodes[middle+1:])
}

func descend(nodes []node, from [3]float64, self int32, best *shortlist) {
	if len(nodes) == 0 {
		return
	}
	middle := len(nodes) / 2
	n := &nodes[middle]
	if n.index != self {
		x, y, z := from[0]-n.point[0], from[1]-n.point[1], from[2]-n.point[2]
		best.offer(n.index, x*x+y*y+z*z)
	}
	nearer, farther := nodes[:middle], nodes[middle+1:]
	side := from[n.axis] - n.point[n.axis]
	if side > 0 {
		nearer, farther = farther, nearer
	}
	descend(nearer, from, self, best)
	if best.admits(side * side) {
		descend(farther, from, self, best)
	}
}

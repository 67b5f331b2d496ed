package hierarchy

import "math"

// queue is a heap of vertices by weight, in which an item has four children.
type queue struct {
	// items holds a weight and its vertex in one number. The places after the first size hold vacant.
	items []uint64
	size  int
	// place is the index in items of each vertex that is queued.
	place []int32
}

const vacant = math.MaxUint64

func newQueue(vertices int) queue {
	return queue{items: []uint64{vacant, vacant, vacant, vacant}, place: make([]int32, vertices)}
}

func (q *queue) clear() {
	for ; q.size > 0; q.size-- {
		q.items[q.size-1] = vacant
	}
}

// put adds a vertex if it is new, and otherwise lowers the weight with which it is queued.
func (q *queue) put(v int32, weight uint32, isNew bool) {
	i := int(q.place[v])
	if isNew {
		i, q.size = q.size, q.size+1
		if len(q.items) < q.size+4 {
			q.items = append(q.items, vacant)
		}
	}
	item, items := uint64(weight)<<32|uint64(v), q.items
	for ; i > 0 && items[(i-1)/4] > item; i = (i - 1) / 4 {
		items[i] = items[(i-1)/4]
		q.place[uint32(items[i])] = int32(i)
	}
	items[i], q.place[v] = item, int32(i)
}

func (q *queue) pop() (weight uint32, v int32) {
	q.size--
	items := q.items
	top, last, i := items[0], items[q.size], 0
	items[q.size] = vacant
	for 4*i+1 < q.size {
		children := items[4*i+1 : 4*i+5]
		least := min(children[0], children[1], children[2], children[3])
		if least > last {
			break
		}
		child := q.place[uint32(least)]
		items[i], q.place[uint32(least)], i = least, int32(i), int(child)
	}
	if q.size > 0 {
		items[i], q.place[uint32(last)] = last, int32(i)
	}
	return uint32(top >> 32), int32(uint32(top))
}

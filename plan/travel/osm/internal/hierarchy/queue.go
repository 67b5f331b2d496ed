package hierarchy

// queue is a binary heap of vertices by weight. It may hold a vertex more than once.
type queue []uint64

func (q *queue) push(weight uint32, v int32) {
	item := uint64(weight)<<32 | uint64(v)
	heap := append(*q, item)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > item; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *q = item, heap
}

func (q *queue) pop() (weight uint32, v int32) {
	heap := *q
	top, last := heap[0], heap[len(heap)-1]
	i := 0
	// The last item stays in place during the loop, so a child always has a sibling to be compared with.
	for child := 1; child < len(heap)-1; child = 2*i + 1 {
		if heap[child+1] < heap[child] {
			child++
		}
		if heap[child] >= last {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *q = last, heap[:len(heap)-1]
	return uint32(top >> 32), int32(uint32(top))
}

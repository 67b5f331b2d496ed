package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// neighbourCount is the length of each site's list of neighbours.
const neighbourCount = 64

// arrange finds the neighbours of the sites that are not depots, and numbers
// them anew along a walk from each to its nearest. Sites that are close then have
// close numbers, which keeps their legs together in memory and gives a first plan its order.
func (m *Model) arrange() {
	if m.Stops == 0 {
		return
	}
	lists := near.Lists(m.Problem.Travel, m.Places[:m.Stops], neighbourCount)
	number := slices.Repeat([]int32{None}, m.Stops)
	unseen := func(site int32) bool { return number[site] == None }
	next := int32(0)
	for start := range int32(m.Stops) {
		for path := []int32{start}; len(path) > 0; {
			here := path[len(path)-1]
			if unseen(here) {
				number[here] = next
				next++
			}
			if at := slices.IndexFunc(lists[here], unseen); at >= 0 {
				path = append(path, lists[here][at])
			} else {
				path = path[:len(path)-1]
			}
		}
	}
	places, nodesAt := slices.Clone(m.Places), slices.Clone(m.NodesAt)
	m.Neighbours = make([][]int32, m.Stops)
	for old, site := range number {
		m.Places[site], m.NodesAt[site], m.Neighbours[site] = places[old], nodesAt[old], lists[old]
		for i, other := range lists[old] {
			lists[old][i] = number[other]
		}
		for _, node := range nodesAt[old] {
			m.Nodes[node].Site = site
		}
	}
}

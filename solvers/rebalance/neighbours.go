package rebalance

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

func (m *model) findNeighbours() {
	width := m.params.fewNeighbours
	if len(m.places) <= matrixSites {
		width = m.params.neighbours
	}
	m.near = make([][]neighbour, len(m.places))
	all := make([]neighbour, 0, len(m.places)*(width+1))
	for i, list := range near.Lists(m.Travel, m.places, width) {
		from, begin := int32(i), len(all)
		if m.isStation(from) {
			all = append(all, neighbour{site: from})
		}
		for _, to := range list {
			if !m.isStation(to) {
				continue
			}
			leg := m.leg(from, to)
			if !m.symmetric {
				leg = min(leg, m.leg(to, from))
			}
			all = append(all, neighbour{to, leg})
		}
		m.near[i] = all[begin:]
		slices.SortStableFunc(m.near[i], func(a, b neighbour) int { return int(a.leg - b.leg) })
	}
}

// findFarStations takes a few stations, spread among the rest, and gives each site the neighbours of one near it.
func (m *model) findFarStations() {
	var samples []int32
	var places []int
	nearest := slices.Repeat([]int{none}, len(m.sites))
	for station := range int32(len(m.Stations)) {
		if nearest[station] != none {
			continue
		}
		list := m.near[station]
		for _, n := range list[:min(len(list), m.params.sampleCover)] {
			nearest[n.site] = len(samples)
		}
		samples, places = append(samples, station), append(places, m.places[station])
	}
	lists := near.Lists(m.Travel, places, m.params.farSamples)
	for i, list := range lists {
		for j, other := range list {
			list[j] = samples[other]
		}
		lists[i] = append(list, samples[i])
	}
	m.far = make([][]int32, len(m.sites))
	for site, sample := range nearest {
		if sample == none {
			m.far[site] = samples
		} else {
			m.far[site] = lists[sample]
		}
	}
}

func (m *model) medianGap() float64 {
	gaps := []int64{1}
	for _, list := range m.near[:len(m.Stations)] {
		if len(list) > 1 && list[1].leg < plan.NoRoad {
			gaps = append(gaps, list[1].leg)
		}
	}
	slices.Sort(gaps)
	return max(float64(gaps[len(gaps)/2]), 1)
}

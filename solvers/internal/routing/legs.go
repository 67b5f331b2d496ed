package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// mostTabulated is the number of sites above which legs are asked for as they are needed.
const mostTabulated = 2048

// legs is the travel between a model's sites.
//
// The drive from a site to itself is minus its service time. Visits that follow
// each other there then start together and take one service, with no special case.
type legs struct {
	// table is nil above mostTabulated sites.
	table     []reach
	symmetric bool
}

// reach holds the legs that lead to one site and from it, indexed by the other site.
type reach struct {
	distTo, distFrom, driveTo, driveFrom []int64
}

// Leg returns the distance and the drive between two sites.
func (m *Model) Leg(from, to int32) (dist, drive int64) {
	if m.table == nil {
		return m.ask(from, to)
	}
	row := &m.table[from]
	return row.distFrom[to], row.driveFrom[to]
}

// Distance returns the distance between two sites.
func (m *Model) Distance(from, to int32) int64 {
	if m.table == nil {
		dist, _ := m.ask(from, to)
		return dist
	}
	return m.table[from].distFrom[to]
}

func (m *Model) ask(from, to int32) (dist, drive int64) {
	if from == to && int(from) < m.Stops {
		return 0, -int64(m.Problem.Sites[m.Places[from]].Service)
	}
	leg := m.Problem.Travel.Leg(m.Places[from], m.Places[to])
	return int64(leg.Distance), int64(leg.Duration)
}

// tabulate fills the table. Matrices that are equal share their memory, which keeps more of them in cache.
func (m *Model) tabulate() {
	n := len(m.Places)
	m.symmetric = near.Symmetric(m.Problem.Travel, m.Places)
	if n > mostTabulated {
		return
	}
	dist, drive := make([]int64, n*n), make([]int64, n*n)
	for from := range n {
		for to := range n {
			dist[from*n+to], drive[from*n+to] = m.ask(int32(from), int32(to))
		}
	}
	if m.drivesAreDistances(dist, drive) {
		drive = dist
	}
	distTo, driveTo := dist, drive
	if !m.symmetric {
		distTo, driveTo = transpose(dist, n), transpose(drive, n)
	}
	m.table = make([]reach, n)
	for site := range m.table {
		row := func(matrix []int64) []int64 { return matrix[site*n : (site+1)*n] }
		m.table[site] = reach{distTo: row(distTo), distFrom: row(dist), driveTo: row(driveTo), driveFrom: row(drive)}
	}
}

// drivesAreDistances compares the matrices, but for legs from a site to itself that no route can have.
func (m *Model) drivesAreDistances(dist, drive []int64) bool {
	for site, nodes := range m.NodesAt {
		if len(nodes) == 1 && m.Jobs[m.Nodes[nodes[0]].Job].Units == 1 {
			drive[site*len(m.Places)+site] = 0
		}
	}
	return slices.Equal(dist, drive)
}

func transpose(matrix []int64, n int) []int64 {
	turned := make([]int64, n*n)
	for i := range n {
		for j := range n {
			turned[j*n+i] = matrix[i*n+j]
		}
	}
	return turned
}

// reachOf returns the legs between a site and the visits. Without a table it fills and returns spare.
func (m *Model) reachOf(site int32, visits []Visit, spare *reach) *reach {
	if m.table != nil {
		return &m.table[site]
	}
	m.fill(site, visits, spare)
	return spare
}

func (m *Model) fill(site int32, visits []Visit, row *reach) {
	if row.distTo == nil {
		column := func() []int64 { return make([]int64, len(m.Places)) }
		*row = reach{distTo: column(), driveTo: column()}
		row.distFrom, row.driveFrom = row.distTo, row.driveTo
		if !m.symmetric {
			row.distFrom, row.driveFrom = column(), column()
		}
	}
	previous := int32(None)
	for i := range visits {
		other := visits[i].Site
		if other == previous {
			continue
		}
		previous = other
		row.distTo[other], row.driveTo[other] = m.ask(other, site)
		if !m.symmetric {
			row.distFrom[other], row.driveFrom[other] = m.ask(site, other)
		}
	}
}

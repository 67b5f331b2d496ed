package eval

import "slices"

// Table holds the legs among some sites, laid out for a search that tries one site between many others.
type Table []Row

// Row holds the legs that lead to one site and from it, indexed by the other site.
type Row struct {
	DistTo, DistFrom, DriveTo, DriveFrom []int64
}

// NewTable asks for every leg among so many sites. Matrices that turn
// out to be equal share their memory, which keeps more of them in cache.
func NewTable(sites int, leg func(from, to int32) (dist, drive int64)) Table {
	dist, drive := make([]int64, sites*sites), make([]int64, sites*sites)
	for from := range sites {
		for to := range sites {
			dist[from*sites+to], drive[from*sites+to] = leg(int32(from), int32(to))
		}
	}
	distTo := transposed(dist, sites)
	driveTo := distTo
	if slices.Equal(dist, drive) {
		drive = dist
	} else {
		driveTo = transposed(drive, sites)
	}
	table := make(Table, sites)
	for site := range table {
		row := func(matrix []int64) []int64 { return matrix[site*sites : (site+1)*sites] }
		table[site] = Row{DistTo: row(distTo), DistFrom: row(dist), DriveTo: row(driveTo), DriveFrom: row(drive)}
	}
	return table
}

// transposed returns the matrix itself if it is symmetric.
func transposed(matrix []int64, n int) []int64 {
	turned := make([]int64, n*n)
	for i := range n {
		for j := range n {
			turned[j*n+i] = matrix[i*n+j]
		}
	}
	if slices.Equal(turned, matrix) {
		return matrix
	}
	return turned
}

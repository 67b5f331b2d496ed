package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/nighthaul/nighthaul/plan"
)

// uniformGrid is the hardest kind of map to prepare: no road is faster than another, and all blocks are alike.
// A left turn is forbidden at one junction in a hundred.
type uniformGrid struct {
	side int
	seed uint64
}

func newUniformGrid(junctions int, seed uint64) uniformGrid {
	return uniformGrid{int(math.Round(math.Sqrt(float64(junctions)))), seed}
}

// Corners lists the junctions row by row, about 100 m apart. A node's id is one more than its index.
func (g uniformGrid) Corners() []plan.Position {
	corners := make([]plan.Position, g.side*g.side)
	for i := range corners {
		corners[i] = plan.Position{Lat: 45 + 0.0009*float64(i/g.side), Lon: 7 + 0.00127*float64(i%g.side)}
	}
	return corners
}

// WriteOSM gives the way east from a node twice the node's id, and the way north one more.
func (g uniformGrid) WriteOSM(file io.Writer) error {
	w := bufio.NewWriter(file) // it keeps the first error
	fmt.Fprintln(w, `<osm version="0.6" generator="nighthaul">`)
	for i, p := range g.Corners() {
		fmt.Fprintf(w, `<node id="%d" lat="%.7f" lon="%.7f"/>`+"\n", i+1, p.Lat, p.Lon)
	}
	const way = `<way id="%d"><nd ref="%d"/><nd ref="%d"/><tag k="highway" v="residential"/></way>` + "\n"
	lastRow := g.side * (g.side - 1)
	for node := 1; node <= g.side*g.side; node++ {
		if node%g.side != 0 {
			fmt.Fprintf(w, way, 2*node, node, node+1)
		}
		if node <= lastRow {
			fmt.Fprintf(w, way, 2*node+1, node, node+g.side)
		}
	}
	const restriction = `<relation id="%d"><member type="way" ref="%d" role="from"/>` +
		`<member type="node" ref="%[1]d" role="via"/><member type="way" ref="%[3]d" role="to"/>` +
		`<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>` + "\n"
	rng := rand.New(rand.NewPCG(g.seed, 1))
	for node := 1; node <= lastRow; node++ {
		if node%g.side != 1 && rng.IntN(100) == 0 {
			fmt.Fprintf(w, restriction, node, 2*(node-1), 2*node+1)
		}
	}
	fmt.Fprintln(w, "</osm>")
	return w.Flush()
}

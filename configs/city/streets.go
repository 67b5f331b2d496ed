package city

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/nighthaul/nighthaul/plan"
)

// Streets is a city's road network: a junction at each corner, one-way streets, main roads with signals
// and forbidden turns, and a river that only the main roads cross.
type Streets struct {
	grid grid
	seed uint64
}

// NewStreets returns the streets at whose corners Stations(n, seed) stand. They have about 7n junctions.
func NewStreets(n int, seed uint64) *Streets {
	return &Streets{newGrid(n, stationBlockKm, rand.New(rand.NewPCG(seed, 1))), seed}
}

// Corners returns the position of every junction on land.
func (s *Streets) Corners() []plan.Position {
	var positions []plan.Position
	for _, c := range s.grid.corners {
		if !s.grid.inRiver(c) {
			positions = append(positions, c.position())
		}
	}
	return positions
}

// Every mainEvery-th street and avenue is a main road, and every fourth of those a larger one.
const mainEvery = 6

func isMain(number int) bool { return number%mainEvery == 0 }

// block is the way from a corner to the next one east, or north.
type block struct {
	from  corner
	north bool
}

func (s *Streets) nodeID(c corner) int {
	return 1 + (c.street+s.grid.half)*(2*s.grid.half+1) + c.avenue + s.grid.half
}

func (s *Streets) wayID(b block) int {
	if b.north {
		return 2 * s.nodeID(b.from)
	}
	return 2*s.nodeID(b.from) - 1
}

// WriteOSM writes the streets and the river as OpenStreetMap XML.
func (s *Streets) WriteOSM(file io.Writer) error {
	w := bufio.NewWriter(file) // it keeps the first error
	fmt.Fprintln(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<osm version="0.6" generator="nighthaul">`)
	node := func(id int, c corner, tags string) {
		fmt.Fprintf(w, `<node id="%d" lat="%v" lon="%v">%s</node>`+"\n", id, c.position().Lat, c.position().Lon, tags)
	}
	for _, c := range s.grid.corners {
		if isMain(c.street) && isMain(c.avenue) && !s.grid.inRiver(c) {
			node(s.nodeID(c), c, tag("highway", "traffic_signals"))
		} else {
			node(s.nodeID(c), c, "")
		}
	}
	outline, refs := s.riverOutline(), ""
	for i, c := range outline {
		node(len(s.grid.corners)+1+i, c, "")
		refs += fmt.Sprintf(`<nd ref="%d"/>`, len(s.grid.corners)+1+i)
	}
	written := s.writeBlocks(w)
	fmt.Fprintf(w, `<way id="%d">%s<nd ref="%d"/>%s</way>`+"\n",
		2*len(s.grid.corners)+1, refs, len(s.grid.corners)+1, tag("natural", "water"))
	s.writeRestrictions(w, written)
	fmt.Fprintln(w, "</osm>")
	return w.Flush()
}

func tag(key, value string) string { return `<tag k="` + key + `" v="` + value + `"/>` }

func (s *Streets) riverOutline() (outline []corner) {
	steps := 3 * s.grid.half
	for _, bank := range []float64{1, -1} {
		for i := -steps; i <= steps; i++ {
			x := bank * float64(i) * s.grid.blockKm / 2
			halfWidth := s.grid.blockKm * (0.5 + 0.1*math.Sin(x*1.7+bank))
			outline = append(outline, corner{x: x, y: s.grid.riverAt(x) + bank*halfWidth})
		}
	}
	return outline
}

// writeBlocks writes a way for each block that has a street, and returns which ids it used.
func (s *Streets) writeBlocks(w io.Writer) (written []bool) {
	written = make([]bool, 2*len(s.grid.corners)+1)
	rng := rand.New(rand.NewPCG(s.seed, 3))
	for i, c := range s.grid.corners {
		for _, b := range []block{{c, false}, {c, true}} {
			next, number, along, name := i+1, c.street, c.avenue, c.streetName()
			if b.north {
				next, number, along, name = i+2*s.grid.half+1, c.avenue, c.street, c.avenueName()
			}
			if along == s.grid.half {
				continue
			}
			to := s.grid.corners[next]
			wet := s.grid.inRiver(c) || s.grid.inRiver(to)
			// Gaps lie between two streets that are whole, so that no corner is cut off.
			gap := b.north && !isMain(number) && number%2 == 0 && rng.IntN(4) == 0 && s.farFromRiver(c)
			if gap || wet && (!b.north || !isMain(number)) {
				continue
			}
			tags := tag("name", name) + roadTags(number, !b.north && s.farFromRiver(c) && along*along < s.inner())
			if wet {
				tags += tag("bridge", "yes")
			}
			written[s.wayID(b)] = true
			fmt.Fprintf(w, `<way id="%d"><nd ref="%d"/><nd ref="%d"/>%s</way>`+"\n",
				s.wayID(b), s.nodeID(c), s.nodeID(to), tags)
		}
	}
	return written
}

// inner is the square of the greatest number of a street that is clear of the city's edge.
func (s *Streets) inner() int { return (s.grid.half - 2) * (s.grid.half - 2) }

func (s *Streets) farFromRiver(c corner) bool {
	return math.Abs(c.y-s.grid.riverAt(c.x)) > 3*s.grid.blockKm
}

func roadTags(number int, mayBeOneWay bool) string {
	switch place := (number%mainEvery + mainEvery) % mainEvery; {
	case number%(4*mainEvery) == 0:
		return tag("highway", "primary") + tag("maxspeed", "50")
	case place == 0:
		return tag("highway", "tertiary")
	case place == 2 && mayBeOneWay:
		return tag("highway", "residential") + tag("oneway", "yes")
	case place == 4 && mayBeOneWay:
		return tag("highway", "residential") + tag("oneway", "-1")
	}
	return tag("highway", "residential")
}

// writeRestrictions forbids the left turn from the west at a third of the crossings of main roads.
func (s *Streets) writeRestrictions(w io.Writer, written []bool) {
	for i, c := range s.grid.corners {
		crossing := isMain(c.street) && isMain(c.avenue) && c.avenue > -s.grid.half
		if !crossing || (c.street+c.avenue)%(3*mainEvery) != 0 {
			continue
		}
		from, to := s.wayID(block{s.grid.corners[i-1], false}), s.wayID(block{c, true})
		if written[from] && written[to] {
			const member = `<member type="%s" ref="%d" role="%s"/>`
			fmt.Fprintf(w, `<relation id="%d">`+member+member+member+"%s</relation>\n", s.nodeID(c),
				"way", from, "from", "node", s.nodeID(c), "via", "way", to, "to",
				tag("type", "restriction")+tag("restriction", "no_left_turn"))
		}
	}
}

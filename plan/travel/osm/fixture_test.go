package osm

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// at returns the position so many metres east and north of where the equator meets longitude 10.
func at(east, north float64) plan.Position {
	return plan.Position{Lat: north / 111_195.08, Lon: 10 + east/111_195.08}
}

func tagsXML(tags string) (text string) {
	for _, tag := range strings.Fields(tags) {
		key, value, _ := strings.Cut(strings.ReplaceAll(tag, "~", " "), "=")
		text += fmt.Sprintf(`<tag k="%s" v="%s"/>`, key, strings.ReplaceAll(value, `"`, "&quot;"))
	}
	return text
}

// Tags are written as "key=value key=value", with ~ for a space.
func node(id int, east, north float64, tags string) string {
	p := at(east, north)
	return fmt.Sprintf(`<node id="%d" lat="%.7f" lon="%.7f">%s</node>`, id, p.Lat, p.Lon, tagsXML(tags))
}

func way(id int, tags string, nodes ...int) string {
	text := `<way id="` + strconv.Itoa(id) + `">`
	for _, n := range nodes {
		text += fmt.Sprintf(`<nd ref="%d"/>`, n)
	}
	return text + tagsXML(tags) + "</way>"
}

// Members are written as "from=w1 via=n2".
func relation(tags, members string) string {
	text := `<relation id="1">`
	for _, member := range strings.Fields(members) {
		role, ref, _ := strings.Cut(member, "=")
		kind := map[byte]string{'w': "way", 'n': "node"}[ref[0]]
		text += fmt.Sprintf(`<member type="%s" ref="%s" role="%s"/>`, kind, ref[1:], role)
	}
	return text + tagsXML(tags) + "</relation>"
}

func writeMap(t *testing.T, elements ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.osm")
	if err := os.WriteFile(path, []byte("<osm>\n"+strings.Join(elements, "\n")+"\n</osm>"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustOpen(t *testing.T, o Options, places ...plan.Position) *Roads {
	t.Helper()
	r, err := Open(t.Context(), places, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// thereAndBack returns the legs between two places. One that the map lacks is -1.
func thereAndBack(t *testing.T, o Options, from, to plan.Position) (there, back plan.Leg) {
	t.Helper()
	legs, err := mustOpen(t, o, from, to).Legs(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return legs.Leg(0, 1), legs.Leg(1, 0)
}

const street = "highway=residential"

// The lengths from west to east on the map of shortCut.
const direct, around = 1200, 3200

var west, east = at(-100, 0), at(1100, 0)

// shortCut is a street from west to east whose middle, way 2 through node 3, has the given tags. Way 4 goes round.
func shortCut(wayTags, nodeTags string) []string {
	return []string{
		node(1, -200, 0, ""), node(2, 0, 0, ""), node(3, 500, 0, nodeTags), node(4, 1000, 0, ""), node(5, 1200, 0, ""),
		node(6, 0, 1000, ""), node(7, 1000, 1000, ""),
		way(1, street, 1, 2), way(2, wayTags, 2, 3, 4), way(3, street, 4, 5), way(4, street, 2, 6, 7, 4),
	}
}

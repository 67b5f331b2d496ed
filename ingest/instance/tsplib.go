package instance

import (
	"fmt"
	"math"
	"strings"
)

// read1PDTSP reads the one-commodity instances of Hernández-Pérez and Salazar-González (2004).
func read1PDTSP(t *text) *file {
	f := readTSPLIB(t)
	if f.depot != 0 {
		t.fail("the depot is not the first node")
	}
	f.commodity, f.circuit, f.vehicles = true, true, 1
	return f
}

// readVRPLIB reads CVRPLIB's capacitated instances, with or without a limit on length.
func readVRPLIB(t *text) *file {
	f := readTSPLIB(t)
	for i := range f.nodes {
		n := &f.nodes[i]
		if n.demand < 0 {
			t.fail(fmt.Sprintf("node %d has a negative demand", i+1))
		}
		n.demand = -n.demand
		if i != f.depot {
			f.requests = append(f.requests, request{delivery: i})
		}
	}
	return f
}

// tsplib is a file of keywords and sections, part read.
type tsplib struct {
	*text
	file
	service            float64
	located, hasDemand bool
}

func readTSPLIB(t *text) *file {
	s := tsplib{text: t, file: file{round: "nearest", maxVisits: 1}}
	for t.more() {
		key := t.until(": \t\n")
		t.rest = strings.TrimLeft(t.rest, ": \t")
		switch {
		case key == "EOF":
			t.rest = ""
		case strings.HasSuffix(key, "_SECTION"):
			s.section(key)
		default:
			s.keyword(key)
		}
	}
	switch {
	case s.nodes == nil:
		t.fail("there is no DIMENSION")
	case !s.located:
		t.fail("there is no NODE_COORD_SECTION or EDGE_WEIGHT_SECTION")
	case !s.hasDemand:
		t.fail("there is no DEMAND_SECTION")
	case s.file.capacity == 0:
		t.fail("there is no CAPACITY")
	}
	for i := range s.nodes {
		if i != s.depot {
			s.nodes[i].service = s.service
		}
	}
	return &s.file
}

func (s *tsplib) keyword(key string) {
	switch key {
	case "DIMENSION":
		if s.nodes != nil {
			s.fail("DIMENSION is given twice")
		}
		s.nodes = make([]node, s.whole(key, 1, maxNodes))
	case "CAPACITY":
		s.file.capacity = s.text.capacity()
	case "DISTANCE":
		s.maxLength = s.number(key, 0, maxQuantity)
	case "SERVICE_TIME":
		s.service = s.number(key, 0, maxCoordinate)
	case "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT":
		switch value := strings.TrimSpace(s.until("\n")); value {
		case "EUC_2D", "EXPLICIT", "FULL_MATRIX", "FUNCTION":
		case "CEIL_2D":
			s.round = "ceil"
		default:
			s.fail(fmt.Sprintf("%s is %.20q; only EUC_2D, CEIL_2D and an EXPLICIT FULL_MATRIX are read", key, value))
		}
	default:
		if key == "" || key[0] < 'A' || key[0] > 'Z' {
			s.fail(fmt.Sprintf("%.20q stands where a keyword should be", key))
		}
		s.until("\n")
	}
}

func (s *tsplib) section(key string) {
	if len(s.nodes) == 0 {
		s.fail(key + " comes before DIMENSION")
		return
	}
	switch key {
	case "NODE_COORD_SECTION":
		s.eachNode(s.point)
		s.located = true
	case "DISPLAY_DATA_SECTION":
		s.eachNode(func(*node) {
			s.number("an x coordinate", math.Inf(-1), math.Inf(1))
			s.number("a y coordinate", math.Inf(-1), math.Inf(1))
		})
	case "EDGE_WEIGHT_SECTION":
		s.file.matrix, s.located = s.text.matrix(len(s.nodes)), true
	case "DEMAND_SECTION":
		s.eachNode(func(n *node) { n.demand = s.demand() })
		s.hasDemand = true
	case "DEPOT_SECTION":
		s.depot = max(s.whole("the depot", 1, len(s.nodes))-1, 0)
		if s.more() && s.rest[0] <= '9' {
			s.whole("the mark after the only depot", -1, -1)
		}
	default:
		s.fail(fmt.Sprintf("%.30s is not part of this format", key))
	}
}

// eachNode reads a line for each node, each led by the node's number.
func (s *tsplib) eachNode(read func(*node)) {
	for i := range s.nodes {
		if id := s.whole("a node number", 0, maxNodes); id != i+1 {
			s.fail(fmt.Sprintf("node %d stands where node %d should be", id, i+1))
		}
		read(&s.nodes[i])
	}
}

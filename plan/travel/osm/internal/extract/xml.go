package extract

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/nighthaul/nighthaul/plan"
)

// maxToken is the most bytes of one XML tag or text, so that a small compressed file cannot fill the memory.
const maxToken = 1 << 20

// tokenReader fails when it has been read maxToken times since used was last cleared.
type tokenReader struct {
	*bufio.Reader
	used int
}

func (r *tokenReader) ReadByte() (byte, error) {
	r.used++
	if r.used > maxToken {
		return 0, errors.New("a tag or text is longer than 1 MB")
	}
	return r.Reader.ReadByte()
}

// xmlElement is the node, way or relation being read.
type xmlElement struct {
	name    string
	id      int64
	at      Point
	deleted bool
	nodes   []int64
	members []Member
	tags    Tags
	// size counts its parts and the bytes of their text.
	size int
}

func readXML(file *bufio.Reader, h Handler) error {
	r := &tokenReader{Reader: file}
	decoder := xml.NewDecoder(r)
	// The text is UTF-8 by now, whatever the file declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	atLine := func(err *plan.InputError) error {
		err.Line, _ = decoder.InputPos()
		return err
	}
	var e xmlElement
	for depth, began := 0, false; ; {
		r.used = 0
		token, err := decoder.RawToken()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && syntax.Msg == "unexpected EOF" {
			return truncated()
		} else if errors.Is(err, io.EOF) && began && depth == 0 {
			return nil
		} else if err != nil {
			return atLine(readFailure(err))
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth, began = depth+1, true
			if depth == 1 && t.Name.Local != "osm" {
				return notAMap()
			}
			if err := e.start(t, depth); err != nil {
				return atLine(err)
			}
		case xml.EndElement:
			depth--
			if depth < 0 || depth == 1 && t.Name.Local != e.name {
				return atLine(damaged("</%.40s> closes nothing", t.Name.Local))
			}
			if depth == 1 && !e.deleted {
				if err := e.send(h); err != nil {
					return err
				}
			}
		}
	}
}

func attribute(t xml.StartElement, name string) string {
	for _, a := range t.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e *xmlElement) start(t xml.StartElement, depth int) *plan.InputError {
	var failure *plan.InputError
	id := func(name string) int64 {
		number, err := strconv.ParseInt(attribute(t, name), 10, 64)
		if err != nil {
			failure = damaged("the %s of a <%s> is %.40q", name, t.Name.Local, attribute(t, name))
		}
		return number
	}
	degrees := func(name string, limit float64) float64 {
		number, err := strconv.ParseFloat(attribute(t, name), 64)
		if err != nil || math.IsNaN(number) || math.Abs(number) > limit {
			failure = damaged("the %s of a <node> is %.40q", name, attribute(t, name))
		}
		return number
	}
	switch name := t.Name.Local; {
	case depth == 2:
		*e = xmlElement{name: name, nodes: e.nodes[:0], members: e.members[:0], tags: e.tags[:0]}
		e.deleted = attribute(t, "action") == "delete" || attribute(t, "visible") == "false"
		if name == "node" && !e.deleted {
			e.id, e.at = id("id"), PointAt(plan.Position{Lat: degrees("lat", 90), Lon: degrees("lon", 180)})
		} else if name == "way" {
			e.id = id("id")
		}
	case depth != 3:
	case name == "nd":
		e.nodes = append(e.nodes, id("ref"))
	case name == "tag":
		e.tags = append(e.tags, Tag{attribute(t, "k"), attribute(t, "v")})
	case name == "member" && attribute(t, "type") != "relation":
		e.members = append(e.members, Member{id("ref"), attribute(t, "type") == "way", attribute(t, "role")})
	}
	for _, a := range t.Attr {
		e.size += 1 + len(a.Value)
	}
	if e.size > 16*maxParts || len(e.tags) > maxParts {
		return damaged("a <%.40s> is larger than any in OpenStreetMap", e.name)
	}
	return failure
}

func (e *xmlElement) send(h Handler) error {
	switch e.name {
	case "node":
		return h.Node(e.id, e.at, e.tags)
	case "way":
		return h.Way(e.id, e.nodes, e.tags)
	case "relation":
		return h.Relation(e.members, e.tags)
	}
	return nil
}

package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// newXMLDecoder reads text that is UTF-8 already, whatever it declares. Entities
// that a document defines are never expanded.
func newXMLDecoder(r io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	decoder.Entity = xml.HTMLEntity
	return decoder
}

// element is one that has begun and not ended. Serial numbers the elements of a document from 1.
type element struct {
	*node
	serial int
}

type xmlReader struct {
	*tree
	stack []element
	count int
	text  []byte
}

// readXML takes repeated elements as records, and their attributes and children as cells.
func readXML(source string, text []byte, known func(string) bool) (Document, error) {
	r := xmlReader{tree: newTree()}
	r.stack = []element{{node: r.root(), serial: -1}}
	decoder := newXMLDecoder(bytes.NewReader(text))
	for r.excess == "" {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && len(r.stack) == 1 {
			r.markSoleRecords(r.root())
			return r.document(source, known)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if name := strings.ToLower(token.Name.Local); r.count == 0 && name == "html" {
				return Document{}, unreadable(source, "a web page (HTML)")
			} else if r.count == 0 && name == "workbook" {
				return Document{}, unreadable(source, "an Excel 2003 XML workbook")
			}
			r.start(token)
		case xml.CharData:
			r.text = append(r.text, token...)
		case xml.EndElement:
			err = r.stop(token.Name.Local)
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return Document{}, xmlFault(source, line, err)
		}
	}
	return Document{}, r.refuse(source, r.excess)
}

func (r *xmlReader) start(token xml.StartElement) {
	parent := r.stack[len(r.stack)-1]
	n := r.child(parent.node, []byte(token.Name.Local))
	if n.seenIn == parent.serial {
		n.list, n.repeats = true, n.repeats+1
		r.checkLength(n.repeats + 1)
	} else {
		n.seenIn, n.repeats = parent.serial, 0
	}
	r.count++
	r.stack = append(r.stack, element{node: n, serial: r.count})
	r.checkDepth(len(r.stack) - 1)
	r.text = r.text[:0]
	r.begin(n)
	for _, attribute := range token.Attr {
		if name := attribute.Name; name.Space != "xmlns" && name.Space != "xsi" && name.Space != "gml" &&
			name.Local != "xmlns" {
			child := r.child(n, []byte(name.Local))
			child.attribute = true
			r.add(child, textEntry, []byte(attribute.Value))
		}
	}
}

func (r *xmlReader) stop(name string) error {
	n := r.stack[len(r.stack)-1].node
	if n.parent == nil || n.name != name {
		return errors.New("</" + name + "> closes no open element")
	}
	r.stack = r.stack[:len(r.stack)-1]
	text := bytes.TrimSpace(r.text)
	r.text = r.text[:0]
	if last := len(r.open) - 1; r.open[last] == len(r.tape)-1 { // nothing but text inside
		r.open, r.tape = r.open[:last], r.tape[:len(r.tape)-1]
		r.add(n, textEntry, text)
		return nil
	}
	if len(text) > 0 {
		r.add(n, textEntry, text)
	}
	r.end()
	return nil
}

// markSoleRecords finds the lists that have one record, and so no repetition
// to show them: the document's element, and the only child of a mere wrapper.
func (r *xmlReader) markSoleRecords(parent *node) {
	var elements []*node
	for _, n := range parent.children {
		if !n.attribute {
			elements = append(elements, n)
		}
	}
	const recordFields = 4 // more than a position has
	wrapper := len(elements) == 1 &&
		(len(parent.children) == 1 || parent.parent == r.root() || len(elements[0].children) >= recordFields)
	for _, n := range elements {
		if !n.list {
			n.list = wrapper
			r.markSoleRecords(n)
		}
	}
}

func xmlFault(source string, line int, err error) error {
	cause := err.Error()
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		cause = syntax.Msg
	}
	if strings.Contains(cause, "EOF") {
		return &plan.InputError{
			File:   source,
			Line:   line,
			Cause:  "the XML ends before it is complete, so the file is half-written or cut short",
			Remedy: copyAgain,
		}
	}
	return &plan.InputError{
		File:   source,
		Line:   line,
		Cause:  "this is not valid XML: " + Clean(cause),
		Remedy: "correct it there, or export it again",
	}
}

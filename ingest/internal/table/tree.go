package table

import (
	"fmt"
	"slices"
	"strings"
)

// node is a key or an element, once for all the places that share its path.
type node struct {
	name     string
	index    uint16
	parent   *node
	children map[string]*node
	// list marks a node whose objects are records, and valued one that has values on the tape.
	list, valued bool
	// records counts the node's objects, the first of which is at that place on the tape.
	records, first int
	// seenIn is the parent in which an XML element last appeared, and repeats how often it came again there.
	seenIn, repeats int
	attribute       bool
}

type entryKind uint8

const (
	objectEntry entryKind = iota
	textEntry
	numberEntry
	// translationEntry is a text of which only the first in a record counts.
	translationEntry
	// chosenEntry is a translation into the language that was asked for. It replaces the others.
	chosenEntry
)

// entry is the start of an object, or a value whose text ends at end in the tree's texts.
type entry struct {
	end  uint32
	node uint16
	kind entryKind
}

// tree holds a JSON or XML document as a tape: a flat list of its values in order, at eight bytes each.
// Which of its lists are tables is known only once all of it has been seen.
type tree struct {
	nodes []*node
	tape  []entry
	texts []byte
	// open holds the tape positions of the objects that have not ended.
	open []int
	// language is the one to choose among translations.
	language string
	// excess names a limit that the document has passed.
	excess string
}

func newTree() *tree { return &tree{nodes: []*node{{}}} }

func (t *tree) root() *node { return t.nodes[0] }

func (t *tree) child(parent *node, name []byte) *node {
	if n := parent.children[string(name)]; n != nil {
		return n
	}
	if len(t.nodes) > maxKeys {
		t.excess = fmt.Sprintf("has more than the limit of %d different keys", maxKeys)
		return parent
	}
	n := &node{name: string(name), index: uint16(len(t.nodes)), parent: parent}
	if parent.children == nil {
		parent.children = map[string]*node{}
	}
	parent.children[n.name] = n
	t.nodes = append(t.nodes, n)
	return n
}

func (t *tree) add(n *node, kind entryKind, text []byte) {
	if len(t.tape) >= maxValues {
		t.excess = fmt.Sprintf("has more than the limit of %d values", maxValues)
	}
	t.texts = append(t.texts, text[:min(len(text), maxValueBytes)]...)
	t.tape = append(t.tape, entry{end: uint32(len(t.texts)), node: n.index, kind: kind})
}

// span returns where the text of the entry at i lies.
func (t *tree) span(i int) (start, end uint32) {
	if i > 0 {
		start = t.tape[i-1].end
	}
	return start, t.tape[i].end
}

func (t *tree) checkDepth(depth int) {
	if depth > maxDepth {
		t.excess = fmt.Sprintf("is nested deeper than the limit of %d levels", maxDepth)
	}
}

func (t *tree) checkLength(items int) {
	if items > maxItems {
		t.excess = fmt.Sprintf("has a list with more than the limit of %d items", maxItems)
	}
}

func (t *tree) begin(n *node) {
	t.open = append(t.open, len(t.tape))
	t.add(n, objectEntry, nil)
}

// end closes the innermost object. One that only spells out a single value is replaced by that value.
func (t *tree) end() {
	at := t.open[len(t.open)-1]
	t.open = t.open[:len(t.open)-1]
	n := t.nodes[t.tape[at].node]
	switch {
	case n.parent == nil:
	case n.children["coordinates"] != nil:
		t.foldGeometry(at, n)
	case n.children["language"] != nil && n.children["text"] != nil:
		kind := translationEntry
		if SameLanguage(t.member(at, n, "language"), t.language) {
			kind = chosenEntry
		}
		t.replace(at, n, kind, t.member(at, n, "text"))
	case slices.Contains(pairNames, strings.ToLower(n.name)):
		t.foldPair(at, n)
	}
}

// SameLanguage reports whether a tag such as fr-CA is the language that was asked for, as fr or fr-CA.
func SameLanguage(tag, wanted string) bool {
	return wanted != "" && strings.HasPrefix(strings.ToLower(tag)+"-", strings.ToLower(wanted)+"-")
}

// pairNames are the objects that hold one column's name and value, as in TfL's feed, KML and database dumps.
var pairNames = []string{"additionalproperties", "property", "attribute", "field", "column", "simpledata"}

func (t *tree) foldPair(at int, n *node) {
	key := t.member(at, n, "key")
	if key == "" {
		key = t.member(at, n, "name")
	}
	if key != "" {
		t.replace(at, t.child(n.parent, []byte(key)), textEntry, t.member(at, n, "value"))
	}
}

// foldGeometry rewrites a GeoJSON or KML point as well-known text, which states that longitude comes first.
func (t *tree) foldGeometry(at int, n *node) {
	shape := strings.ToLower(t.member(at, n, "type"))
	if name := strings.ToLower(n.name); shape == "" && (name == "geometry" || name == "point") {
		shape = "point"
	}
	switch numbers := strings.Fields(strings.ReplaceAll(t.member(at, n, "coordinates"), ",", " ")); {
	case n.list && len(n.children) > 2: // a record with a type and coordinates of its own
	case shape == "point", shape == "multipoint" && len(numbers) <= 3:
		t.replace(at, n, textEntry, "POINT("+strings.Join(numbers, " ")+")")
	case strings.HasSuffix(shape, "polygon"), strings.HasSuffix(shape, "linestring"), shape == "multipoint":
		t.replace(at, n, textEntry, shape)
	}
}

// member returns the first few values of a key in the object at that place. Its own text counts as "value".
func (t *tree) member(at int, object *node, key string) string {
	var values []string
	for i := at + 1; i < len(t.tape) && len(values) < 4; i++ {
		n := t.nodes[t.tape[i].node]
		if t.tape[i].kind != objectEntry &&
			(n.parent == object && strings.EqualFold(n.name, key) || n == object && key == "value") {
			start, end := t.span(i)
			values = append(values, string(t.texts[start:end]))
		}
	}
	return strings.Join(values, " ")
}

// replace drops the tape from that place on, and adds one value.
func (t *tree) replace(at int, n *node, kind entryKind, text string) {
	start, _ := t.span(at)
	t.tape, t.texts = t.tape[:at], t.texts[:start]
	t.add(n, kind, []byte(text))
}

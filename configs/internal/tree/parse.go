// Package tree reads a TOML file into values that remember their lines, so
// that every error about a setting can point to it.
package tree

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nighthaul/nighthaul/plan"
)

// maxSettings bounds the keys and headings, since the check for repeated ones takes quadratic time.
const maxSettings = 20_000

// Value is a table, a list or a scalar. Its methods record errors in the
// Document and carry on. On a nil Value, which stands for a key that was left
// out, they change nothing, so a destination keeps its default.
type Value struct {
	doc  *Document
	kind unstable.Kind
	key  string
	line int
	text string
	// children are a table's entries, or a list's items, in file order.
	children []*Value
	byKey    map[string]*Value
	// knownKeys holds the keys that were looked up in this table: all others are unknown.
	knownKeys []string
}

// Document is a parsed file and the first error found in it.
type Document struct {
	Root *Value
	// Guessed is set when the file was not Unicode and was read as Windows-1252.
	Guessed bool

	name       string
	lineStarts []int
	firstError *plan.InputError
	tables     []*Value
}

// Parse reads the content of the file called name. Its error is a *plan.InputError.
func Parse(name string, data []byte) (*Document, error) {
	d := &Document{name: name, lineStarts: []int{0}}
	data, d.Guessed = toUTF8(data)
	if bytes.Count(data, []byte("["))+bytes.Count(data, []byte("=")) > maxSettings {
		return nil, &plan.InputError{
			File:   name,
			Cause:  "it has over 20,000 settings, more than any config needs",
			Remedy: "check that this is the config file",
		}
	}
	if err := validate(data); err != nil {
		plain := []byte(plainPunctuation.Replace(string(data)))
		if validate(plain) != nil {
			return nil, syntaxError(name, data, err)
		}
		data = plain
	}
	for i, b := range data {
		if b == '\n' {
			d.lineStarts = append(d.lineStarts, i+1)
		}
	}
	d.Root = &Value{doc: d, kind: unstable.Table}
	var parser unstable.Parser
	parser.Reset(data)
	for table := d.Root; parser.NextExpression(); {
		switch node := parser.Expression(); node.Kind {
		case unstable.KeyValue:
			table.assign(node)
		case unstable.Table:
			table = d.Root.descend(node.Key())
		case unstable.ArrayTable:
			list := d.Root.descend(node.Key())
			list.kind = unstable.Array
			table = &Value{doc: d, kind: unstable.Table, key: list.key, line: d.lineOf(node.Child())}
			list.children = append(list.children, table)
		}
	}
	return d, nil
}

// validate applies the rules that the bare parser leaves out, such as that no key is set twice.
func validate(data []byte) error {
	var discard map[string]any
	return toml.Unmarshal(data, &discard)
}

func syntaxError(name string, data []byte, err error) error {
	mistake := &plan.InputError{
		File:  name,
		Cause: "this is not valid TOML: " + strings.TrimPrefix(err.Error(), "toml: "),
	}
	var line string
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		mistake.Line, _ = decode.Position()
		if lines := strings.Split(string(data), "\n"); mistake.Line <= len(lines) {
			line = lines[mistake.Line-1]
		}
	}
	mistake.Remedy = syntaxRemedy(mistake.Cause, line)
	return mistake
}

func (d *Document) lineOf(key *unstable.Node) int {
	line, _ := slices.BinarySearch(d.lineStarts, int(key.Raw.Offset)+1)
	return line
}

// descend follows a dotted key, and makes the tables on its way. A key that
// passes through a list of tables means the latest of them.
func (v *Value) descend(keys unstable.Iterator) *Value {
	for keys.Next() {
		if v.kind == unstable.Array {
			v = v.children[len(v.children)-1]
		}
		key := string(keys.Node().Data)
		next := v.byKey[key]
		if next == nil {
			next = &Value{doc: v.doc, kind: unstable.Table, key: key, line: v.doc.lineOf(keys.Node())}
			if v.byKey == nil {
				v.byKey = map[string]*Value{}
			}
			v.children, v.byKey[key] = append(v.children, next), next
		}
		v = next
	}
	return v
}

func (v *Value) assign(pair *unstable.Node) { v.descend(pair.Key()).fill(pair.Value()) }

func (v *Value) fill(node *unstable.Node) {
	switch node.Kind {
	case unstable.InlineTable:
		for pairs := node.Children(); pairs.Next(); {
			v.assign(pairs.Node())
		}
	case unstable.Array:
		v.kind = unstable.Array
		for items := node.Children(); items.Next(); {
			item := &Value{doc: v.doc, kind: unstable.Table, key: v.key, line: v.line}
			item.fill(items.Node())
			v.children = append(v.children, item)
		}
	default:
		v.kind, v.text = node.Kind, string(node.Data)
	}
}

package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// maxLists is how many of a document's lists are offered as tables: those with the most known keys.
const maxLists = 16

// document returns the tree's lists as tables, in the order in which they appear.
func (t *tree) document(source string, known func(string) bool) (Document, error) {
	texts := string(t.texts)
	t.texts = nil
	doc := Document{Outline: t.outline(texts)}
	type candidate struct {
		list    *node
		columns []*node
		known   int
	}
	columns := map[*node][]*node{}
	for _, n := range t.nodes {
		if list := n.enclosingList(); n.valued && list != nil {
			columns[list] = append(columns[list], n)
		}
	}
	var candidates []candidate
	for _, n := range t.nodes {
		c := candidate{list: n, columns: columns[n]}
		for _, column := range c.columns {
			if known(column.path(n)) {
				c.known++
			}
		}
		if len(c.columns) > 0 {
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.known, a.known) })
	candidates = candidates[:min(len(candidates), maxLists)]
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.list.index, b.list.index) })
	for _, c := range candidates {
		if len(c.columns) > maxColumns {
			return doc, t.refuse(source, fmt.Sprintf("has records with more than the limit of %d keys", maxColumns))
		}
		table := &Table{Source: source, List: true, Path: c.list.path(t.root()), more: t.rows(c.list, c.columns, texts)}
		for _, column := range c.columns {
			table.Header = append(table.Header, Clean(column.path(c.list)))
		}
		if err := table.readAhead(sampleRows); err != nil {
			return doc, err
		}
		doc.Tables = append(doc.Tables, table)
	}
	return doc, nil
}

func (t *tree) refuse(source, excess string) error {
	return &plan.InputError{
		File:   source,
		Cause:  "the document " + excess,
		Remedy: "export a plain list of records, with the fields that are needed",
	}
}

// outline notes in each node what the finished tape holds of it, and returns the outline.
func (t *tree) outline(texts string) map[string]string {
	const outlineDepth = 3
	values := make([]string, len(t.nodes))
	for i, e := range t.tape {
		switch n := t.nodes[e.node]; {
		case e.kind == objectEntry:
			n.records++
			if n.records == 1 {
				n.first = i
			}
		case !n.valued:
			start, end := t.span(i)
			n.valued, values[e.node] = true, texts[start:end]
		}
	}
	outline := map[string]string{}
	depths := make([]int, len(t.nodes))
	for i, n := range t.nodes[1:] {
		depths[i+1] = depths[n.parent.index] + 1
		if depths[i+1] <= outlineDepth {
			outline[n.path(t.root())] = Clean(values[i+1])
		}
	}
	return outline
}

// enclosingList returns the list in whose records the node is a column, or nil.
func (n *node) enclosingList() *node {
	for above := n.parent; above != nil; above = above.parent {
		if above.list && above.records > 0 {
			return above
		}
	}
	return nil
}

// path returns the names from below top down to n, joined by dots. Each is cut to a length that suits a message.
func (n *node) path(top *node) string {
	switch {
	case n == top:
		return ""
	case n.parent == top:
		return fmt.Sprintf("%.100s", n.name)
	}
	return fmt.Sprintf("%.200s.%.100s", n.parent.path(top), n.name)
}

// rows returns a function that reads the list's records off the tape.
// Several values for one column, as an array has, are joined by commas.
func (t *tree) rows(list *node, columns []*node, texts string) func() (Row, error) {
	columnOf := make([]int, len(t.nodes)) // from 1
	for i, n := range columns {
		columnOf[n.index] = i + 1
	}
	row := Row{Cells: make([]Cell, len(columns))}
	var filled []int
	at := list.first
	return func() (Row, error) {
		if row.Line == list.records {
			return Row{}, io.EOF
		}
		row.Line++
		for _, column := range filled {
			row.Cells[column] = Cell{}
		}
		filled = filled[:0]
		for at++; at < len(t.tape); at++ {
			e := t.tape[at]
			if e.kind == objectEntry && e.node == list.index {
				break
			}
			if start, end := t.span(at); columnOf[e.node] > 0 && start < end {
				column := columnOf[e.node] - 1
				switch cell := &row.Cells[column]; {
				case cell.Text == "", e.kind == chosenEntry:
					*cell = Cell{Text: Clean(texts[start:end]), Number: e.kind == numberEntry}
					filled = append(filled, column)
				case e.kind != translationEntry && len(cell.Text) < maxJoined:
					*cell = Cell{
						Text:   cell.Text + ", " + Clean(texts[start:end]),
						Number: cell.Number && e.kind == numberEntry,
					}
				}
			}
		}
		if len(filled) == 0 {
			return Row{}, nil
		}
		return row, nil
	}
}

// maxJoined stops the joining of an array that is far longer than a position or a list of vehicles.
const maxJoined = 1024

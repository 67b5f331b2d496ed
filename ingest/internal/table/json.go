package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/nighthaul/nighthaul/plan"
)

// jsonStart tells JSON, perhaps below comment lines, from a header such as [id],[name].
var jsonStart = regexp.MustCompile(`^(\s*//.*[\r\n])*\s*(\{|\[\s*([\[\]{"/\d]|null|$))`)

func isJSON(text []byte) bool { return jsonStart.Match(text[:min(len(text), 4096)]) }

// readJSON reads one JSON value or several in a row. Numbers keep their digits, so that long ids survive.
func readJSON(source string, text []byte, o Options) (Document, error) {
	// A repeated key gives its cell two values, which costs the record and not the file.
	r := jsonReader{
		tree: newTree(),
		decoder: jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true),
			jsontext.AllowInvalidUTF8(true)),
	}
	r.root().list, r.language = true, o.Language
	for items := 1; r.excess == ""; items++ {
		if err := r.value(r.root(), false); errors.Is(err, io.EOF) {
			return r.document(source, o.Known)
		} else if err != nil {
			return Document{}, jsonFault(source, text, err)
		}
		r.checkLength(items)
	}
	return Document{}, r.refuse(source, r.excess)
}

type jsonReader struct {
	*tree
	decoder *jsontext.Decoder
	scratch []byte
}

func (r *jsonReader) value(n *node, inArray bool) error {
	kind := r.decoder.PeekKind()
	if kind == '{' || kind == '[' {
		if _, err := r.decoder.ReadToken(); err != nil {
			return err
		}
		r.checkDepth(r.decoder.StackDepth())
		if kind == '[' {
			return r.array(n)
		}
		n.list = n.list || inArray && !detailLists[n.name]
		return r.object(n)
	}
	text, err := r.scalar()
	switch {
	case err != nil:
		return err
	case kind == '0':
		r.add(n, numberEntry, text)
	case kind == 'n':
		r.add(n, textEntry, nil)
	default:
		r.add(n, textEntry, text)
	}
	return nil
}

// scalar returns the next key or plain value, unquoted. It is valid until the next read.
func (r *jsonReader) scalar() ([]byte, error) {
	raw, err := r.decoder.ReadValue()
	switch {
	case err != nil || raw[0] != '"':
		return raw, err
	case bytes.IndexByte(raw, '\\') < 0:
		return raw[1 : len(raw)-1], nil
	}
	// The only fault left is half a surrogate pair, which becomes U+FFFD.
	r.scratch, _ = jsontext.AppendUnquote(r.scratch[:0], raw)
	return r.scratch, nil
}

func (r *jsonReader) array(n *node) error {
	for items := 1; r.decoder.PeekKind() != ']' && r.excess == ""; items++ {
		r.checkLength(items)
		if err := r.value(n, true); err != nil {
			return err
		}
	}
	return r.finish()
}

func (r *jsonReader) object(n *node) error {
	r.begin(n)
	for r.decoder.PeekKind() != '}' && r.excess == "" {
		key, err := r.scalar()
		if err != nil {
			return err
		}
		if err := r.value(r.child(n, key), false); err != nil {
			return err
		}
	}
	r.end()
	return r.finish()
}

// finish reads the closing bracket, unless reading was given up.
func (r *jsonReader) finish() (err error) {
	if r.excess == "" {
		_, err = r.decoder.ReadToken()
	}
	return err
}

func jsonFault(source string, text []byte, err error) error {
	fault := &plan.InputError{
		File:   source,
		Cause:  "the JSON ends before it is complete, so the file is half-written or cut short",
		Remedy: copyAgain,
	}
	offset := len(text)
	if syntax := new(jsontext.SyntacticError); errors.As(err, &syntax) && !errors.Is(err, io.ErrUnexpectedEOF) {
		offset = min(int(syntax.ByteOffset), offset)
		near, _, _ := strings.Cut(string(text[offset:min(len(text), offset+20)]), "\n")
		fault.Cause = fmt.Sprintf("this is not valid JSON: %v, at %q", syntax.Err, near)
		fault.Remedy = "correct it there: JSON has no comments, no NaN and no comma after the last item"
	}
	fault.Line = 1 + max(bytes.Count(text[:offset], []byte("\n")), bytes.Count(text[:offset], []byte("\r")))
	fault.Column = fmt.Sprint(offset - bytes.LastIndexAny(text[:offset], "\r\n"))
	return fault
}

// detailLists are GBFS's lists that say more of a station. They give columns of its row, and no table.
var detailLists = map[string]bool{
	"vehicle_types_available": true, "vehicle_docks_available": true, "num_bikes_available_types": true,
}

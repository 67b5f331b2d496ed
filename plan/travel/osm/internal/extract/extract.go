// Package extract reads OpenStreetMap files: PBF, and XML that is plain or compressed with gzip or bzip2.
// It starts no goroutine, and its memory does not grow with the file.
package extract

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nighthaul/nighthaul/plan"
)

// Tag is one key and its value.
type Tag struct{ Key, Value string }

// Tags are an element's tags.
type Tags []Tag

// Get returns a key's value, or "".
func (tags Tags) Get(key string) string {
	for _, t := range tags {
		if t.Key == key {
			return t.Value
		}
	}
	return ""
}

// Member is a node or a way in a relation.
type Member struct {
	ID    int64
	IsWay bool
	Role  string
}

// Handler takes a file's elements. The slices that it is given are valid only during the call.
type Handler interface {
	Node(id int64, at Point, tags Tags) error
	Way(id int64, nodes []int64, tags Tags) error
	Relation(members []Member, tags Tags) error
}

// maxParts is the most nodes, members or tags of one element. OpenStreetMap itself allows 32,000 members.
const maxParts = 1 << 20

const downloadAgain = "download the extract again"

func damaged(format string, args ...any) *plan.InputError {
	return &plan.InputError{Cause: "the map is damaged: " + fmt.Sprintf(format, args...), Remedy: downloadAgain}
}

func truncated() *plan.InputError {
	return &plan.InputError{Cause: "the map is truncated: the file ends too soon", Remedy: downloadAgain}
}

func notAMap() *plan.InputError {
	return &plan.InputError{
		Cause:  "this is not an OpenStreetMap extract",
		Remedy: "give an .osm.pbf file, or an .osm file that is plain or compressed with gzip or bzip2",
	}
}

// readFailure explains an error from a reader or a decompressor.
func readFailure(err error) *plan.InputError {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return truncated()
	}
	return damaged("%v", err)
}

// Read gives each element of the file to h. The format follows from the content.
// An error is either the handler's, or a *plan.InputError that names no file.
func Read(file io.Reader, h Handler) error {
	r := bufio.NewReaderSize(file, 1<<16)
	start, _ := r.Peek(3) // a file that is too short fails below
	switch {
	case bytes.HasPrefix(start, []byte{0x1f, 0x8b}):
		unzipped, err := gzip.NewReader(r)
		if err != nil {
			return readFailure(err)
		}
		r = bufio.NewReaderSize(unzipped, 1<<16)
	case bytes.HasPrefix(start, []byte("BZh")):
		r = bufio.NewReaderSize(bzip2.NewReader(r), 1<<16)
	}
	start, err := r.Peek(64)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return readFailure(err)
	case len(start) == 0:
		return &plan.InputError{Cause: "the map is empty", Remedy: downloadAgain}
	case bytes.HasPrefix(start, []byte{0, 0}) && bytes.Contains(start, []byte(headerBlock)):
		return readPBF(r, h)
	case bytes.HasPrefix(bytes.TrimLeft(start, "\ufeff \t\r\n"), []byte("<")),
		bytes.HasPrefix(start, []byte{0xff, 0xfe}), bytes.HasPrefix(start, []byte{0xfe, 0xff}):
		// The tags that matter are ASCII, so a name in any other encoding than UTF-8 or UTF-16 may be garbled.
		text := transform.NewReader(r, unicode.BOMOverride(unicode.UTF8.NewDecoder()))
		return readXML(bufio.NewReaderSize(text, 1<<16), h)
	}
	return notAMap()
}

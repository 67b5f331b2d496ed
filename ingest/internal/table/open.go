package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/nighthaul/nighthaul/ingest/internal/charset"
	"github.com/nighthaul/nighthaul/plan"
)

const (
	copyAgain = "copy or export it again, and let it finish before it is read"
	saveAs    = "save it as xlsx, CSV, JSON or XML"

	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
)

// unsupported names the files that people mistake for readable ones, by how they begin.
var unsupported = []struct{ magic, what string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password"},
	{"%PDF-", "a PDF document"},
	{"PAR1", "a Parquet file"},
	{"SQLite format", "an SQLite database"},
	{"7z\xbc\xaf", "a 7z archive"},
	{"Rar!\x1a", "a RAR archive"},
	{"\xfd7zXZ", "an xz archive"},
	{"BZh91AY", "a bzip2 archive"},
	{"\x28\xb5\x2f\xfd", "a zstd archive"},
	{"PK\x05\x06", "an empty zip archive"},
}

// notTable is the error for a file that holds no table of any kind. An archive may have such members.
type notTable struct{ *plan.InputError }

func (e notTable) Unwrap() error { return e.InputError }

func unreadable(source, what string) error {
	return notTable{
		&plan.InputError{
			File:   source,
			Cause:  "the file is " + what + ", which cannot be read as a table",
			Remedy: saveAs,
		},
	}
}

// opener reads one file, with everything packed inside it, within MaxBytes.
type opener struct {
	Options
	unpacked int64
	tables   int
}

// Open reads all of r and returns its documents: one, unless it is an archive.
func Open(name string, r io.Reader, o Options) ([]Document, error) {
	var size int64
	if file, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := file.Stat(); err == nil {
			size = info.Size()
		}
	}
	if size > MaxBytes {
		return nil, tooLarge(name)
	}
	data, err := readAll(io.LimitReader(r, MaxBytes+1), size)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	if len(data) > MaxBytes {
		return nil, tooLarge(name)
	}
	return (&opener{Options: o}).open(name, data, 0)
}

// Stream is like Open, but reads long delimited text, gzipped or not, only as
// its rows are asked for. Such text may be of any size.
func Stream(name string, r io.Reader, o Options) ([]Document, error) {
	buffered := bufio.NewReaderSize(r, maxRowBytes)
	if magic, _ := buffered.Peek(len(gzipMagic)); string(magic) == gzipMagic {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, damaged(name, err)
		}
		buffered = bufio.NewReaderSize(unzipped, maxRowBytes)
	}
	head, err := buffered.Peek(maxRowBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, damaged(name, err)
	}
	if err != nil || bytes.HasPrefix(head, []byte(zipMagic)) || isTar(head) {
		return Open(name, buffered, o)
	}
	// The cut must not fall inside a character.
	head = head[:bytes.LastIndexAny(head, "\r\n")+1]
	e, guess := charset.Detect(head, o.Encoding)
	doc, err := o.streamed(name, head, buffered, e)
	if doc == nil {
		return Open(name, buffered, o)
	}
	doc.Guess = guess
	return []Document{*doc}, err
}

// streamed reads delimited text while it decodes it. Head is the beginning of
// what r gives. If that is not delimited text, nothing is read and the document is nil.
func (o Options) streamed(source string, head []byte, r io.Reader, e encoding.Encoding) (*Document, error) {
	if e != nil {
		head, _ = e.NewDecoder().Bytes(head) // only to tell the form, and a failure leaves none
		r = e.NewDecoder().Reader(r)
	}
	head = bytes.TrimLeft(head, "\ufeff")
	if len(bytes.TrimSpace(head)) == 0 || isJSON(head) || isXML(head) || isBinary(head) {
		return nil, nil
	}
	t, err := delimited(source, head, r, o.Known)
	return &Document{Source: source, Tables: []*Table{t}}, err
}

func (o *opener) open(source string, data []byte, depth int) ([]Document, error) {
	for _, f := range unsupported {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return nil, unreadable(source, f.what)
		}
	}
	var unpack func(string, []byte, int) ([]Document, error)
	switch {
	case bytes.HasPrefix(data, []byte(gzipMagic)):
		unpack = o.gunzip
	case bytes.HasPrefix(data, []byte(zipMagic)):
		unpack = o.unzip
	case isTar(data):
		unpack = o.untar
	default:
		doc, err := o.text(source, data)
		return []Document{doc}, err
	}
	if depth >= maxArchives {
		return nil, &plan.InputError{
			File:   source,
			Cause:  fmt.Sprintf("archives are nested deeper than the limit of %d", maxArchives),
			Remedy: "unpack it first",
		}
	}
	return unpack(source, data, depth+1)
}

func (o *opener) text(source string, data []byte) (doc Document, err error) {
	if err := o.countTable(source); err != nil {
		return doc, err
	}
	if len(data) > maxRowBytes { // long text is not held twice
		e, guess := charset.Detect(data, o.Encoding)
		if long, err := o.streamed(source, data[:maxRowBytes], bytes.NewReader(data), e); long != nil {
			long.Guess = guess
			return *long, err
		}
	}
	text, guess, err := charset.Decode(data, o.Encoding)
	if err != nil || isBinary(text) {
		return doc, unreadable(source, "binary data")
	}
	// DOS tools end a file with Ctrl-Z, and fixed-size exports pad it with zeros.
	text = stripCodeFence(bytes.TrimRight(text, "\x00\x1a"))
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return doc, notTable{&plan.InputError{File: source, Cause: "the file is empty", Remedy: copyAgain}}
	case isJSON(text):
		doc, err = readJSON(source, text, o.Options)
	case isXML(text):
		doc, err = readXML(source, text, o.Known)
	default:
		var t *Table
		t, err = delimited(source, text, bytes.NewReader(text), o.Known)
		doc.Tables = []*Table{t}
	}
	doc.Source, doc.Guess = source, guess
	return doc, err
}

// stripCodeFence removes the Markdown code fence around text copied from a page. Lines keep their numbers.
func stripCodeFence(text []byte) []byte {
	const fence = "```"
	end := bytes.IndexAny(text, "\r\n")
	if !bytes.HasPrefix(text, []byte(fence)) || end < 0 {
		return text
	}
	return bytes.TrimSuffix(bytes.TrimRight(text[end:], " \r\n"), []byte(fence))
}

// isBinary reports whether the beginning has more control characters than any text. Zeros may be padding.
func isBinary(data []byte) bool {
	data = data[:min(len(data), 4096)]
	controls := 0
	for _, b := range data {
		if b < ' ' && strings.IndexByte("\x00\t\n\r\f\x1a\x1b", b) < 0 {
			controls++
		}
	}
	return controls > 2+len(data)/50
}

func isXML(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) }

// readAll avoids growing its buffer when the size is known.
func readAll(r io.Reader, size int64) ([]byte, error) {
	if size == 0 {
		return io.ReadAll(r)
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buffer.ReadFrom(r)
	return buffer.Bytes(), err
}

func tooLarge(source string) error {
	return &plan.InputError{
		File:   source,
		Cause:  fmt.Sprintf("the file is larger than the limit of %d MB, unpacked", MaxBytes>>20),
		Remedy: "export only the current rows and the columns that are needed",
	}
}

func damaged(source string, err error) error {
	return &plan.InputError{
		File:   source,
		Cause:  fmt.Sprintf("the file is damaged or cut short (%v)", err),
		Remedy: copyAgain,
	}
}

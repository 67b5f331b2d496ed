package table

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/charset"
	"github.com/nighthaul/nighthaul/plan"
)

// MaxStreamed limits all that Walk unpacks from one file.
const MaxStreamed int64 = 16 << 30

// Walk calls visit with each document that Open would return. It reads long delimited text only as its rows are
// asked for, within MaxStreamed, and so a document is valid only during the call. MaxBytes limits the others.
func Walk(name string, file *io.SectionReader, o Options, visit func(Document) error) error {
	return (&walker{opener: opener{Options: o}, visit: visit}).walkFile(name, file)
}

var errFound = errors.New("found")

// HasLong reports whether a file has long delimited text that is wanted. It reads only the beginning of each.
func HasLong(file *io.SectionReader, o Options, wanted func(*Table) bool) bool {
	w := &walker{opener: opener{Options: o}, longOnly: true}
	w.visit = func(doc Document) error {
		if wanted(doc.Tables[0]) {
			return errFound
		}
		return w.countTable("")
	}
	return errors.Is(w.walkFile("", file), errFound)
}

type walker struct {
	opener
	visit    func(Document) error
	longOnly bool
	streamed int64
	members  int
}

func (w *walker) walkFile(name string, file *io.SectionReader) error {
	err := w.walk(name, io.NewSectionReader(file, 0, file.Size()), file, 0)
	if w.streamed > MaxStreamed {
		return &plan.InputError{
			File:   name,
			Cause:  fmt.Sprintf("the file is larger than the limit of %d GB, unpacked", MaxStreamed>>30),
			Remedy: "divide it into a file for each month",
		}
	}
	return err
}

// walk reads r from its start. Whole gives the same bytes in any order, or is nil.
func (w *walker) walk(source string, r io.Reader, whole *io.SectionReader, depth int) error {
	size := int64(maxRowBytes)
	if whole != nil {
		size = min(size, whole.Size()+1)
	}
	buffered := bufio.NewReaderSize(counted{r, w}, int(size))
	head, err := buffered.Peek(int(size))
	if err != nil && !errors.Is(err, io.EOF) {
		return damaged(source, err)
	}
	switch {
	case depth >= maxArchives:
	case bytes.HasPrefix(head, []byte(gzipMagic)):
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return damaged(source, err)
		}
		return w.walk(source, unzipped, nil, depth+1)
	case isTar(head):
		return w.walkTar(source, buffered, depth+1)
	case bytes.HasPrefix(head, []byte(zipMagic)) && whole != nil:
		archive, err := zip.NewReader(whole, whole.Size())
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // names are never used as paths
			return damaged(source, err)
		}
		if !slices.ContainsFunc(archive.File, needsOpener) {
			return w.walkZip(source, archive, depth+1)
		}
	case len(head) == maxRowBytes:
		head = head[:bytes.LastIndexAny(head, "\r\n")+1] // the cut must not fall inside a character
		e, guess := charset.Detect(head, w.Encoding)
		if doc, err := w.Options.streamed(source, head, buffered, e); err != nil {
			return err
		} else if doc != nil {
			doc.Guess = guess
			return w.visit(*doc)
		}
	}
	return w.readWhole(source, buffered, depth)
}

// needsOpener reports whether a member shows its archive to be an office document, or to have a password.
func needsOpener(file *zip.File) bool {
	name := strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))
	return name == workbookPart || slices.Contains(officeParts, name) || file.Flags&1 != 0
}

func (w *walker) readWhole(source string, r io.Reader, depth int) error {
	if w.longOnly {
		return nil
	}
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return damaged(source, err)
	}
	if len(data) > MaxBytes {
		return tooLarge(source)
	}
	w.unpacked = 0 // no earlier member is held any longer
	docs, err := w.open(source, data, depth)
	for i := 0; i < len(docs) && err == nil; i++ {
		err = w.visit(docs[i])
	}
	return err
}

func (w *walker) walkZip(source string, archive *zip.Reader, depth int) error {
	for _, file := range archive.File {
		r, err := file.Open()
		if err != nil {
			return damaged(source, err)
		}
		whole := io.NewSectionReader(&rereader{file: file, walker: w}, 0, int64(min(file.UncompressedSize64, 1<<62)))
		err = w.walkMember(source, file.Name, r, whole, depth)
		r.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) walkTar(source string, r io.Reader, depth int) error {
	for archive := tar.NewReader(r); ; {
		file, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damaged(source, err)
		}
		if err := w.walkMember(source, file.Name, archive, nil, depth); err != nil {
			return err
		}
	}
}

func (w *walker) walkMember(source, name string, r io.Reader, whole *io.SectionReader, depth int) error {
	w.members++
	if w.members > maxMembers {
		return tooManyMembers(source)
	}
	if isMetadata(name) {
		return nil
	}
	if err := w.walk(source+": "+Clean(name), r, whole, depth); !errors.As(err, new(notTable)) {
		return err
	}
	return nil
}

// counted is a reader that fails once its walker has read MaxStreamed.
type counted struct {
	io.Reader
	walker *walker
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.walker.streamed += int64(n)
	if c.walker.streamed > MaxStreamed {
		return n, errors.New("too large")
	}
	return n, err
}

// rereader reads a zip's member at any offset, and goes back by unpacking it again. An archive inside another is
// read from front to back but for its directory, so that costs little, and takes neither memory nor a temporary file.
type rereader struct {
	file   *zip.File
	walker *walker
	open   io.Reader
	at     int64
}

func (r *rereader) ReadAt(p []byte, offset int64) (int, error) {
	if r.open == nil || offset < r.at {
		member, err := r.file.Open() // it holds nothing that needs closing
		if err != nil {
			return 0, err
		}
		r.open, r.at = counted{member, r.walker}, 0
	}
	skipped, err := io.CopyN(io.Discard, r.open, offset-r.at)
	r.at += skipped
	if err != nil {
		return 0, err
	}
	n, err := io.ReadFull(r.open, p)
	r.at += int64(n)
	return n, err
}

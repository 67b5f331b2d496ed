package table

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// countBytes counts unpacked bytes against the limit.
func (o *opener) countBytes(source string, size uint64) error {
	if size > uint64(MaxBytes-o.unpacked) {
		return tooLarge(source)
	}
	o.unpacked += int64(size)
	return nil
}

func (o *opener) countTable(source string) error {
	o.tables++
	if o.tables > maxTables {
		return &plan.InputError{
			File:   source,
			Cause:  fmt.Sprintf("the file has more than the limit of %d sheets or packed files", maxTables),
			Remedy: "keep only the current ones",
		}
	}
	return nil
}

// gunzip measures the content before it keeps any, so that a refusal takes no memory.
func (o *opener) gunzip(source string, data []byte, depth int) ([]Document, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(source, err)
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, damaged(source, err)
	}
	if err := o.countBytes(source, uint64(size)); err != nil {
		return nil, err
	}
	err = r.Reset(bytes.NewReader(data))
	if err == nil {
		data, err = readAll(r, size)
	}
	if err != nil {
		return nil, damaged(source, err)
	}
	return o.open(source, data, depth)
}

func (o *opener) unzip(source string, data []byte, depth int) ([]Document, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // names are never used as paths
		return nil, damaged(source, err)
	}
	if len(archive.File) > maxMembers {
		return nil, tooManyMembers(source)
	}
	files := map[string]*zip.File{}
	for _, file := range archive.File {
		// The zip reader refuses a member that is longer than it claims.
		if err := o.countBytes(source, file.UncompressedSize64); err != nil {
			return nil, err
		}
		if file.Flags&1 != 0 {
			return nil, &plan.InputError{
				File:   source,
				Cause:  "the archive has a password",
				Remedy: "pack it without one",
			}
		}
		files[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	switch {
	case files[workbookPart] != nil:
		doc, err := o.readWorkbook(source, files)
		return []Document{doc}, err
	case slices.ContainsFunc(officeParts, func(name string) bool { return files[name] != nil }):
		return nil, unreadable(source, "an office document other than an xlsx workbook")
	}
	var docs []Document
	for _, file := range archive.File {
		content, err := unpack(file)
		if err != nil {
			return nil, damaged(source, err)
		}
		docs, err = o.member(docs, source, file.Name, content, depth)
		if err != nil {
			return nil, err
		}
	}
	return docs, nil
}

// officeParts are members that show a zip to be an office document.
var officeParts = []string{"[content_types].xml", "mimetype", "index/document.iwa"}

func unpack(file *zip.File) ([]byte, error) {
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readAll(r, int64(file.UncompressedSize64))
}

func isTar(data []byte) bool {
	return len(data) >= 512 && (string(data[257:263]) == "ustar\x00" || string(data[257:265]) == "ustar  \x00")
}

func (o *opener) untar(source string, data []byte, depth int) ([]Document, error) {
	var docs []Document
	archive := tar.NewReader(bytes.NewReader(data))
	left := int64(len(data)) // a sparse member may claim more than the archive holds
	for range maxMembers + 1 {
		file, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return docs, nil
		} else if err != nil {
			return nil, damaged(source, err)
		}
		left -= file.Size
		if left < 0 || file.Size < 0 {
			return nil, damaged(source, io.ErrUnexpectedEOF)
		}
		content, err := readAll(archive, file.Size)
		if err != nil {
			return nil, damaged(source, err)
		}
		docs, err = o.member(docs, source, file.Name, content, depth)
		if err != nil {
			return nil, err
		}
	}
	return nil, tooManyMembers(source)
}

// member appends the documents of an archive's member, unless it is an operating system's metadata or no table at all.
func (o *opener) member(docs []Document, source, name string, content []byte, depth int) ([]Document, error) {
	if isMetadata(name) {
		return docs, nil
	}
	found, err := o.open(source+": "+Clean(name), content, depth)
	if errors.As(err, new(notTable)) {
		return docs, nil
	}
	return append(docs, found...), err
}

func isMetadata(member string) bool {
	base := path.Base(member)
	return strings.HasPrefix(base, ".") || strings.HasPrefix(base, "~$")
}

func tooManyMembers(source string) error {
	return &plan.InputError{
		File:   source,
		Cause:  fmt.Sprintf("the archive has more than the limit of %d members", maxMembers),
		Remedy: "pack only the current files",
	}
}

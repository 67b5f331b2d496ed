package osm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/nighthaul/nighthaul/plan"
)

// mapFile is an extract. It is opened once, so that a new one moved into its place cannot be taken for it.
type mapFile struct {
	path   string
	digest string
	file   *os.File
	info   os.FileInfo
}

// open sets the digest, or checks the one that is set.
func (f *mapFile) open(ctx context.Context) (err error) {
	if f.file != nil {
		return nil
	}
	const remedy = "put an OpenStreetMap extract there, or correct its path"
	if info, err := os.Stat(f.path); err == nil && !info.Mode().IsRegular() {
		return &plan.InputError{Cause: "the map is not a file", Remedy: remedy}
	}
	f.file, err = os.Open(f.path)
	if err != nil {
		return &plan.InputError{Cause: fmt.Sprint("the map cannot be opened: ", errors.Unwrap(err)), Remedy: remedy}
	}
	f.info, err = f.file.Stat()
	if err != nil {
		return err
	}
	const maxBytes = 32 << 30
	if f.info.Size() > maxBytes {
		return &plan.InputError{
			Cause:  fmt.Sprintf("the map is too large: it has %d GB, and the limit is 32", f.info.Size()>>30),
			Remedy: "download the extract of one country or region",
		}
	}
	hash := sha256.New()
	if _, err := io.Copy(hash, f.reader(ctx, func(float64) {})); err != nil {
		return err
	}
	digest := hex.EncodeToString(hash.Sum(nil))
	if f.digest != "" && f.digest != digest {
		return ErrChanged
	}
	f.digest = digest
	return nil
}

func (f *mapFile) close() {
	if f.file != nil {
		f.file.Close()
	}
}

func (f *mapFile) checkUnchanged() error {
	if now, err := f.file.Stat(); err != nil || now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime()) {
		return &plan.InputError{
			Cause:  "the map was written to while it was being read",
			Remedy: "download a new map under another name, then rename it",
		}
	}
	return nil
}

// isMadeUp reports whether nighthaul wrote the file, as it does for the demo and the benchmarks.
func (f *mapFile) isMadeUp() bool {
	start := make([]byte, 256)
	n, _ := f.file.ReadAt(start, 0) // a file that cannot be read is reported when it is parsed
	return bytes.Contains(start[:n], []byte(`generator="nighthaul"`))
}

// reader reads the file from its start, until ctx ends.
func (f *mapFile) reader(ctx context.Context, progress func(float64)) io.Reader {
	var offset int64
	return readFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		n, err := f.file.ReadAt(p, offset)
		offset += int64(n)
		progress(min(float64(offset)/float64(f.info.Size()+1), 1))
		return n, err
	})
}

type readFunc func([]byte) (int, error)

func (f readFunc) Read(p []byte) (int, error) { return f(p) }

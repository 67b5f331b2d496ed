package osm

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
	"unsafe"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/graph"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/hierarchy"
)

// cacheVersion must rise with any change to what is prepared: a rule, a cost, or the layout of a stored type.
const cacheVersion = 2

// The cache drops files that have not been used for keepFor, and the least recently used beyond keepBytes.
const (
	keepFor   = 60 * 24 * time.Hour
	keepBytes = 2 << 30
	extension = ".roads"
)

func cacheKey(digest string, box extract.Box, o Options) string {
	sum := sha256.Sum256(fmt.Append(nil, cacheVersion, runtime.GOARCH, digest, box, o.Height, o.Weight, o.Ferries))
	return hex.EncodeToString(sum[:12])
}

// cache is a folder with a file for each prepared network. A file is a series of slices as they lie in memory,
// each after its size and its CRC-32. One that is damaged counts as missing.
type cache string

// preparing lets one network be prepared at a time, to bound the memory and so that none is prepared twice.
var preparing = make(chan struct{}, 1)

func (c cache) loadOrPrepare(ctx context.Context, key string, prepare func() (*network, error)) (*network, error) {
	if n := c.load(key, (*network).sections); n != nil {
		return n, nil
	}
	select {
	case preparing <- struct{}{}:
		defer func() { <-preparing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if n := c.load(key, (*network).sections); n != nil {
		return n, nil
	}
	n, err := prepare()
	if err == nil && c != "" {
		n.cacheErr = c.store(key, n)
		c.prune(key)
	}
	return n, err
}

// section is one slice of a network.
type section struct {
	bytes func() []byte
	// resize makes room for so many bytes.
	resize func(bytes int)
}

// sectionOf is for a T that holds no pointer.
func sectionOf[T any](list *[]T) section {
	size := int(unsafe.Sizeof(*new(T)))
	return section{
		bytes: func() []byte {
			return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*list))), len(*list)*size)
		},
		resize: func(bytes int) { *list = make([]T, bytes/size) },
	}
}

func sectionOfOne[T any](value *T) section {
	return section{
		bytes:  func() []byte { return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value)) },
		resize: func(int) {},
	}
}

// drawingSections come first in a file, so that they can be read alone.
func (n *network) drawingSections() []section {
	return []section{sectionOf(&n.drawing.Shapes), sectionOf(&n.drawing.Points)}
}

func (n *network) sections() []section {
	return append(n.drawingSections(),
		sectionOf(&n.Segments), sectionOf(&n.Points), sectionOf(&n.FirstVertex), sectionOf(&n.FirstTurn),
		sectionOf(&n.Turns), sectionOf(&n.Component), sectionOf(&n.Rank),
		sectionOf(&n.Up[0].First), sectionOf(&n.Up[0].List), sectionOf(&n.Up[1].First), sectionOf(&n.Up[1].List),
		sectionOfOne(&n.Core), sectionOfOne(&n.clipped), sectionOfOne(&n.madeUp))
}

type sectionHeader struct {
	Bytes int64
	CRC   uint32
}

func (c cache) path(key string) string { return filepath.Join(string(c), filepath.Base(key)+extension) }

// load returns a network with the given sections filled, or nil.
func (c cache) load(key string, sections func(*network) []section) *network {
	if c == "" {
		return nil
	}
	file, err := os.Open(c.path(key))
	if err != nil {
		return nil
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil
	}
	n := &network{Router: graph.Router{Graph: &graph.Graph{}, Hierarchy: &hierarchy.Hierarchy{}}}
	for _, s := range sections(n) {
		var header sectionHeader
		if binary.Read(file, binary.LittleEndian, &header) != nil || header.Bytes < 0 || header.Bytes > info.Size() {
			return nil
		}
		s.resize(int(header.Bytes))
		if _, err := io.ReadFull(file, s.bytes()); err != nil || headerOf(s) != header {
			return nil
		}
	}
	_ = os.Chtimes(c.path(key), time.Time{}, time.Now()) // at worst, it is pruned early
	return n
}

// headerOf never gives zeros alone, which is what a crash may leave in a file.
func headerOf(s section) sectionHeader {
	return sectionHeader{int64(len(s.bytes())), ^crc32.ChecksumIEEE(s.bytes())}
}

func (c cache) store(key string, n *network) error {
	if err := os.MkdirAll(string(c), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(string(c), "*.part"+extension)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	for _, s := range n.sections() {
		err = cmp.Or(err, binary.Write(file, binary.LittleEndian, headerOf(s)))
		if err == nil {
			_, err = file.Write(s.bytes())
		}
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), c.path(key))
}

// prune never removes the file with the given key.
func (c cache) prune(keep string) {
	entries, _ := os.ReadDir(string(c))
	var files []os.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasSuffix(info.Name(), extension) {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, file := range files {
		total += file.Size()
		if (total > keepBytes || time.Since(file.ModTime()) > keepFor) && file.Name() != keep+extension {
			_ = os.Remove(filepath.Join(string(c), file.Name())) // the next preparation tries again
		}
	}
}

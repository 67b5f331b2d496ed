package extract

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/nighthaul/nighthaul/plan"
)

// listing is a Handler that writes down what it is given.
type listing struct{ strings.Builder }

func (l *listing) Node(id int64, at Point, tags Tags) error {
	_, err := fmt.Fprintln(l, "node", id, at, tags)
	return err
}

func (l *listing) Way(id int64, nodes []int64, tags Tags) error {
	_, err := fmt.Fprintln(l, "way", id, nodes, tags)
	return err
}

func (l *listing) Relation(members []Member, tags Tags) error {
	_, err := fmt.Fprintln(l, "relation", members, tags)
	return err
}

const wantListing = `node 1 {599100000 107400000} []
node 5000000000 {-339000001 -706000000} [{highway stop}]
way 7 [5000000000 1] [{highway residential} {name Å & B}]
relation [{7 true from} {1 false via}] [{type restriction}]
`

// samples returns testdata/small.osm in every form. The PBF files were made from it by
// `osmium cat`, with -f pbf and with -f pbf,pbf_dense_nodes=false,pbf_compression=none.
func samples(t testing.TB) map[string][]byte {
	all := map[string][]byte{}
	for _, name := range []string{"small.osm", "small.osm.bz2", "dense.osm.pbf", "sparse.osm.pbf"} {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		all[name] = data
	}
	all["small.osm.gz"] = compressed(all["small.osm"], func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
	return all
}

func compressed(data []byte, writer func(io.Writer) io.WriteCloser) []byte {
	var out bytes.Buffer
	w := writer(&out)
	_, _ = w.Write(data) // a buffer cannot fail
	w.Close()
	return out.Bytes()
}

func read(data []byte) (string, error) {
	var l listing
	err := Read(bytes.NewReader(data), &l)
	return l.String(), err
}

func TestEveryFormReadsAlike(t *testing.T) {
	for name, data := range samples(t) {
		if got, err := read(data); err != nil || got != wantListing {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}

func TestTruncationIsReported(t *testing.T) {
	for name, data := range samples(t) {
		unnoticed := 0
		for end := range len(bytes.TrimSuffix(data, []byte("\n"))) {
			if _, err := read(data[:end]); err == nil {
				unnoticed++
			} else if end > 64 && !strings.Contains(err.Error(), "download the extract again") {
				t.Errorf("%s cut at %d: %v", name, end, err)
			}
		}
		// A PBF file has no mark at its end, so it is valid after its header, its nodes and its ways.
		if isPBF := strings.HasSuffix(name, ".pbf"); isPBF && unnoticed != 3 || !isPBF && unnoticed > 0 {
			t.Errorf("%s: %d cuts went unnoticed", name, unnoticed)
		}
	}
}

func bytesField(id protowire.Number, data []byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, id, protowire.BytesType), data)
}

func pbfBlock(kind string, blob []byte) []byte {
	header := protowire.AppendTag(bytesField(1, []byte(kind)), 3, protowire.VarintType)
	header = protowire.AppendVarint(header, uint64(len(blob)))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
}

func TestBadFilesAreExplained(t *testing.T) {
	header := pbfBlock(headerBlock, bytesField(1, nil))
	bomb := compressed(make([]byte, maxBlob+1), func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) })
	for want, data := range map[string]string{
		"is empty":                  "",
		"not an OpenStreetMap":      "<!doctype html><html>Not found</html>",
		"line 2: the map is damage": "<osm>\n<node id='1' lat='91' lon='0'/></osm>",
		"closes nothing":            "<osm><way id='1'></osm>",
		"longer than 1 MB":          "<osm>" + strings.Repeat(" ", 2*maxToken),
		"a size of 4294967295":      string(header) + "\xff\xff\xff\xff",
		"unpacks to more":           string(header) + string(pbfBlock(dataBlock, bytesField(3, bomb))),
		"not compressed with zlib":  string(header) + string(pbfBlock(dataBlock, bytesField(7, nil))),
		"without history":           string(pbfBlock(headerBlock, bytesField(1, bytesField(4, []byte("Historical"))))),
	} {
		if _, err := read([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := read(data); err != nil && !errors.As(err, new(*plan.InputError)) {
			t.Fatal(err)
		}
	})
}

func TestXMLAsWindowsSavesIt(t *testing.T) {
	for charset, want := range map[encoding.Encoding]string{
		unicode.UTF8BOM: wantListing,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM): wantListing,
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM):    wantListing,
		charmap.Windows1252: strings.Replace(wantListing, "Å", "\ufffd", 1),
	} {
		data, err := charset.NewEncoder().Bytes(samples(t)["small.osm"])
		var got listing
		if err := errors.Join(err, Read(bytes.NewReader(data), &got)); err != nil || got.String() != want {
			t.Errorf("%v: %v, and got:\n%s", charset, err, &got)
		}
	}
}

package extract

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/nighthaul/nighthaul/plan"
)

// The format is described at wiki.openstreetmap.org/wiki/PBF_Format, which also sets these limits.
const (
	maxHeader   = 64 << 10
	maxBlob     = 32 << 20
	headerBlock = "OSMHeader"
	dataBlock   = "OSMData"
	convertIt   = "convert it with `osmium cat OLD -o NEW.osm.pbf`"
)

// pbfReader reuses its buffers from block to block. The first fault in a block stays in bad, and ends the loops.
type pbfReader struct {
	handler       Handler
	raw           []byte
	unzipped      bytes.Buffer
	bad           string
	handlerFailed error
	block
}

// field is one field of a protocol buffer message. It holds a number or data, by its wire type.
type field struct {
	id     protowire.Number
	number uint64
	data   []byte
}

func (r *pbfReader) ok() bool { return r.bad == "" && r.handlerFailed == nil }

// fields iterates over a message.
func (r *pbfReader) fields(message []byte) func(func(field) bool) {
	return func(yield func(field) bool) {
		for len(message) > 0 && r.ok() {
			id, kind, size := protowire.ConsumeTag(message)
			f := field{id: id}
			if size > 0 {
				message = message[size:]
				switch kind {
				case protowire.VarintType:
					f.number, size = protowire.ConsumeVarint(message)
					f.data = message[:max(size, 0)] // a list of one need not be packed
				case protowire.BytesType:
					f.data, size = protowire.ConsumeBytes(message)
				case protowire.Fixed32Type, protowire.Fixed64Type:
					size = protowire.ConsumeFieldValue(id, kind, message)
				default:
					size = -1
				}
			}
			if size < 0 {
				r.bad = "a field cannot be read"
				return
			}
			message = message[size:]
			if !yield(f) {
				return
			}
		}
	}
}

func readPBF(file *bufio.Reader, h Handler) error {
	r := &pbfReader{handler: h}
	for number := 1; ; number++ {
		if _, err := file.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		kind, data, err := r.nextBlock(file)
		switch {
		case err != nil:
		case kind == headerBlock:
			err = r.checkFeatures(data)
		case kind == dataBlock:
			r.readData(data)
		case r.ok():
			r.bad = "it is of no known kind"
		}
		switch {
		case r.handlerFailed != nil:
			return r.handlerFailed
		case r.bad != "":
			return damaged("in block %d, %s", number, r.bad)
		case err != nil:
			return err
		}
	}
}

func (r *pbfReader) take(file io.Reader, size, limit uint64) ([]byte, error) {
	if size > limit {
		r.bad = fmt.Sprintf("a size of %d bytes is more than the format allows", size)
		return nil, errors.New(r.bad)
	}
	r.raw = slices.Grow(r.raw[:0], int(size))[:size]
	if _, err := io.ReadFull(file, r.raw); err != nil {
		return nil, readFailure(err)
	}
	return r.raw, nil
}

// nextBlock reads a BlobHeader and its Blob.
func (r *pbfReader) nextBlock(file io.Reader) (kind string, data []byte, err error) {
	data, err = r.take(file, 4, 4)
	if err != nil {
		return "", nil, err
	}
	data, err = r.take(file, uint64(binary.BigEndian.Uint32(data)), maxHeader)
	if err != nil {
		return "", nil, err
	}
	var size uint64
	for f := range r.fields(data) {
		switch f.id {
		case 1: // type
			kind = string(f.data)
		case 3: // datasize
			size = f.number
		}
	}
	data, err = r.take(file, size, maxBlob)
	if err != nil {
		return "", nil, err
	}
	for f := range r.fields(data) {
		switch f.id {
		case 1: // raw
			return kind, f.data, nil
		case 3: // zlib_data
			return kind, r.unzip(f.data), nil
		case 4, 5, 6, 7: // lzma, bzip2, lz4, zstd
			return "", nil, &plan.InputError{Cause: "the map's blocks are not compressed with zlib", Remedy: convertIt}
		}
	}
	r.bad = "there is no data"
	return kind, nil, nil
}

func (r *pbfReader) unzip(data []byte) []byte {
	r.unzipped.Reset()
	z, err := zlib.NewReader(bytes.NewReader(data))
	if err == nil {
		_, err = r.unzipped.ReadFrom(io.LimitReader(z, maxBlob+1))
	}
	if err != nil {
		r.bad = err.Error()
	} else if r.unzipped.Len() > maxBlob {
		r.bad = "the data unpacks to more than the format allows"
	}
	return r.unzipped.Bytes()
}

func (r *pbfReader) checkFeatures(header []byte) error {
	const requiredFeatures = 4
	for f := range r.fields(header) {
		if name := string(f.data); f.id == requiredFeatures && name != "OsmSchema-V0.6" && name != "DenseNodes" {
			return &plan.InputError{
				Cause:  fmt.Sprintf("the map needs the feature %.40q, which nighthaul lacks", name),
				Remedy: "download an ordinary extract, without history",
			}
		}
	}
	return nil
}

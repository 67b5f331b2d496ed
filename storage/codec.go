package storage

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// A stored value is a CRC-32 of the rest, a byte that names the compression, and the payload.
// bbolt has no checksum on data, so without ours a flipped bit could change a quantity.
const (
	plain      = 'p'
	gzipped    = 'z'
	headerSize = crc32.Size + 1

	// Below compressFrom bytes gzip saves too little to pay for slower listings.
	compressFrom = 1024
	// From fastCompressFrom bytes on, a run's time limit matters more than the last tenth of the size.
	fastCompressFrom = 1 << 20
)

func pack(payload []byte) []byte {
	out := bytes.NewBuffer(make([]byte, crc32.Size, headerSize+min(len(payload), compressFrom)))
	if len(payload) < compressFrom {
		out.WriteByte(plain)
		out.Write(payload)
	} else {
		level := gzip.DefaultCompression
		if len(payload) >= fastCompressFrom {
			level = gzip.BestSpeed
		}
		out.WriteByte(gzipped)
		// None of these can fail: the level is valid, and the buffer takes everything.
		zip, _ := gzip.NewWriterLevel(out, level)
		_, _ = zip.Write(payload)
		_ = zip.Close()
	}
	value := out.Bytes()
	binary.BigEndian.PutUint32(value, crc32.ChecksumIEEE(value[crc32.Size:]))
	return value
}

func checksumMatches(value []byte) bool {
	return len(value) >= headerSize && binary.BigEndian.Uint32(value) == crc32.ChecksumIEEE(value[crc32.Size:])
}

// unpack returns a copy of the payload, since value is valid only during its transaction.
func unpack(value []byte) ([]byte, error) {
	if !checksumMatches(value) {
		return nil, errors.New("wrong checksum")
	}
	if value[crc32.Size] == plain {
		return bytes.Clone(value[headerSize:]), nil
	}
	zip, err := gzip.NewReader(bytes.NewReader(value[headerSize:]))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(zip)
}

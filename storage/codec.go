package storage

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// A stored value is a CRC-32 of the rest, a byte that names the packing, and the payload.
// bbolt has no checksum on data, so without ours a flipped bit could change a quantity.
const (
	plain   = 'p'
	gzipped = 'z'
	header  = crc32.Size + 1

	// Below packFrom bytes gzip saves too little to pay for slower listings.
	packFrom = 1024
	// From hurryFrom bytes on, a run's time limit matters more than the last tenth of the size.
	hurryFrom = 1 << 20
)

func seal(payload []byte) []byte {
	out := bytes.NewBuffer(make([]byte, crc32.Size, header+min(len(payload), packFrom)))
	if len(payload) < packFrom {
		out.WriteByte(plain)
		out.Write(payload)
	} else {
		level := gzip.DefaultCompression
		if len(payload) >= hurryFrom {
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

func intact(value []byte) bool {
	return len(value) >= header && binary.BigEndian.Uint32(value) == crc32.ChecksumIEEE(value[crc32.Size:])
}

// unseal returns a copy of the payload, since value dies with its transaction.
func unseal(value []byte) ([]byte, error) {
	if !intact(value) {
		return nil, errors.New("wrong checksum")
	}
	if value[crc32.Size] == plain {
		return bytes.Clone(value[header:]), nil
	}
	zip, err := gzip.NewReader(bytes.NewReader(value[header:]))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(zip)
}

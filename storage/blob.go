package storage

import (
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

// digest names a blob by its content: half a SHA-256, in hex. Blobs hold what
// tends to be the same night after night, so that it is stored once. Each has a
// reference count, and is deleted when that reaches zero.
type digest string

func digestOf(payload []byte) digest {
	sum := sha256.Sum256(payload)
	return digest(hex.EncodeToString(sum[:sha256.Size/2]))
}

func (tx *Tx) blobs() Table[[]byte]  { return table[[]byte](tx, "blobs") }
func (tx *Tx) refCounts() Table[int] { return table[int](tx, "holders") }

func (tx *Tx) putBlob(value any) digest {
	payload := tx.encode(value)
	d := digestOf(payload)
	n, _ := tx.refCounts().Get(string(d))
	if n == 0 {
		tx.blobs().Put(string(d), payload)
	}
	tx.refCounts().Put(string(d), n+1)
	return d
}

func (tx *Tx) releaseBlob(d digest) {
	if n, _ := tx.refCounts().Get(string(d)); n > 1 {
		tx.refCounts().Put(string(d), n-1)
		return
	}
	tx.refCounts().Delete(string(d))
	tx.blobs().Delete(string(d))
}

func getBlob[V any](tx *Tx, d digest) V {
	value, found := table[V](tx, tx.blobs().path...).Get(string(d))
	if !found {
		tx.damaged("blob %s is missing", d)
	}
	return value
}

// storedPart keeps the name and times out of the blob, so that a table dropped again shares its content.
type storedPart struct {
	Source   string    `json:"source"`
	Updated  time.Time `json:"updated,omitzero"`
	Received time.Time `json:"received,omitzero"`
	Content  digest    `json:"content"`
}

func (tx *Tx) putPart(p record.Part) storedPart {
	stored := storedPart{Source: p.Source, Updated: p.Updated, Received: p.Received}
	p.Source, p.Updated, p.Received = "", time.Time{}, time.Time{}
	stored.Content = tx.putBlob(p)
	return stored
}

func (tx *Tx) getPart(stored storedPart) record.Part {
	p := getBlob[record.Part](tx, stored.Content)
	p.Source, p.Updated, p.Received = stored.Source, stored.Updated, stored.Received
	return p
}

package storage

import (
	"encoding/json"
	"iter"
	"strings"
)

// Table is a sorted map from text to values of one type. It lives as long as its Tx.
type Table[V any] struct {
	tx   *Tx
	path []string
	// fillPages fills pages before it splits them, which halves a table whose keys mostly grow.
	fillPages bool
}

func table[V any](tx *Tx, path ...string) Table[V] { return Table[V]{tx: tx, path: path} }

func (t Table[V]) fillingPages() Table[V] {
	t.fillPages = true
	return t
}

// Get returns the value at key, and whether there is one.
func (t Table[V]) Get(key string) (value V, found bool) {
	if raw := t.raw(key); raw != nil {
		return t.decode(key, raw)
	}
	return value, false
}

func (t Table[V]) raw(key string) []byte {
	if b := t.tx.bucket(t.path); b != nil {
		return b.Get([]byte(key))
	}
	return nil
}

// Put sets the value at key.
func (t Table[V]) Put(key string, value V) {
	payload := t.tx.encode(value)
	if b := t.tx.makeBucket(t.path); b != nil {
		if t.fillPages {
			b.FillPercent = 1
		}
		t.tx.fail(b.Put([]byte(key), pack(payload)))
	}
}

// Delete removes key, if it is there.
func (t Table[V]) Delete(key string) {
	if b := t.tx.bucket(t.path); b != nil {
		t.tx.fail(b.Delete([]byte(key)))
	}
}

// Keys returns the keys from first on, in order. They are collected before
// anything is changed, because a cursor skips keys when one is deleted under it.
func (t Table[V]) Keys(first string) []string {
	var keys []string
	if b := t.tx.bucket(t.path); b != nil {
		c := b.Cursor()
		for k, _ := c.Seek([]byte(first)); k != nil; k, _ = c.Next() {
			keys = append(keys, string(k))
		}
	}
	return keys
}

// From yields the entries from first on, in order. The table may be changed meanwhile.
func (t Table[V]) From(first string) iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		for _, key := range t.Keys(first) {
			if value, found := t.Get(key); found && !yield(key, value) {
				return
			}
		}
	}
}

// backward yields the payloads from the last to the first. The table must not be changed meanwhile.
func (t Table[V]) backward(yield func([]byte) bool) {
	b := t.tx.bucket(t.path)
	if b == nil {
		return
	}
	c := b.Cursor()
	for k, raw := c.Last(); k != nil; k, raw = c.Prev() {
		if payload, ok := table[[]byte](t.tx, t.path...).decode(string(k), raw); !ok || !yield(payload) {
			return
		}
	}
}

// next returns a number that the table has never given before, counting from 1.
func (t Table[V]) next() uint64 {
	b := t.tx.makeBucket(t.path)
	if b == nil {
		return 0
	}
	n, err := b.NextSequence()
	t.tx.fail(err)
	return n
}

// encode gives bytes as they are, and anything else as JSON.
func (tx *Tx) encode(value any) []byte {
	if data, ok := value.([]byte); ok {
		return data
	}
	payload, err := json.Marshal(value)
	tx.fail(err)
	return payload
}

func decode[V any](payload []byte) (value V, err error) {
	if data, ok := any(&value).(*[]byte); ok {
		*data = payload
		return value, nil
	}
	err = json.Unmarshal(payload, &value)
	return value, err
}

func (t Table[V]) decode(key string, raw []byte) (value V, ok bool) {
	payload, err := unpack(raw)
	if err == nil {
		value, err = decode[V](payload)
	}
	if err != nil {
		t.tx.damaged("%s at %q: %v", strings.Join(t.path, "/"), key, err)
	}
	return value, err == nil
}

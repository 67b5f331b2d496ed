package storage

import (
	"bytes"
	"fmt"
	"runtime/debug"

	bolt "go.etcd.io/bbolt"
)

// Tx is a transaction. It must not outlive the function that it was given to,
// but every value read from it is a copy and may.
//
// Errors are sticky: after a read or write fails, reads find nothing, writes do
// nothing, and the transaction is rolled back and returns that first error.
type Tx struct {
	bolt *bolt.Tx
	err  error
}

type mode int

const (
	readOnly mode = iota
	commit
	discard
)

// View runs f on a consistent view of the store.
func (s *Store) View(f func(*Tx) error) error { return s.transact(readOnly, f) }

// Update runs f, and has its changes on disk, all or none, when it returns.
func (s *Store) Update(f func(*Tx) error) error { return s.transact(commit, f) }

// Try runs f, which may write, and discards its changes.
func (s *Store) Try(f func(*Tx) error) error { return s.transact(discard, f) }

func (s *Store) transact(m mode, f func(*Tx) error) error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return transact(s.db, m, f)
}

func transact(db *bolt.DB, m mode, f func(*Tx) error) (err error) {
	defer catchDamage(db.Path(), &err)()
	inner, err := db.Begin(m != readOnly)
	if err != nil {
		return fmt.Errorf("cannot use the state: %w", err)
	}
	defer func() { _ = inner.Rollback() }() // fails only after a commit
	tx := &Tx{bolt: inner}
	err = f(tx)
	if tx.err != nil {
		return tx.err
	}
	if err != nil || m != commit {
		return err
	}
	if err := inner.Commit(); err != nil {
		return fmt.Errorf("cannot write to %s: %w", db.Path(), err)
	}
	return nil
}

// catchDamage returns a function to defer. It turns what a damaged file causes, a
// panic inside bbolt or a fault on its mapped memory, into a DamagedError.
// Any other panic is a bug, and goes on.
func catchDamage(path string, err *error) func() {
	before := debug.SetPanicOnFault(true)
	return func() {
		debug.SetPanicOnFault(before)
		cause := recover()
		if cause == nil {
			return
		}
		_, fault := cause.(interface{ Addr() uintptr })
		if !fault && !bytes.Contains(debug.Stack(), []byte("go.etcd.io/bbolt")) {
			panic(cause)
		}
		*err = &DamagedError{path, fmt.Sprint(cause)}
	}
}

func (tx *Tx) fail(err error) {
	if tx.err == nil {
		tx.err = err
	}
}

func (tx *Tx) damaged(format string, args ...any) {
	tx.fail(&DamagedError{tx.bolt.DB().Path(), fmt.Sprintf(format, args...)})
}

// bucket returns nil if the bucket has never been written to.
func (tx *Tx) bucket(path []string) *bolt.Bucket {
	if tx.err != nil {
		return nil
	}
	b := tx.bolt.Cursor().Bucket()
	for _, name := range path {
		b = b.Bucket([]byte(name))
		if b == nil {
			return nil
		}
	}
	return b
}

// makeBucket returns nil only after an error.
func (tx *Tx) makeBucket(path []string) *bolt.Bucket {
	b := tx.bolt.Cursor().Bucket()
	for _, name := range path {
		if tx.err != nil {
			return nil
		}
		b, tx.err = b.CreateBucketIfNotExists([]byte(name))
	}
	return b
}

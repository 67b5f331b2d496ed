package storage

import (
	"fmt"
	"strconv"

	bolt "go.etcd.io/bbolt"
)

// migration rewrites a store from one format to the next.
type migration func(*Tx) error

// migrations[i] leads from format i+1 to format i+2. Adding one raises the format.
var migrations = []migration{addHistories, allowUsage}

func format(steps []migration) int { return len(steps) + 1 }

// migrate brings db from the format found to the newest, in one transaction.
// It first saves a copy, with which the older program can still be run.
func migrate(db *bolt.DB, found int, steps []migration) error {
	if found == format(steps) {
		return nil
	}
	err := transact(db, readOnly, func(tx *Tx) error {
		return tx.bolt.CopyFile(fmt.Sprintf("%s.format%d", db.Path(), found), 0o600)
	})
	if err != nil {
		return fmt.Errorf("cannot save a copy of %s before upgrading it: %w", db.Path(), err)
	}
	return transact(db, commit, func(tx *Tx) error {
		for i, step := range steps[found-1:] {
			if err := step(tx); err != nil {
				return fmt.Errorf("upgrading %s to format %d: %w", db.Path(), found+i+1, err)
			}
		}
		tx.setFormat(format(steps))
		return nil
	})
}

// The format number is plain text, so that every version can read it whatever else changes.
var (
	metaBucket = []string{"meta"}
	formatKey  = []byte("format")
)

func (tx *Tx) format() string {
	if b := tx.bucket(metaBucket); b != nil {
		return string(b.Get(formatKey))
	}
	return ""
}

func (tx *Tx) setFormat(n int) {
	if b := tx.makeBucket(metaBucket); b != nil {
		tx.fail(b.Put(formatKey, []byte(strconv.Itoa(n))))
	}
}

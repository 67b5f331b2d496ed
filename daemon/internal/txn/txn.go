// Package txn shortens the transactions that can fail only as the store itself does.
package txn

import "github.com/nighthaul/nighthaul/storage"

// Read returns one value from the store.
func Read[V any](store *storage.Store, get func(*storage.Tx) V) (value V, err error) {
	err = store.View(func(tx *storage.Tx) error {
		value = get(tx)
		return nil
	})
	return value, err
}

// Write makes one change to the store.
func Write(store *storage.Store, change func(*storage.Tx)) error {
	return store.Update(func(tx *storage.Tx) error {
		change(tx)
		return nil
	})
}

package storage

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"

	"github.com/nighthaul/nighthaul/plan"
)

// ReplacedSuffix ends the name under which a restore keeps the file that it replaces.
const ReplacedSuffix = ".before-restore"

// Backup writes a consistent copy of the store. A write that must grow the file waits for it.
func (s *Store) Backup(w io.Writer) error {
	return s.View(func(tx *Tx) error {
		_, err := tx.bolt.WriteTo(w)
		return err
	})
}

// Size returns the size of the file in bytes.
func (s *Store) Size() (int64, error) {
	info, err := os.Stat(s.path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

// Compact rewrites the file without its free pages. Transactions wait meanwhile.
func (s *Store) Compact() error {
	const transactionBytes = 8 << 20
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.build(func(db *bolt.DB) (err error) {
		defer catchDamage(s.path, &err)()
		db.AllocSize = 0 // no room to grow into
		if err := bolt.Compact(db, s.db, transactionBytes); err != nil {
			return fmt.Errorf("cannot write a compact copy of %s: %w", s.path, err)
		}
		return nil
	}, func() error {
		return s.whileClosed(func() error { return rename(s.tempPath(), s.path) })
	})
}

// whileClosed runs exchange with the file closed, and opens whichever file is then in its place.
func (s *Store) whileClosed(exchange func() error) error {
	if err := s.db.Close(); err != nil {
		return err
	}
	return errors.Join(exchange(), s.open(migrations))
}

// Check reads all of a backup. Its error is a *plan.InputError if the file cannot be restored.
func Check(path string) error {
	_, err := inspect(path, format(migrations), func(tx *Tx) error {
		tx.verifyPages()
		if tx.format() != "1" { // whose backlog has another form
			tx.verifyLinks()
		}
		return nil
	})
	if damage, ok := errors.AsType[*DamagedError](err); ok {
		return &plan.InputError{
			File:   path,
			Cause:  fmt.Sprintf("it is damaged, or not a nighthaul backup (%s)", damage.Cause),
			Remedy: "use another backup",
		}
	}
	return err
}

// Replace moves the file at checked, which has passed Check and lies in dir,
// into the place of the store in dir. That store is not open, and may be damaged or absent.
func Replace(dir, checked string) error {
	path := filepath.Join(dir, FileName)
	kept := path + ReplacedSuffix
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		_ = os.Remove(kept) // if this fails, so does what follows
		// A link leaves no instant without a store, in which a crash would lead to an empty one.
		if os.Link(path, kept) != nil {
			if err := os.Rename(path, kept); err != nil {
				return err
			}
		}
	}
	return rename(checked, path)
}

// Replace does the same as the function Replace for an open store.
func (s *Store) Replace(checked string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.whileClosed(func() error { return Replace(filepath.Dir(s.path), checked) })
}

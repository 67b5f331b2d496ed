// Package storage keeps nighthaul's state in one bbolt file: the inputs in
// force, the backlog of requests, and every run with what it was made from.
//
// The layout is a promise to users; docs/failures.md describes it. Change it
// only with a migration, and never edit the files in testdata.
package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nighthaul/nighthaul/plan"
)

// FileName is the name of the store in the state folder.
const FileName = "nighthaul.db"

// openTimeout bounds the wait for bbolt's own lock, which is otherwise endless.
const openTimeout = time.Second

// Store is an open state file. It is safe for concurrent use.
type Store struct {
	path string
	// mu is held for writing only while the file is exchanged for another.
	mu sync.RWMutex
	db *bolt.DB
}

// DamagedError reports a file that is not a valid store.
type DamagedError struct {
	Path  string
	Cause string
}

func (e *DamagedError) Error() string {
	return fmt.Sprintf("%s is damaged (%s); put a backup in its place with `nighthaul restore FILE`, "+
		"or move it away to start with an empty history", e.Path, e.Cause)
}

// Open opens the store in dir, creating it if there is none and migrating it
// if it is old. A file of a newer format is refused without being written to.
// The caller must keep other processes out of dir until Close.
func Open(dir string) (*Store, error) {
	s := &Store{path: filepath.Join(dir, FileName)}
	_ = os.Remove(s.tempPath()) // left by a crash, if it is there at all
	if _, err := os.Stat(s.path); errors.Is(err, fs.ErrNotExist) {
		if err := s.create(); err != nil {
			return nil, fmt.Errorf("cannot create %s: %w", s.path, err)
		}
	}
	if err := s.open(migrations); err != nil {
		return nil, err
	}
	return s, nil
}

// Close waits for the transactions in progress, and closes the file.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.db.Close()
}

// tempPath is where a file is built before it takes the store's name.
func (s *Store) tempPath() string { return s.path + ".new" }

func (s *Store) create() error {
	return s.build(func(db *bolt.DB) error {
		return transact(db, commit, func(tx *Tx) error {
			tx.setFormat(format(migrations))
			return nil
		})
	}, func() error { return rename(s.tempPath(), s.path) })
}

// build fills the scratch file and hands it to install. A crash on the way leaves the store as it was.
func (s *Store) build(fill func(*bolt.DB) error, install func() error) error {
	defer os.Remove(s.tempPath())
	db, err := bolt.Open(s.tempPath(), 0o600, &bolt.Options{Timeout: openTimeout})
	if err != nil {
		return err
	}
	if err := errors.Join(fill(db), db.Close()); err != nil {
		return err
	}
	return install()
}

func (s *Store) open(steps []migration) error {
	found, err := inspect(s.path, format(steps), func(*Tx) error { return nil })
	if err != nil {
		return err
	}
	if err := os.Chmod(s.path, 0o600); err != nil && !errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("cannot write to the state: %w", err)
	}
	db, err := openFile(s.path, false)
	if err != nil {
		return err
	}
	if err := migrate(db, found, steps); err != nil {
		return errors.Join(err, db.Close())
	}
	s.db = db
	return nil
}

// inspect opens path for reading only, runs check, and returns the file's format.
func inspect(path string, newest int, check func(*Tx) error) (found int, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	if info.Size() == 0 {
		return 0, &DamagedError{path, "it is empty"}
	}
	db, err := openFile(path, true)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	err = transact(db, readOnly, func(tx *Tx) error {
		if tx.bolt.Size() > info.Size() {
			return &DamagedError{path, "its end is missing"}
		}
		found, _ = strconv.Atoi(tx.format())
		if found < 1 {
			return &DamagedError{path, "it has no format number"}
		}
		if found > newest {
			return &plan.InputError{
				File:   path,
				Cause:  fmt.Sprintf("it has format %d, which is newer than this nighthaul's format %d", found, newest),
				Remedy: "upgrade nighthaul, or restore a backup that this version made",
			}
		}
		return check(tx)
	})
	return found, err
}

func openFile(path string, readOnly bool) (db *bolt.DB, err error) {
	var file *os.File
	defer func() {
		if err != nil && file != nil {
			file.Close() // bbolt leaves it open when it panics
		}
	}()
	defer catchDamage(path, &err)()
	db, err = bolt.Open(path, 0o600, &bolt.Options{
		Timeout: openTimeout, ReadOnly: readOnly, NoStatistics: true, PreLoadFreelist: true,
		OpenFile: func(name string, flag int, mode os.FileMode) (f *os.File, err error) {
			file, err = os.OpenFile(name, flag, mode)
			return file, err
		},
	})
	if err != nil {
		return nil, openError(path, err)
	}
	return db, nil
}

// openError explains why bbolt could not open a file. Only what it found in the file's content is damage.
func openError(path string, err error) error {
	_, fromFile := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("another program has %s open; close it and try again", path)
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrVersionMismatch),
		errors.Is(err, bolterrors.ErrChecksum), strings.Contains(err.Error(), "file size too small"):
		return &DamagedError{path, err.Error()}
	case fromFile:
		return fmt.Errorf("cannot open the state: %w", err)
	}
	return fmt.Errorf("cannot lock %s or map it into memory: %w; the file itself is not at fault, so keep it; "+
		"put state_dir on a local disk, and lift any limit on address space (ulimit -v, LimitAS=)", path, err)
}

// rename moves a file and makes the move last through a power cut, where the system can.
func rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(to)); err == nil {
		_ = dir.Sync() // not every file system can
		dir.Close()
	}
	return nil
}

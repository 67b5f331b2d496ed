// Package statedir guards the state folder: one process at a time holds it, and other users stay out.
package statedir

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The lock is not bbolt's own, because compact and restore exchange that file for another.
const lockName = "nighthaul.lock"

// Holder says who has the folder.
type Holder struct {
	PID int `json:"pid"`
	// Command is the nighthaul command that it runs, and Config its config file.
	Command string `json:"command"`
	Config  string `json:"config"`
}

// BusyError is Lock's error when another process has the folder.
type BusyError struct {
	Dir string
	// Holder is zero in the instant before a new holder has written its name.
	Holder Holder
}

func (e *BusyError) Error() string {
	return fmt.Sprintf("the state in %s is in use by `nighthaul %s` (pid %d, config %s)",
		e.Dir, e.Holder.Command, e.Holder.PID, e.Holder.Config)
}

// Make creates the folder if need be, and closes it to other users unless it holds other things too.
func Make(dir string) error {
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return wrapError(dir, err)
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return wrapError(dir, err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return wrapError(dir, err)
	}
	foreign := func(e os.DirEntry) bool {
		return !strings.HasPrefix(e.Name(), "nighthaul.") || strings.HasSuffix(e.Name(), ".toml")
	}
	info, err := os.Stat(dir)
	if err == nil && info.Mode().Perm()&0o077 != 0 && !slices.ContainsFunc(entries, foreign) {
		_ = os.Chmod(dir, info.Mode().Perm()&0o700) // only its owner can; the files are private in any case
	}
	return nil
}

func wrapError(dir string, err error) error {
	if errors.Is(err, os.ErrPermission) {
		return fmt.Errorf("no permission to use the state in %s; run this as the user who owns it, or with sudo", dir)
	}
	return fmt.Errorf("cannot use the state folder: %w", err)
}

// Lock takes the folder without waiting. The system frees it if the process dies.
func Lock(dir string, holder Holder) (unlock func(), err error) {
	if err := Make(dir); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(dir, lockName), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, wrapError(dir, err)
	}
	locked, err := tryLock(file)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("cannot lock %s: %w", file.Name(), err)
	}
	if !locked {
		defer file.Close()
		busy := &BusyError{Dir: dir}
		_ = json.NewDecoder(file).Decode(&busy.Holder)
		return nil, busy
	}
	// On a full disk the holder stays nameless, which is no reason to stop.
	_ = file.Truncate(0)
	_ = json.NewEncoder(file).Encode(holder)
	return func() {
		_ = file.Truncate(0)
		file.Close()
	}, nil
}

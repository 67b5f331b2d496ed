package maintenance

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/nighthaul/nighthaul/daemon/internal/durable"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// SaveBackup puts what write produces at path, and returns its size. A file that is
// already there is replaced only once the copy has been read back and has passed its check.
func SaveBackup(path, stateDir string, write func(io.Writer) error) (int64, error) {
	if existing, err := os.Stat(path); err == nil {
		live, _ := os.Stat(filepath.Join(stateDir, storage.FileName))
		if !existing.Mode().IsRegular() || os.SameFile(existing, live) {
			return 0, &plan.InputError{
				File:   path,
				Cause:  "it is a folder, a special file or the state itself",
				Remedy: "name a file for the backup, or - for standard output",
			}
		}
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".nighthaul-backup-")
	if err != nil {
		return 0, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(file.Name())
	if err := durable.Fill(file, write); err != nil {
		return 0, err
	}
	if err := storage.Check(file.Name()); err != nil {
		if mistake, ok := errors.AsType[*plan.InputError](err); ok {
			return 0, fmt.Errorf("no backup was written, because the copy of the state failed its check: %s; "+
				"restore an earlier backup", mistake.Cause)
		}
		return 0, err
	}
	info, err := os.Stat(file.Name())
	if err != nil {
		return 0, err
	}
	defer durable.Folder(filepath.Dir(path))
	return info.Size(), os.Rename(file.Name(), path)
}

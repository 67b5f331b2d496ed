package inbox

import (
	"os"
	"path/filepath"
	"time"
)

// Prune removes the files that were moved to accepted/ before cutoff.
func Prune(dir string, cutoff time.Time) (removed int, err error) {
	dir = filepath.Join(dir, Accepted)
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() {
		return 0, nil //nolint:nilerr // nothing was accepted yet, or a link stands there, which is not followed
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if !entry.Type().IsRegular() || !movedAt(path).Before(cutoff) {
			continue
		}
		if err := os.Remove(path); err != nil {
			return removed, err
		}
		removed++
	}
	return removed, err
}

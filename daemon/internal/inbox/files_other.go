//go:build !unix

package inbox

import (
	"os"
	"time"
)

const safeOpenFlags = 0

// movedAt makes do with the file's own time, since a rename leaves no mark here.
func movedAt(path string) time.Time {
	info, err := os.Lstat(path)
	if err != nil {
		return time.Now()
	}
	return info.ModTime()
}

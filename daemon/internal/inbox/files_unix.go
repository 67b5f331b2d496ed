//go:build unix

package inbox

import (
	"time"

	"golang.org/x/sys/unix"
)

// safeOpenFlags guards against a file that is exchanged for a link or a pipe just before it is opened.
const safeOpenFlags = unix.O_NOFOLLOW | unix.O_NONBLOCK

// movedAt returns when the file was last renamed. Its own time may be years older, and be the sender's to set.
func movedAt(path string) time.Time {
	var stat unix.Stat_t
	if unix.Lstat(path, &stat) != nil {
		return time.Now()
	}
	return time.Unix(stat.Ctim.Unix())
}

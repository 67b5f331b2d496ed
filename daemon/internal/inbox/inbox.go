// Package inbox finds the files in a drop folder that have finished arriving,
// and moves each of them exactly once to accepted/ or rejected/.
//
// Files are first claimed: moved to a hidden folder of their own batch, where a
// sender cannot overwrite them. The caller stores their content together with
// the batch's name. So after a crash, a batch that the store names has only to
// be moved on, and any other has to be read.
package inbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// The folders inside an inbox.
const (
	Accepted   = "accepted"
	Rejected   = "rejected"
	claimedDir = ".taking"
)

// writerTimeout is how long an unchanged file is left alone because some program has it open for writing.
const writerTimeout = time.Minute

// Inbox is a drop folder, with the size and time of each file at the last scan. It is not safe for concurrent use.
type Inbox struct {
	Dir  string
	seen map[string]observation
}

// observation is a file's size and time, and when, by our own clock, they were first seen.
// The file's time is no measure of its age: copies keep it, and a server's clock may be off.
type observation struct {
	size     int64
	modified time.Time
	since    time.Time
	// changed is set for a file that was seen to change.
	changed bool
}

// Listing is what one look at an inbox found.
type Listing struct {
	// Ready names the files that have stopped changing, oldest first, and Arriving the others.
	Ready, Arriving []string
	// Folders names the folders that someone dropped. They are not looked into.
	Folders []string
}

// Scan lists the inbox, making it if it is gone. A file is ready once it has
// been unchanged for settle, or for quickSettle if it was never seen to change.
func (in *Inbox) Scan(settle, quickSettle time.Duration) (Listing, error) {
	entries, err := os.ReadDir(in.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = os.MkdirAll(in.Dir, 0o777)
	}
	if err != nil {
		return Listing{}, fmt.Errorf("cannot list the inbox: %w", err)
	}
	var list Listing
	now, seen := time.Now(), make(map[string]observation, len(entries))
	for _, entry := range entries {
		name := entry.Name()
		if name == Accepted || name == Rejected || isTemporary(name) {
			continue
		}
		if entry.IsDir() {
			list.Folders = append(list.Folders, name)
			continue
		}
		info, err := entry.Info()
		if err != nil {
			continue // gone since it was listed
		}
		s, known := in.seen[name]
		if !known || s.size != info.Size() || !s.modified.Equal(info.ModTime()) {
			s = observation{size: info.Size(), modified: info.ModTime(), since: now, changed: known}
		}
		seen[name] = s
		unchangedFor := now.Sub(s.since)
		settled := unchangedFor >= settle || unchangedFor >= quickSettle && !s.changed
		if settled &&
			(unchangedFor >= writerTimeout || !info.Mode().IsRegular() || !beingWritten(filepath.Join(in.Dir, name))) {
			list.Ready = append(list.Ready, name)
		} else {
			list.Arriving = append(list.Arriving, name)
		}
	}
	in.seen = seen
	slices.SortFunc(list.Ready, func(a, b string) int {
		return cmp.Or(seen[a].modified.Compare(seen[b].modified), strings.Compare(a, b))
	})
	return list, nil
}

// isTemporary reports whether name is one that programs use for unfinished files or their own notes.
func isTemporary(name string) bool {
	name = strings.ToLower(name)
	switch filepath.Ext(name) {
	case ".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".swp", ".lock":
		return true
	}
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") || strings.HasSuffix(name, "~") ||
		strings.HasPrefix(name, "#") && strings.HasSuffix(name, "#") || name == "thumbs.db" || name == "desktop.ini"
}

// ErrNotRegular is Open's error for a link, a pipe, a device or a socket.
var ErrNotRegular = errors.New("it is a link or a special file")

// Open opens a regular file. It follows no link, and waits on no pipe.
func Open(path string) (*os.File, error) {
	before, err := os.Lstat(path)
	if err != nil {
		return nil, err
	}
	if !before.Mode().IsRegular() {
		return nil, ErrNotRegular
	}
	file, err := os.OpenFile(path, os.O_RDONLY|safeOpenFlags, 0)
	if err != nil {
		return nil, err
	}
	if after, err := file.Stat(); err != nil || !os.SameFile(before, after) {
		file.Close()
		return nil, cmp.Or(err, ErrNotRegular)
	}
	return file, nil
}

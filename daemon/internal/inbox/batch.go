package inbox

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/durable"
)

// A batch is stored in one transaction. These limits bound its memory; one file may exceed them.
const (
	batchFiles = 500
	batchBytes = 16 << 20
)

// Batch is a set of claimed files.
type Batch struct {
	// ID is never used twice.
	ID string
	// Names lists the files, oldest first.
	Names []string
	inbox string
}

// Path returns where one of the batch's files is.
func (b Batch) Path(name string) string { return filepath.Join(b.inbox, claimedDir, b.ID, name) }

// Claim moves the first of the ready files into a new batch, and returns the rest.
// A file that has changed since Scan saw it stays. With an error, the batch holds what could be moved.
func (in *Inbox) Claim(ready []string) (b Batch, rest []string, err error) {
	b = Batch{ID: time.Now().UTC().Format("20060102-150405-") + rand.Text()[:10], inbox: in.Dir}
	root := filepath.Join(in.Dir, claimedDir)
	if err := errors.Join(ensureRealFolder(root), ensureRealFolder(b.Path(""))); err != nil {
		return b, nil, fmt.Errorf("cannot take files out of the inbox: %w", err)
	}
	var size int64
	for len(ready) > 0 && len(b.Names) < batchFiles && size < batchBytes {
		name, path := ready[0], filepath.Join(in.Dir, ready[0])
		ready = ready[1:]
		s := in.seen[name]
		if info, err := os.Lstat(path); err != nil || info.Size() != s.size || !info.ModTime().Equal(s.modified) {
			continue
		}
		if failure := os.Rename(path, b.Path(name)); failure != nil {
			err = fmt.Errorf("cannot take a file out of the inbox: %w", failure)
			continue
		}
		delete(in.seen, name)
		b.Names, size = append(b.Names, name), size+s.size
		crash.Point("inbox-claiming")
	}
	if len(b.Names) == 0 {
		b.remove()
		return b, ready, err
	}
	// The moves must be on disk before the store says that the files were read.
	for _, dir := range []string{b.Path(""), root, in.Dir} {
		durable.Folder(dir)
	}
	return b, ready, err
}

// Unfinished returns the batches that were claimed and not finished, oldest first.
func (in *Inbox) Unfinished() ([]Batch, error) {
	root := filepath.Join(in.Dir, claimedDir)
	if info, err := os.Lstat(root); err != nil || !info.IsDir() {
		return nil, nil //nolint:nilerr // there is then no batch, and Scan or Claim reports any error
	}
	folders, err := os.ReadDir(root)
	if err != nil {
		return nil, fmt.Errorf("cannot list the inbox: %w", err)
	}
	var batches []Batch
	for _, folder := range folders {
		if !folder.IsDir() {
			continue
		}
		b := Batch{ID: folder.Name(), inbox: in.Dir}
		b.Names, err = oldestFirst(b.Path(""))
		if err != nil {
			return nil, fmt.Errorf("cannot list the inbox: %w", err)
		}
		batches = append(batches, b)
	}
	return batches, nil
}

func oldestFirst(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var names []string
	modified := map[string]time.Time{}
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			return nil, err
		}
		names, modified[entry.Name()] = append(names, entry.Name()), info.ModTime()
	}
	slices.SortFunc(names, func(a, b string) int {
		return cmp.Or(modified[a].Compare(modified[b]), strings.Compare(a, b))
	})
	return names, err
}

// Outcome says what becomes of a file. The zero value moves it to accepted/.
type Outcome struct {
	// Rejection moves it to rejected/, beside this text.
	Rejection string
	// Deletion deletes it, and leaves this text in accepted/.
	Deletion string
}

// Finish takes each of the batch's files out of it.
func (b Batch) Finish(outcome func(name string) Outcome) error {
	for _, name := range b.Names {
		if err := b.moveOut(name, outcome(name)); err != nil {
			return fmt.Errorf("cannot move a file that was taken in: %w", err)
		}
		crash.Point("inbox-filing")
	}
	for _, dir := range []string{filepath.Join(b.inbox, Accepted), filepath.Join(b.inbox, Rejected), b.Path("")} {
		durable.Folder(dir)
	}
	b.remove()
	return nil
}

const explanationSuffix, deletionSuffix = ".error.txt", ".deleted.txt"

func (b Batch) moveOut(name string, outcome Outcome) error {
	dir := filepath.Join(b.inbox, Accepted)
	if outcome.Rejection != "" {
		dir = filepath.Join(b.inbox, Rejected)
	}
	if err := ensureRealFolder(dir); err != nil {
		return err
	}
	if outcome.Deletion != "" {
		if err := writeNew(unusedPath(dir, name+deletionSuffix), outcome.Deletion); err != nil {
			return err
		}
		return os.Remove(b.Path(name))
	}
	target := unusedPath(dir, name)
	if outcome.Rejection != "" {
		if err := writeNew(target+explanationSuffix, outcome.Rejection); err != nil {
			return err
		}
	}
	return os.Rename(b.Path(name), target)
}

// remove deletes the batch's folder and its parent, if they are empty.
func (b Batch) remove() {
	_ = os.Remove(b.Path(""))
	_ = os.Remove(filepath.Join(b.inbox, claimedDir))
}

// writeNew never writes through a link that a sender left at path.
func writeNew(path, text string) error {
	_ = os.Remove(path)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}

// ensureRealFolder makes sure that path is a real folder, and no link to one.
func ensureRealFolder(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return os.Mkdir(path, 0o777)
	case err == nil && !info.IsDir():
		return fmt.Errorf("%s is a link or a file where a folder belongs; remove it", path)
	}
	return err
}

// unusedPath returns a path in dir that is not in use: name itself, else name with the time in it.
func unusedPath(dir, name string) string {
	const longestStem, longestExt = 180, 20 // with the additions, within the 255 bytes that a name may have
	ext := filepath.Ext(name)
	if len(ext) > longestExt {
		ext = ""
	}
	stem := strings.TrimSuffix(name, ext)
	if len(stem) > longestStem {
		stem = strings.ToValidUTF8(stem[:longestStem], "")
	}
	stamp := time.Now().Format(".20060102-150405")
	for try, suffix := 1, ""; ; try++ {
		path := filepath.Join(dir, stem+suffix+ext)
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		suffix = stamp
		if try > 1 {
			suffix = fmt.Sprintf("%s-%d", stamp, try)
		}
	}
}

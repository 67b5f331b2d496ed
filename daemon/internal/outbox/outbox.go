// Package outbox publishes a date's folder whole or not at all.
package outbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/durable"
)

// Outbox is the path of a job's outbox. One goroutine at a time may change it.
type Outbox string

const (
	latest = "latest"
	// A temporary name holds something unfinished or unwanted. An old name holds
	// a date's old folder while the new one moves in, where the two cannot be exchanged.
	tempPrefix = ".nighthaul-tmp-"
	oldPrefix  = ".nighthaul-old-"
)

func (o Outbox) path(name string) string { return filepath.Join(string(o), name) }

// Folder returns the path of a date's folder.
func (o Outbox) Folder(date string) string { return o.path(date) }

// Publish has write fill a hidden folder, and puts that in the place of the date's folder.
func (o Outbox) Publish(date string, write func(dir string) error) error {
	o.CleanUp()
	stage := o.path(tempPrefix + date)
	defer os.RemoveAll(stage)
	if err := os.MkdirAll(stage, 0o777); err != nil {
		return o.wrapError(err)
	}
	if err := write(stage); err != nil {
		return o.wrapError(err)
	}
	if err := durable.Tree(stage); err != nil {
		return o.wrapError(err)
	}
	crash.Point("outbox-written")
	if err := o.moveIn(stage, date); err != nil {
		return o.wrapError(err)
	}
	durable.Folder(string(o))
	crash.Point("outbox-moved")
	return nil
}

// wrapError leaves out a temporary path, which is gone by the time that anyone reads of it.
func (o Outbox) wrapError(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && strings.Contains(failure.Path, tempPrefix) {
		err = failure.Err
	}
	return fmt.Errorf("cannot write to the outbox %s: %w", string(o), err)
}

// moveIn may leave the old folder at stage.
func (o Outbox) moveIn(stage, date string) error {
	final := o.path(date)
	if _, err := os.Lstat(final); errors.Is(err, fs.ErrNotExist) {
		return os.Rename(stage, final)
	}
	if exchange(stage, final) == nil {
		return nil
	}
	defer o.CleanUp()
	if err := os.Rename(final, o.path(oldPrefix+date)); err != nil {
		return err
	}
	return os.Rename(stage, final)
}

// CleanUp clears away what a crash left, and puts back a folder that was moved aside and not replaced.
func (o Outbox) CleanUp() {
	entries, _ := os.ReadDir(string(o)) // an outbox that cannot be listed fails at the next step
	for _, entry := range entries {
		name := entry.Name()
		date, isOld := strings.CutPrefix(name, oldPrefix)
		if _, err := os.Lstat(o.path(date)); isOld && err != nil {
			_ = os.Rename(o.path(name), o.path(date))
		} else if isOld || strings.HasPrefix(name, tempPrefix) {
			_ = os.RemoveAll(o.path(name))
		}
	}
}

// Run returns the run whose plan is in the date's folder, or "".
func (o Outbox) Run(date string) string {
	data, err := os.ReadFile(filepath.Join(o.path(date), "plan.json"))
	var head struct{ Run string }
	if err != nil || json.Unmarshal(data, &head) != nil {
		return ""
	}
	return head.Run
}

// Latest returns the date that `latest` points to, or "".
func (o Outbox) Latest() string {
	date, err := os.Readlink(o.path(latest))
	if err != nil {
		text, _ := os.ReadFile(o.path(latest))
		date = strings.TrimSpace(string(text))
	}
	if !isDate(date) {
		return ""
	}
	return date
}

// SetLatest points `latest` at a date: as a link, or where there are none, as a file that holds the date.
func (o Outbox) SetLatest(date string) error {
	stage := o.path(tempPrefix + latest)
	_ = os.Remove(stage)
	if os.Symlink(date, stage) != nil {
		if err := os.WriteFile(stage, []byte(date+"\n"), 0o666); err != nil {
			return o.wrapError(err)
		}
	}
	if err := os.Rename(stage, o.path(latest)); err != nil {
		return o.wrapError(err)
	}
	durable.Folder(string(o))
	return nil
}

// Prune removes the folders that were both written and dated before cutoff, except the latest.
func (o Outbox) Prune(cutoff time.Time) (removed int, err error) {
	entries, err := os.ReadDir(string(o))
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	defer o.CleanUp()
	keep := o.Latest()
	for _, entry := range entries {
		date := entry.Name()
		if !entry.IsDir() || !isDate(date) || date == keep || date >= cutoff.Format(time.DateOnly) {
			continue
		}
		if info, err := entry.Info(); err != nil || !info.ModTime().Before(cutoff) {
			continue
		}
		// The folder vanishes whole, as it appeared.
		if err := os.Rename(o.path(date), o.path(tempPrefix+date)); err != nil {
			return removed, err
		}
		removed++
	}
	return removed, err
}

func isDate(name string) bool {
	_, err := time.Parse(time.DateOnly, name)
	return err == nil
}

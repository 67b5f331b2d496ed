package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/durable"
	"github.com/nighthaul/nighthaul/daemon/internal/statedir"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

var backupOperation = lengthy("backup", func(s *service, c call, _ struct{}) (struct{}, error) {
	return struct{}{}, s.store.Backup(c.data)
})

// BackupTo writes a consistent copy of the state to w.
func (c *Client) BackupTo(ctx context.Context, w io.Writer) error {
	_, err := backupOperation.stream(ctx, c, struct{}{}, w)
	return err
}

// Backup writes a copy of the state to path, and returns its size. A file that
// is already there is replaced only once the copy has been read back and found sound.
func (c *Client) Backup(ctx context.Context, path string) (int64, error) {
	if there, err := os.Stat(path); err == nil {
		live, _ := os.Stat(filepath.Join(c.Config.StateDir, storage.FileName))
		if !there.Mode().IsRegular() || os.SameFile(there, live) {
			return 0, &plan.InputError{File: path, Cause: "it is a folder, a special file or the state itself", Remedy: "name a file for the backup, or - for standard output"}
		}
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".nighthaul-backup-")
	if err != nil {
		return 0, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(file.Name())
	if err := durable.Fill(file, func(w io.Writer) error { return c.BackupTo(ctx, w) }); err != nil {
		return 0, err
	}
	if err := storage.Check(file.Name()); err != nil {
		if mistake, ok := errors.AsType[*plan.InputError](err); ok {
			return 0, fmt.Errorf("no backup was written, because the copy of the state failed its check: %s; restore an earlier backup", mistake.Cause)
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

// Restored says what a restore did.
type Restored struct {
	Runs int `json:"runs"`
	// Newest is nil for a backup with no runs.
	Newest *storage.Run `json:"newest"`
	// Replaced is where the file that it replaced is kept, if there was one.
	Replaced string `json:"replaced,omitempty"`
}

// Restore checks the backup at path, and then puts it in the place of the state, which may be damaged.
func (c *Client) Restore(ctx context.Context, path string) (restored Restored, err error) {
	staged, err := c.stage(path)
	if staged != "" {
		defer os.Remove(staged)
	}
	if err != nil {
		return restored, err
	}
	err = c.reach(ctx, "restore", false, func(conn *control.Conn) error {
		restored, err = restoreOperation.remotely(ctx, c, conn, filepath.Base(staged), io.Discard)
		return err
	}, func() error {
		if err := storage.Replace(c.Config.StateDir, staged); err != nil {
			return err
		}
		restored, err = restoreOperation.locally(ctx, c, "", io.Discard)
		return err
	})
	return restored, err
}

// stage copies a backup into the state folder, as that folder's owner, and checks the copy.
func (c *Client) stage(path string) (staged string, err error) {
	source, err := OpenInput(path)
	if err != nil {
		return "", err
	}
	defer source.Close()
	defer statedir.ActAsOwner(c.Config.StateDir)()
	if err := statedir.Make(c.Config.StateDir); err != nil {
		return "", err
	}
	file, err := os.CreateTemp(c.Config.StateDir, "nighthaul.restoring-")
	if err != nil {
		return "", err
	}
	err = durable.Fill(file, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
	if err == nil {
		err = storage.Check(file.Name())
	}
	if mistake, ok := errors.AsType[*plan.InputError](err); ok {
		mistake.File = path
	}
	return file.Name(), err
}

// restoreOperation is given the name of a staged file in the state folder, or "" if that is already in place.
var restoreOperation = lengthy("restore", func(s *service, c call, staged string) (restored Restored, err error) {
	config := s.config.Load()
	tasks, _ := s.tasks(config, nil)
	for _, t := range tasks {
		if t.turn.take(c) != nil {
			return restored, errors.New("nothing was restored: the wait for a run in progress was cut short")
		}
		defer t.turn.give()
		t.taking.Lock()
		defer t.taking.Unlock()
		defer t.wakeKeeper.ring()
	}
	if staged != "" {
		if err := s.store.Replace(filepath.Join(config.StateDir, filepath.Base(staged))); err != nil {
			return restored, err
		}
		s.recordCrashes()
	}
	err = s.change(func(tx *storage.Tx) {
		for _, t := range tasks {
			forgetOldNews(tx, t)
		}
		for run := range tx.Runs() {
			if restored.Runs++; restored.Newest == nil {
				restored.Newest = &run
			}
		}
	})
	kept := filepath.Join(config.StateDir, storage.FileName+storage.ReplacedSuffix)
	if _, err := os.Stat(kept); err == nil {
		restored.Replaced = kept
	}
	s.log().Info("state restored", "runs", restored.Runs)
	return restored, err
})

// forgetOldNews keeps a restored job from acting on what has since been overtaken:
// nights that it takes for missed, alerts long delivered, run numbers that the outbox already uses.
func forgetOldNews(tx *storage.Tx, t task) {
	job := tx.Job(t.Name)
	job.Change(func(state *storage.State) { state.Schedule = "" })
	for _, key := range job.Alerts().Keys("") {
		job.Alerts().Delete(key)
	}
	if last, err := strconv.ParseUint(t.outbox().Run(t.outbox().Latest()), 10, 64); err == nil {
		tx.SkipRuns(storage.RunID(last))
	}
}

// Compacted says what a compaction did.
type Compacted struct {
	Pruned
	BytesBefore int64 `json:"bytes_before"`
	BytesAfter  int64 `json:"bytes_after"`
}

// Compact applies the retention, checks the state and shrinks its file.
func (c *Client) Compact(ctx context.Context) (Compacted, error) {
	return compactOperation.run(ctx, c, struct{}{})
}

var compactOperation = lengthy("compact", func(s *service, c call, _ struct{}) (done Compacted, err error) {
	if done.BytesBefore, err = s.store.Size(); err != nil {
		return done, err
	}
	if err := s.store.Verify(); err != nil {
		return done, err
	}
	if done.Pruned, err = s.prune(c, c.config); err != nil {
		return done, err
	}
	if err := s.store.Compact(); err != nil {
		return done, err
	}
	done.BytesAfter, err = s.store.Size()
	return done, err
})

package maintenance

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/durable"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/statedir"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Restored says what a restore did.
type Restored struct {
	Runs int `json:"runs"`
	// Newest is nil for a backup with no runs.
	Newest *storage.Run `json:"newest"`
	// Replaced is where the file that it replaced is kept, if there was one.
	Replaced string `json:"replaced,omitempty"`
}

// StageBackup copies the backup at path into the state folder, as that folder's owner, and checks the copy.
// If it returns a path, the caller removes that file in the end, even after an error.
func StageBackup(path, stateDir string) (staged string, err error) {
	source, err := intake.OpenNamed(path)
	if err != nil {
		return "", err
	}
	defer source.Close()
	defer statedir.ActAsOwner(stateDir)()
	if err := statedir.Make(stateDir); err != nil {
		return "", err
	}
	file, err := os.CreateTemp(stateDir, "nighthaul.restoring-")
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

// Restore waits for the runs in progress, and replaces the store with a file that StageBackup made.
// staged is that file's name in the state folder, or "" if it was put in place before the store was opened.
func (m *Maintainer) Restore(ctx context.Context, config *configs.Config, staged string) (Restored, error) {
	var restored Restored
	all := jobs.All(config)
	for _, job := range all {
		lock := m.RunLocks.Get(job.Name)
		if lock.Acquire(ctx) != nil {
			return restored, errors.New("nothing was restored: the wait for a run in progress was cut short")
		}
		defer lock.Release()
		defer m.Intake.Pause(job.Name)()
		defer m.WakeScheduler.Get(job.Name).Send()
	}
	if staged != "" {
		if err := m.Store.Replace(filepath.Join(config.StateDir, filepath.Base(staged))); err != nil {
			return restored, err
		}
		pipeline.MarkInterrupted(m.Store, config, m.Log)
	}
	err := txn.Write(m.Store, func(tx *storage.Tx) {
		for _, job := range all {
			resetAfterRestore(tx, job)
		}
		for run := range tx.Runs() {
			restored.Runs++
			if restored.Newest == nil {
				restored.Newest = &run
			}
		}
	})
	kept := filepath.Join(config.StateDir, storage.FileName+storage.ReplacedSuffix)
	if _, err := os.Stat(kept); err == nil {
		restored.Replaced = kept
	}
	m.Log.Info("state restored", "runs", restored.Runs)
	return restored, err
}

// resetAfterRestore keeps a restored job from counting the nights since the backup as missed,
// from sending old alerts again, and from reusing run numbers that the outbox already has.
func resetAfterRestore(tx *storage.Tx, job jobs.Job) {
	stored := tx.Job(job.Name)
	stored.Change(func(state *storage.State) { state.Schedule = "" })
	for _, key := range stored.Alerts().Keys("") {
		stored.Alerts().Delete(key)
	}
	out := job.OutboxDir()
	if last, err := strconv.ParseUint(out.Run(out.Latest()), 10, 64); err == nil {
		tx.SkipRuns(storage.RunID(last))
	}
}

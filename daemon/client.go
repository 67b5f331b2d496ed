package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/access"
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/maintenance"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/storage"
)

// Client runs commands on a state: through the process that holds it, or by holding it itself.
// The end of a method's context cuts its search short, and the best plan so far is kept.
type Client struct {
	Config *configs.Config
	// Version is stored with each run.
	Version string
	// Progress, if set, is given reports from searches, perhaps from several at once.
	Progress func(Progress)
	// Log, if set, is told of a wait for another command, and of a panic in nighthaul.
	Log io.Writer
}

// Plan takes in what waits in the inboxes of the jobs named, or of all jobs,
// and plans them concurrently. Some may succeed even with an error.
func (c *Client) Plan(ctx context.Context, jobs []string, o Overrides) ([]Outcome, error) {
	result, err := planOperation.call(ctx, c, newCommand(jobs, o), io.Discard)
	for _, failure := range result.Failures {
		if failure != nil {
			err = errors.Join(err, failure)
		}
	}
	return result.Outcomes, err
}

// WhatIf plans the jobs named, or all jobs, with each fleet, and neither stores nor publishes a plan.
func (c *Client) WhatIf(ctx context.Context, jobs []string, o Overrides, fleets []Fleet) ([]Trial, error) {
	arguments := whatIfArguments{newCommand(jobs, o), convertAll(fleets, internalFleet)}
	return whatIfOperation.call(ctx, c, arguments, io.Discard)
}

func newCommand(jobs []string, o Overrides) pipeline.Command {
	return pipeline.Command{Jobs: jobs, Overrides: pipeline.Overrides(o), Asked: time.Now()}
}

// Validate goes as far towards a plan as it can without changing anything or asking any server.
func (c *Client) Validate(ctx context.Context, jobs []string) ([]Validation, error) {
	return validateOperation.call(ctx, c, jobs, io.Discard)
}

// Check re-times and checks an edit against the run's own snapshots and
// settings, and against the backlog as it is now: a request that was
// cancelled since, or planned for another date, cannot be in it.
func (c *Client) Check(ctx context.Context, e Edit) (Checked, error) {
	return checkOperation.call(ctx, c, e, io.Discard)
}

// Replay solves a run's stored inputs again, with its seed and its counts of iterations. It stores nothing.
func (c *Client) Replay(ctx context.Context, name string) (Replayed, error) {
	return replayOperation.call(ctx, c, name, io.Discard)
}

// History returns the runs that pass the filter, newest first.
func (c *Client) History(ctx context.Context, f Filter) (runs []storage.Run, err error) {
	list, err := c.HistoryJSON(ctx, f)
	if err == nil {
		err = json.Unmarshal(list, &runs)
	}
	return runs, err
}

// HistoryJSON is History as a JSON list with a run on each line. With no filter, it decodes nothing.
func (c *Client) HistoryJSON(ctx context.Context, f Filter) ([]byte, error) {
	var list bytes.Buffer
	_, err := historyOperation.call(ctx, c, f, &list)
	return list.Bytes(), err
}

// Show returns the run with the given name. docs/commands.md lists the ways to name one.
func (c *Client) Show(ctx context.Context, name string) (Stored, error) {
	return showOperation.call(ctx, c, name, io.Discard)
}

// Requests returns the requests of the ledger that the query chooses, in order of arrival.
func (c *Client) Requests(ctx context.Context, q Query) ([]Statement, error) {
	return requestsOperation.call(ctx, c, q, io.Discard)
}

// Status reports on the daemon and each job.
func (c *Client) Status(ctx context.Context) (Status, error) {
	return statusOperation.call(ctx, c, none{}, io.Discard)
}

// BackupTo writes a consistent copy of the state to w.
func (c *Client) BackupTo(ctx context.Context, w io.Writer) error {
	_, err := backupOperation.call(ctx, c, none{}, w)
	return err
}

// Backup writes a copy of the state to path, and returns its size. A file that is
// already there is replaced only once the copy has been read back and has passed its check.
func (c *Client) Backup(ctx context.Context, path string) (int64, error) {
	return maintenance.SaveBackup(path, c.Config.StateDir, func(w io.Writer) error { return c.BackupTo(ctx, w) })
}

// Restore checks the backup at path, and then puts it in the place of the state, which may be damaged.
func (c *Client) Restore(ctx context.Context, path string) (restored Restored, err error) {
	staged, err := maintenance.StageBackup(path, c.Config.StateDir)
	if staged != "" {
		defer os.Remove(staged)
	}
	if err != nil {
		return restored, err
	}
	err = access.Command{
		Name: restoreOperation.name,
		Remote: func(conn *control.Conn) (err error) {
			restored, err = restoreOperation.callRemote(ctx, c, conn, filepath.Base(staged), io.Discard)
			return err
		},
		Local: func() (err error) {
			// A damaged store cannot be opened, so it is replaced first.
			if err := storage.Replace(c.Config.StateDir, staged); err != nil {
				return err
			}
			restored, err = restoreOperation.callLocal(ctx, c, "", io.Discard)
			return err
		},
	}.Run(ctx, c.Config, c.Log)
	return restored, err
}

// Compact applies the retention, checks the state and shrinks its file.
func (c *Client) Compact(ctx context.Context) (Compacted, error) {
	return compactOperation.call(ctx, c, none{}, io.Discard)
}

// TestHooks gives a test alert to each hook of the jobs named, or of all jobs. A running daemon sends them itself.
func (c *Client) TestHooks(ctx context.Context, jobs []string) ([]HookTest, error) {
	return notifyOperation.call(ctx, c, jobs, io.Discard)
}

// Reload has the running daemon read its config again. With an error, the old config stays in force.
func (c *Client) Reload(ctx context.Context) error {
	conn, err := control.Dial(c.Config.StateDir)
	if errors.Is(err, control.ErrAbsent) {
		return fmt.Errorf("no daemon is running on %s; start one or, if state_dir has changed, restart it",
			c.Config.StateDir)
	} else if err != nil {
		return err
	}
	defer conn.Close()
	_, err = reloadOperation.callRemote(ctx, c, conn, none{}, io.Discard)
	return err
}

// Package access gets a process to the state. One process at a time holds the
// state's lock, and the others send their commands to it over the control socket.
package access

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/statedir"
)

// daemonCommand is what the lock file says when the daemon holds it.
const daemonCommand = "run"

func lock(config *configs.Config, command string) (unlock func(), err error) {
	return statedir.Lock(config.StateDir, statedir.Holder{PID: os.Getpid(), Command: command, Config: config.Path})
}

// LockForDaemon waits for any command that holds the state, and refuses to start beside another daemon.
// It returns neither an unlock nor an error if ctx ends first.
func LockForDaemon(ctx context.Context, config *configs.Config, log *slog.Logger) (unlock func(), err error) {
	const quietTries = 5 // a holder may be just leaving, or not have written its name yet
	for tries := 1; ctx.Err() == nil; tries++ {
		unlock, err := lock(config, daemonCommand)
		busy, isBusy := errors.AsType[*statedir.BusyError](err)
		switch {
		case !isBusy:
			return unlock, err
		case tries < quietTries:
		case busy.Holder.Command == daemonCommand || daemonAnswers(config.StateDir):
			return nil, fmt.Errorf(
				"another daemon is already running: %w; stop it first, or give this one its own state_dir", busy)
		case tries == quietTries:
			log.Info("waiting for a command to finish", "command", busy.Holder.Command, "pid", busy.Holder.PID)
		default:
			_, _ = systemd.SdNotify(false, "EXTEND_TIMEOUT_USEC=30000000") // there may be no systemd
		}
		time.Sleep(100 * time.Millisecond)
	}
	return nil, nil // being stopped while waiting is a clean exit
}

func daemonAnswers(dir string) bool {
	conn, err := control.Dial(dir)
	if err != nil {
		return false
	}
	defer conn.Close()
	return conn.Daemon
}

// Command is a user's command, with its two ways to run.
type Command struct {
	Name string
	// Quick is set for a command that only reads, and briefly. Another command that holds the state answers it.
	Quick bool
	// Remote runs it in the process that holds the state, and Local in this one, with the state locked.
	Remote func(*control.Conn) error
	Local  func() error
}

// Run calls Remote if a process will answer, and otherwise Local. It waits for another command to
// finish, and says so on notices, which may be nil. A holder that never answers is an error.
func (c Command) Run(ctx context.Context, config *configs.Config, notices io.Writer) error {
	const answerTimeout = 15 * time.Second
	began := time.Now()
	lastAnswer, noticed := began, false
	for ; ; time.Sleep(20 * time.Millisecond) {
		conn, err := control.Dial(config.StateDir)
		switch {
		case err == nil && (conn.Daemon || c.Quick):
			defer conn.Close()
			return c.Remote(conn)
		case err == nil:
			conn.Close()
			lastAnswer = time.Now()
		case !errors.Is(err, control.ErrAbsent):
			return err
		}
		err = c.runLocked(config)
		busy, isBusy := errors.AsType[*statedir.BusyError](err)
		switch {
		case !isBusy:
			return err
		case ctx.Err() != nil:
			return fmt.Errorf("gave up waiting: %w", busy)
		case time.Since(lastAnswer) > answerTimeout:
			return fmt.Errorf("%w, which does not answer on its socket; restart it", busy)
		case !noticed && notices != nil && time.Since(began) > time.Second:
			fmt.Fprintf(notices, "waiting: %v\n", busy)
			noticed = true
		}
	}
}

func (c Command) runLocked(config *configs.Config) error {
	defer statedir.ActAsOwner(config.StateDir)()
	unlock, err := lock(config, c.Name)
	if err != nil {
		return err
	}
	defer unlock()
	return c.Local()
}

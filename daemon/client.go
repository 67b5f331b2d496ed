package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/statedir"
)

// Client runs commands on a state: through the process that holds it, or by holding it itself.
// The end of a method's context cuts its search short, and the best plan so far is kept.
type Client struct {
	Config *configs.Config
	// Version is stored with each run.
	Version string
	// Progress, if set, is given reports from searches, perhaps from several at once.
	Progress func(Progress)
	// Log, if set, is told of a wait for another command, and of a fault in nighthaul.
	Log io.Writer
}

// call is the setting in which an operation runs.
type call struct {
	// Context ends when the user has had enough, or the service is stopping.
	context.Context
	// config is the client's, as it is on disk now, whatever the daemon last loaded.
	config *configs.Config
	report func(Progress)
	data   io.Writer
}

// operation is something that a service does for a client. Its arguments and result travel as JSON.
type operation[A, R any] struct {
	name string
	// A brief operation only reads, and quickly, so a command that holds the state answers it as a daemon would.
	brief bool
	do    func(*service, call, A) (R, error)
}

var handlers = map[string]func(*service, call, json.RawMessage) (json.RawMessage, error){}

func lengthy[A, R any](name string, do func(*service, call, A) (R, error)) operation[A, R] {
	handlers[name] = func(s *service, c call, encoded json.RawMessage) (json.RawMessage, error) {
		var arguments A
		if err := json.Unmarshal(encoded, &arguments); err != nil {
			return nil, err
		}
		result, err := do(s, c, arguments)
		if err != nil {
			return nil, err
		}
		return json.Marshal(result)
	}
	return operation[A, R]{name: name, do: do}
}

func brief[A, R any](name string, do func(*service, call, A) (R, error)) operation[A, R] {
	o := lengthy(name, do)
	o.brief = true
	return o
}

// answer serves a call from the socket.
func (s *service) answer(asked *control.Call) (result json.RawMessage, err error) {
	handle := handlers[asked.Operation]
	if handle == nil {
		return nil, fmt.Errorf("the running daemon does not know %q; restart it", asked.Operation)
	}
	config, err := configs.Load(asked.Config)
	if err != nil {
		return nil, fmt.Errorf("the daemon cannot read this command's config: %w", err)
	}
	ctx, cancel := context.WithCancel(asked.Enough)
	defer cancel()
	defer context.AfterFunc(s.life, cancel)()
	defer s.worked.ring()
	report := func(p Progress) {
		if note, err := json.Marshal(p); err == nil {
			asked.Note(note)
		}
	}
	err = s.safely(func() (err error) {
		result, err = handle(s, call{ctx, config, report, asked}, asked.Arguments)
		return err
	})
	return result, err
}

func (o operation[A, R]) run(ctx context.Context, c *Client, arguments A) (R, error) {
	return o.stream(ctx, c, arguments, io.Discard)
}

// stream runs an operation that writes to data.
func (o operation[A, R]) stream(ctx context.Context, c *Client, arguments A, data io.Writer) (result R, err error) {
	err = c.reach(ctx, o.name, o.brief, func(conn *control.Conn) error {
		result, err = o.remotely(ctx, c, conn, arguments, data)
		return err
	}, func() error {
		result, err = o.locally(ctx, c, arguments, data)
		return err
	})
	return result, err
}

func (o operation[A, R]) remotely(ctx context.Context, c *Client, conn *control.Conn, arguments A, data io.Writer) (result R, err error) {
	encoded, err := json.Marshal(arguments)
	if err != nil {
		return result, err
	}
	answer, err := conn.Call(ctx, o.name, c.Config.Path, encoded, func(note json.RawMessage) {
		var p Progress
		if c.Progress != nil && json.Unmarshal(note, &p) == nil {
			c.Progress(p)
		}
	}, data)
	if err == nil {
		err = json.Unmarshal(answer, &result)
	}
	return result, err
}

// locally runs the operation in this process, which holds the state's lock.
func (o operation[A, R]) locally(ctx context.Context, c *Client, arguments A, data io.Writer) (result R, err error) {
	s, err := openService(context.WithoutCancel(ctx), c.Config, c.Version, c.panicLog())
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, s.store.Close()) }()
	if !o.brief {
		// Without the socket, other commands wait instead.
		if socket, err := control.Listen(c.Config.StateDir, false, s.answer); err == nil {
			defer socket.Close()
		}
	}
	return o.do(s, call{ctx, c.Config, c.Progress, data}, arguments)
}

// panicLog keeps quiet about everything that a command reports in its own words.
func (c *Client) panicLog() *slog.Logger {
	if c.Log == nil {
		return slog.New(slog.DiscardHandler)
	}
	return slog.New(slog.NewTextHandler(c.Log, &slog.HandlerOptions{Level: panicLevel}))
}

// reach calls remote with a process that will answer, or else local with the state locked.
// It outwaits another command. A holder that never answers is an error.
func (c *Client) reach(ctx context.Context, command string, brief bool, remote func(*control.Conn) error, local func() error) error {
	const patience = 15 * time.Second
	dir := c.Config.StateDir
	heard, said := time.Now(), false
	for began := heard; ; time.Sleep(20 * time.Millisecond) {
		conn, err := control.Dial(dir)
		switch {
		case err == nil && (conn.Daemon || brief):
			defer conn.Close()
			return remote(conn)
		case err == nil:
			conn.Close()
			heard = time.Now()
		case !errors.Is(err, control.ErrAbsent):
			return err
		}
		err = c.whileHolding(command, local)
		busy, isBusy := errors.AsType[*statedir.BusyError](err)
		switch {
		case !isBusy:
			return err
		case ctx.Err() != nil:
			return fmt.Errorf("gave up waiting: %w", busy)
		case time.Since(heard) > patience:
			return fmt.Errorf("%w, which does not answer on its socket; restart it", busy)
		case !said && c.Log != nil && time.Since(began) > time.Second:
			fmt.Fprintf(c.Log, "waiting: %v\n", busy)
			said = true
		}
	}
}

func (c *Client) whileHolding(command string, work func() error) error {
	defer statedir.ActAsOwner(c.Config.StateDir)()
	unlock, err := statedir.Lock(c.Config.StateDir, statedir.Holder{PID: os.Getpid(), Command: command, Config: c.Config.Path})
	if err != nil {
		return err
	}
	defer unlock()
	return work()
}

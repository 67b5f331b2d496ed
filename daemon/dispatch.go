package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/access"
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
)

// operation is something that the process holding the state does for a Client.
// Between processes, its arguments A and its result R travel as JSON.
type operation[A, R any] struct {
	name string
	// quick is set if it only reads, and briefly. See access.Command.
	quick bool
	do    func(ctx context.Context, p *parts, from caller, arguments A) (R, error)
}

// caller is the Client for which an operation runs.
type caller struct {
	// config is the client's, as it is on disk now, whatever the daemon last loaded.
	config *configs.Config
	// progress may be nil.
	progress func(pipeline.Progress)
	// output takes a result that is too large for JSON.
	output io.Writer
}

// call runs the operation wherever the state is held. What it writes to its caller goes to output.
func (o operation[A, R]) call(ctx context.Context, c *Client, arguments A, output io.Writer) (result R, err error) {
	err = access.Command{
		Name: o.name, Quick: o.quick,
		Remote: func(conn *control.Conn) (err error) {
			result, err = o.callRemote(ctx, c, conn, arguments, output)
			return err
		},
		Local: func() (err error) {
			result, err = o.callLocal(ctx, c, arguments, output)
			return err
		},
	}.Run(ctx, c.Config, c.Log)
	return result, err
}

// callRemote sends the operation to the process at the other end of conn.
func (o operation[A, R]) callRemote(
	ctx context.Context, c *Client, conn *control.Conn, arguments A, output io.Writer,
) (result R, err error) {
	encoded, err := json.Marshal(arguments)
	if err != nil {
		return result, err
	}
	onProgress := func(note json.RawMessage) {
		var p Progress
		if c.Progress != nil && json.Unmarshal(note, &p) == nil {
			c.Progress(p)
		}
	}
	answer, err := conn.Call(ctx, o.name, c.Config.Path, encoded, onProgress, output)
	if err == nil {
		err = json.Unmarshal(answer, &result)
	}
	return result, err
}

// callLocal runs the operation in this process, which holds the state's lock.
func (o operation[A, R]) callLocal(
	ctx context.Context, c *Client, arguments A, output io.Writer,
) (result R, err error) {
	p, err := openParts(context.WithoutCancel(ctx), c.Config, c.Version, logging.PanicsOnly(c.Log))
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, p.store.Close()) }()
	if !o.quick {
		// Without the socket, other commands wait instead.
		if socket, err := control.Listen(c.Config.StateDir, false, p.serve); err == nil {
			defer socket.Close()
		}
	}
	return o.do(ctx, p, caller{c.Config, internalProgress(c.Progress), output}, arguments)
}

// jsonOperation is an operation as the control socket sees it.
type jsonOperation interface {
	operationName() string
	doJSON(ctx context.Context, p *parts, from caller, arguments json.RawMessage) (json.RawMessage, error)
}

func (o operation[A, R]) operationName() string { return o.name }

func (o operation[A, R]) doJSON(
	ctx context.Context, p *parts, from caller, encoded json.RawMessage,
) (json.RawMessage, error) {
	var arguments A
	if err := json.Unmarshal(encoded, &arguments); err != nil {
		return nil, err
	}
	result, err := o.do(ctx, p, from, arguments)
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

// serve answers a call from the control socket.
func (p *parts) serve(call *control.Call) (result json.RawMessage, err error) {
	i := slices.IndexFunc(operations, func(o jsonOperation) bool { return o.operationName() == call.Operation })
	if i < 0 {
		return nil, fmt.Errorf("the running daemon does not know %q; restart it", call.Operation)
	}
	config, err := configs.Load(call.Config)
	if err != nil {
		return nil, fmt.Errorf("the daemon cannot read this command's config: %w", err)
	}
	ctx, cancel := context.WithCancel(call.Context)
	defer cancel()
	defer context.AfterFunc(p.shutdown, cancel)()
	defer p.workDone.Send()
	sendProgress := func(progress pipeline.Progress) {
		if note, err := json.Marshal(progress); err == nil {
			call.Note(note)
		}
	}
	err = logging.Recover(p.log, func() (err error) {
		result, err = operations[i].doJSON(ctx, p, caller{config, sendProgress, call}, call.Arguments)
		return err
	})
	return result, err
}

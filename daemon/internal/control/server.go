package control

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// answerTimeout is how long either end waits for the other to do its part at once.
const answerTimeout = 10 * time.Second

// Call is a request being answered. What is written to it reaches the client as data.
type Call struct {
	// Config is the path of the client's config file.
	Operation, Config string
	Arguments         json.RawMessage
	// Context ends when the client asks for the best answer so far. A client that merely goes away does not end it.
	Context context.Context

	conn  net.Conn
	notes chan json.RawMessage
}

// Note sends a report of progress, or drops it if the client is not keeping up.
func (c *Call) Note(note json.RawMessage) {
	select {
	case c.notes <- note:
	default:
	}
}

func (c *Call) Write(data []byte) (int, error) {
	// A client that stalls must not hold a transaction open for ever.
	if err := c.conn.SetWriteDeadline(time.Now().Add(6 * answerTimeout)); err != nil {
		return 0, err
	}
	// One write, so that no note can come between the frame and its bytes.
	_, err := c.conn.Write(append(fmt.Appendf(nil, `{"data":%d}`+"\n", len(data)), data...))
	return len(data), err
}

// Handler answers a call with a result in JSON.
type Handler func(*Call) (json.RawMessage, error)

// Server answers calls on a socket.
type Server struct {
	listener *net.UnixListener
	path     string
	calls    sync.WaitGroup
}

// Listen starts answering in dir, whose lock the caller holds.
func Listen(dir string, daemon bool, handle Handler) (*Server, error) {
	s := &Server{path: filepath.Join(dir, socketName)}
	_ = os.Remove(s.path) // left by a crash, if it is there at all
	err := withAddress(dir, func(address *net.UnixAddr) (err error) {
		s.listener, err = net.ListenUnix("unix", address)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot make the socket %s: %w", s.path, err)
	}
	s.listener.SetUnlinkOnClose(false) // its address may no longer lead to it
	if err := os.Chmod(s.path, 0o600); err != nil {
		s.Close()
		return nil, err
	}
	s.calls.Go(func() {
		for {
			conn, err := s.listener.Accept()
			switch {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil:
				time.Sleep(100 * time.Millisecond) // out of file descriptors, most likely
			default:
				s.calls.Go(func() { serve(conn, daemon, handle) })
			}
		}
	})
	return s, nil
}

// Close stops accepting calls, and waits for those in progress.
func (s *Server) Close() {
	_ = os.Remove(s.path)
	s.listener.Close()
	s.calls.Wait()
}

func serve(conn net.Conn, daemon bool, handle Handler) {
	var goroutines sync.WaitGroup
	defer goroutines.Wait()
	defer conn.Close()
	in, out := json.NewDecoder(conn), json.NewEncoder(conn)
	var req request
	_ = conn.SetReadDeadline(time.Now().Add(answerTimeout))
	if out.Encode(Greeting{Protocol: protocol, Daemon: daemon}) != nil || in.Decode(&req) != nil {
		return
	}
	_ = conn.SetReadDeadline(time.Time{})

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	goroutines.Go(func() {
		if in.Decode(new(struct{})) == nil {
			stop()
		}
	})
	call := &Call{Operation: req.Operation, Config: req.Config, Arguments: req.Arguments,
		Context: ctx, conn: conn, notes: make(chan json.RawMessage, 16)}
	answer := make(chan frame, 1)
	goroutines.Go(func() {
		result, err := handle(call)
		answer <- frame{Result: result, Failure: NewFailure(err)}
	})
	// Errors in writing mean that the client has gone. The work goes on without it.
	for {
		select {
		case note := <-call.notes:
			_ = out.Encode(frame{Note: note})
		case last := <-answer:
			_ = out.Encode(last)
			return
		}
	}
}

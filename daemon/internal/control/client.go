package control

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"
)

// ErrAbsent is Dial's error when nothing answers, so that the state may be free.
var ErrAbsent = errors.New("nothing answers on the socket")

// Conn is good for one call.
type Conn struct {
	Greeting
	conn net.Conn
	in   *bufio.Reader
}

// Dial connects to the server in dir.
func Dial(dir string) (*Conn, error) {
	c := new(Conn)
	err := withAddress(dir, func(address *net.UnixAddr) (err error) {
		c.conn, err = net.DialUnix("unix", nil, address)
		return err
	})
	if err != nil {
		return nil, ErrAbsent
	}
	c.in = bufio.NewReader(c.conn)
	_ = c.conn.SetReadDeadline(time.Now().Add(answerTimeout))
	err = readLine(c.in, &c.Greeting)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		err = fmt.Errorf("the nighthaul that holds %s has not answered for %v; it may be suspended, "+
			"so resume or restart it", dir, answerTimeout)
	case err != nil:
		err = ErrAbsent // it was just stopping
	case c.Protocol != protocol:
		err = errors.New("the running daemon is of another version of nighthaul; restart it")
	default:
		_ = c.conn.SetReadDeadline(time.Time{})
		return c, nil
	}
	c.Close()
	return nil, err
}

// Close ends the connection.
func (c *Conn) Close() { c.conn.Close() }

// Call runs an operation and returns its result. The end of ctx asks for the
// best answer so far, which Call still waits for.
func (c *Conn) Call(ctx context.Context, operation, config string, arguments json.RawMessage,
	note func(json.RawMessage), data io.Writer,
) (json.RawMessage, error) {
	out := json.NewEncoder(c.conn)
	if err := out.Encode(request{operation, config, arguments}); err != nil {
		return nil, disconnected(err)
	}
	defer context.AfterFunc(ctx, func() { _ = out.Encode(struct{}{}) })()
	for {
		var f frame
		switch err := readLine(c.in, &f); {
		case err != nil:
			return nil, disconnected(err)
		case f.Failure != nil:
			return nil, f.Failure
		case f.Result != nil:
			return f.Result, nil
		case f.Note != nil:
			note(f.Note)
		case f.Data > 0:
			if _, err := io.CopyN(data, c.in, int64(f.Data)); errors.Is(err, io.EOF) {
				return nil, disconnected(err)
			} else if err != nil {
				return nil, err
			}
		}
	}
}

func readLine[V any](in *bufio.Reader, into *V) error {
	line, err := in.ReadBytes('\n')
	if err != nil {
		return err
	}
	return json.Unmarshal(line, into)
}

func disconnected(err error) error {
	return fmt.Errorf("the daemon stopped before it answered (%w); `nighthaul history` shows what became of any run",
		err)
}

package control

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// connect serves from a folder whose path is too long for a socket's address.
func connect(t *testing.T, handle Handler) (*Conn, string) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), strings.Repeat("long", 50))
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	if _, err := Dial(dir); !errors.Is(err, ErrAbsent) {
		t.Fatalf("with no server: %v", err)
	}
	server, err := Listen(dir, true, handle)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	conn, err := Dial(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn, dir
}

func TestCancelledCallStillGetsAnAnswer(t *testing.T) {
	conn, dir := connect(t, func(c *Call) (json.RawMessage, error) {
		fmt.Fprint(c, c.Operation, " ", c.Config)
		c.Note([]byte(`"half"`))
		<-c.Context.Done()
		return c.Arguments, nil
	})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var data bytes.Buffer
	result, err := conn.Call(ctx, "plan", "a.toml", []byte("42"), func(json.RawMessage) { cancel() }, &data)
	if string(result) != "42" || data.String() != "plan a.toml" || err != nil {
		t.Errorf("got %s, %q, %v", result, &data, err)
	}
	if info, err := os.Stat(filepath.Join(dir, socketName)); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the socket is %v, %v", info, err)
	}
}

func TestInputErrorsKeepTheirType(t *testing.T) {
	for _, sent := range []error{
		errors.New("disk full"), fmt.Errorf("bikes: %w", &plan.InputError{Cause: "no stations"}),
	} {
		conn, _ := connect(t, func(*Call) (json.RawMessage, error) { return nil, sent })
		_, got := conn.Call(t.Context(), "plan", "", nil, nil, nil)
		_, was := errors.AsType[*plan.InputError](sent)
		if _, is := errors.AsType[*plan.InputError](got); is != was || got.Error() != sent.Error() {
			t.Errorf("%v arrived as %#v", sent, got)
		}
	}
}

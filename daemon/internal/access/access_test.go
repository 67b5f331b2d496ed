package access

import (
	"context"
	"log/slog"
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

// where runs a command, and says where it ran or why it did not.
func where(ctx context.Context, s *testsite.Site, quick bool) (place string) {
	err := Command{
		Name: "test", Quick: quick,
		Remote: func(*control.Conn) error { place = "remote"; return nil },
		Local:  func() error { place = "local"; return nil },
	}.Run(ctx, s.Config, nil)
	if err != nil {
		return err.Error()
	}
	return place
}

func TestCommandRunsWhereTheStateIs(t *testing.T) {
	s := testsite.New(t, testsite.Bikes(""))
	s.Expect("with no holder", where(s.Context(), s, false), "local")

	unlock, err := lock(s.Config, "plan")
	s.Must(err)
	defer unlock()
	socket, err := control.Listen(s.Config.StateDir, false, nil)
	s.Must(err)
	defer socket.Close()
	s.Expect("quick, beside a command", where(s.Context(), s, true), "remote")
	impatient, cancel := context.WithCancel(s.Context())
	cancel()
	s.ExpectIn("slow, beside a command", where(impatient, s, false), "gave up waiting")
}

func TestSecondDaemonIsRefused(t *testing.T) {
	s, log := testsite.New(t, testsite.Bikes("")), slog.New(slog.DiscardHandler)
	unlock, err := LockForDaemon(s.Context(), s.Config, log)
	s.Must(err)
	defer unlock()
	_, err = LockForDaemon(s.Context(), s.Config, log)
	s.ExpectIn("error", err, "another daemon is already running")
}

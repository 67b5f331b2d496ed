package highs

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// alone gives a test an engine of its own, which is not loaded yet.
func alone(t *testing.T, cacheDir string) {
	t.Helper()
	if !Available() {
		t.Skip("HiGHS is not embedded: run `make` first")
	}
	others, otherDir := shared.engine, shared.cacheDir
	shared.engine = nil
	UseCache(cacheDir)
	t.Cleanup(func() { shared.engine, shared.cacheDir = others, otherDir })
}

func open(t *testing.T) *Solver {
	t.Helper()
	s, err := Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	s.AddColumns(Column{Cost: 1, Lower: 1, Upper: 2})
	if got, err := s.Solve(t.Context(), Limits{}); err != nil || got.Objective != 1 {
		t.Fatalf("Solve = %+v, %v", got, err)
	}
	return s
}

func TestEngineFromFirstUserToLast(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "cache")
	alone(t, dir)
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := Open(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("Open waited for the compiler: %v", err)
	}
	release := Preload()
	open(t).Close()
	if shared.engine == nil {
		t.Error("the engine went while it had a user")
	}
	release()
	release()
	if shared.engine != nil {
		t.Error("the engine outlived its users")
	}

	var cached string
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			cached = path
		}
		return err
	})
	open(t).Close()
	if err := os.Truncate(cached, 1000); err != nil {
		t.Fatal("nothing was cached:", err)
	}

	// A damaged cache costs only time, and a fault only its own Solver.
	other := open(t)
	t.Run("memory", func(t *testing.T) {
		s := open(t)
		s.in.maxMemory = 22 << 20
		s.AddColumns(make([]Column, 400_000)...)
		if _, err := s.Solve(t.Context(), Limits{}); !errors.Is(err, ErrMemory) {
			t.Error(err)
		}
	})
	t.Run("crash", func(t *testing.T) {
		s := open(t)
		s.handle = 1<<31 - 8
		if _, err := s.Solve(t.Context(), Limits{}); !errors.Is(err, ErrFailed) {
			t.Error(err)
		}
	})
	if got, err := other.Solve(t.Context(), Limits{}); err != nil || got.Status != Optimal {
		t.Errorf("Solve = %+v, %v", got, err)
	}
}

func TestClockJumpsThenAborts(t *testing.T) {
	stop := make(chan struct{})
	h := host{created: time.Now(), stop: stop}
	if h.clock() > horizon {
		t.Error("the clock jumped too soon")
	}
	close(stop)
	if h.clock() < horizon {
		t.Error("the clock did not jump")
	}
	h.stopped = h.stopped.Add(-2 * grace)
	defer func() {
		if recover() == nil || !errors.Is(h.fault, errOverran) {
			t.Errorf("fault %v", h.fault)
		}
	}()
	h.clock()
}

// withFiles makes the test's build one that embeds these files, with no engine loaded.
func withFiles(t *testing.T, replacement fs.FS) {
	t.Helper()
	others := shared.engine
	files, shared.engine = replacement, nil
	t.Cleanup(func() { files, shared.engine = embedded, others })
}

func TestBuildWithoutHiGHS(t *testing.T) {
	withFiles(t, fstest.MapFS{})
	Preload()()
	if _, err := Open(t.Context()); Available() || !errors.Is(err, ErrAbsent) {
		t.Errorf("Available = %v, and Open gives %v", Available(), err)
	}
}

// failingFiles can be listed, but panics when a file is read.
type failingFiles struct{ fstest.MapFS }

func (failingFiles) ReadFile(string) ([]byte, error) { panic("out of order") }

func TestAPanicWhileLoadingReachesOpenWithItsStack(t *testing.T) {
	withFiles(t, failingFiles{fstest.MapFS{binaryFile: {}, scriptFile: {}}})
	err := threads.Catch(func() { _, _ = Open(t.Context()) })
	if err == nil || !strings.Contains(err.Error(), "failingFiles.ReadFile") || shared.engine != nil {
		t.Errorf("got %v, and the engine is %v", err, shared.engine)
	}
}

func TestUnknownLoaderIsAnError(t *testing.T) {
	if _, err := readNames("var wasmImports;"); err == nil {
		t.Error("no error")
	}
}

package highs

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"runtime/debug"
	"sync"

	"github.com/tetratelabs/wazero"

	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

//go:embed embedded
var embedded embed.FS

// files holds the solver. Tests replace it, to stand for a build without one.
var files fs.FS = embedded

const (
	binaryFile = "embedded/highs.wasm"
	scriptFile = "embedded/highs.js"
)

// Available reports whether this build embeds HiGHS. It loads nothing.
func Available() bool {
	_, noBinary := fs.Stat(files, binaryFile)
	_, noScript := fs.Stat(files, scriptFile)
	return noBinary == nil && noScript == nil
}

// UseCache keeps the compiled solver in dir, which is made when first needed.
// That cuts the first Open from seconds to a fraction of one. A folder that
// cannot be used is ignored. It holds machine code, so no other user may be able to write to it.
func UseCache(dir string) {
	shared.Lock()
	defer shared.Unlock()
	shared.cacheDir = dir
}

// shared holds the engine for as long as it has users. Its lock guards engine.users too.
var shared struct {
	sync.Mutex
	cacheDir string
	engine   *engine
}

// engine is the compiled module, which all open Solvers share.
type engine struct {
	users int
	// loading sets the fields below it.
	loading *threads.Task
	err     error
	names   names
	cache   wazero.CompilationCache
	runtime wazero.Runtime
	module  wazero.CompiledModule
}

// Preload starts to load HiGHS, and returns at once. It stays loaded until release
// is called, so that an Open after some other work need not wait.
func Preload() (release func()) {
	if !Available() {
		return func() {}
	}
	return sync.OnceFunc(hold().release)
}

// hold returns the engine, ready or not, which the caller must release. Compiling
// cannot be interrupted, so it runs on a goroutine that counts as a user until it ends.
func hold() *engine {
	shared.Lock()
	defer shared.Unlock()
	if shared.engine == nil {
		e, cacheDir := &engine{users: 1}, shared.cacheDir
		e.loading = threads.Start(func() { e.load(cacheDir) })
		shared.engine = e
	}
	shared.engine.users++
	return shared.engine
}

// acquire is hold, and waits until the engine is ready.
func acquire(ctx context.Context) (*engine, error) {
	if !Available() {
		return nil, ErrAbsent
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e := hold()
	defer e.release()
	select {
	case <-e.loading.Done():
		threads.Wait(e.loading)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if e.err != nil {
		return nil, e.err
	}
	return hold(), nil
}

func (e *engine) release() {
	shared.Lock()
	e.users--
	last := e.users == 0
	if last {
		shared.engine = nil
	}
	shared.Unlock()
	if last {
		e.unload()
		debug.FreeOSMemory()
	}
}

func (e *engine) load(cacheDir string) {
	defer e.release()
	if cacheDir != "" {
		// A damaged cache file can make the compiler panic. Any other cause of a panic comes up again below.
		var err error
		if threads.Catch(func() { err = e.compile(cacheDir) }) == nil && err == nil {
			return
		}
		e.unload()
	}
	if err := e.compile(""); err != nil {
		e.err = fmt.Errorf("%w to load: %w", ErrFailed, err)
	}
}

func (e *engine) compile(cacheDir string) error {
	script, err := fs.ReadFile(files, scriptFile)
	if err != nil {
		return err
	}
	e.names, err = readNames(string(script))
	if err != nil {
		return err
	}
	binary, err := fs.ReadFile(files, binaryFile)
	if err != nil {
		return err
	}
	// WithCloseOnContextDone would triple the solver's time. The clock import cancels instead.
	config := wazero.NewRuntimeConfig().WithDebugInfoEnabled(false)
	if cacheDir != "" {
		e.cache, err = wazero.NewCompilationCacheWithDir(cacheDir)
		if err != nil {
			return err
		}
		config = config.WithCompilationCache(e.cache)
	}
	ctx := context.Background()
	e.runtime = wazero.NewRuntimeWithConfig(ctx, config)
	e.module, err = e.runtime.CompileModule(ctx, binary)
	if err != nil {
		return err
	}
	return e.provideImports(ctx)
}

// unload frees the compiled code. Closing fails only if unmapping does, which nothing here could put right.
func (e *engine) unload() {
	ctx := context.Background()
	if e.module != nil {
		_ = e.module.Close(ctx)
	}
	if e.runtime != nil {
		_ = e.runtime.Close(ctx)
	}
	if e.cache != nil {
		_ = e.cache.Close(ctx)
	}
	e.module, e.runtime, e.cache = nil, nil, nil
}

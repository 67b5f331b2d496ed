package highs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tetratelabs/wazero/api"
)

const (
	// memoryLimit is the most that one Solver may use, in bytes.
	memoryLimit = 1 << 30
	pageSize    = 1 << 16

	// horizon is the time limit that HiGHS is given. When a solve's context ends,
	// its clock jumps past the horizon, and it stops in good order with what it has.
	horizon = 1000 * time.Hour
	// grace is how long it may take over that before the instance is abandoned.
	grace = 250 * time.Millisecond
)

var errOverran = errors.New("HiGHS did not stop when asked")

// host is the world as one instance sees it: a clock and memory, but no files and no environment.
type host struct {
	created   time.Time
	maxMemory uint64
	// stop ends the running solve, and stopped is when that was first noticed.
	stop    <-chan struct{}
	stopped time.Time
	// fault is why an import aborted the instance, or will.
	fault error
}

type hostKey struct{}

// provideImports registers every import of the module. Those that a solve
// without files has no use for, as well as throw, abort and exit, end the instance.
func (e *engine) provideImports(ctx context.Context) error {
	imports := e.module.ImportedFunctions()
	if len(imports) == 0 {
		return errors.New("highs.wasm has no imports")
	}
	moduleName, _, _ := imports[0].Import()
	builder := e.runtime.NewHostModuleBuilder(moduleName)
	for _, def := range imports {
		_, short, _ := def.Import()
		serve := service(e.names.imports[short])
		call := func(ctx context.Context, m api.Module, stack []uint64) {
			serve(ctx.Value(hostKey{}).(*host), m.Memory(), stack)
		}
		builder.NewFunctionBuilder().
			WithGoModuleFunction(api.GoModuleFunc(call), def.ParamTypes(), def.ResultTypes()).Export(short)
	}
	_, err := builder.Instantiate(ctx)
	return err
}

// service returns the import with the given C name. It finds its arguments on the stack and leaves its result there.
func service(name string) func(h *host, memory api.Memory, stack []uint64) {
	switch name {
	case "clock_time_get":
		return func(h *host, memory api.Memory, stack []uint64) {
			memory.WriteUint64Le(uint32(stack[2]), uint64(h.clock()))
			stack[0] = 0
		}
	case "emscripten_get_now", "emscripten_date_now":
		return func(h *host, _ api.Memory, stack []uint64) { stack[0] = api.EncodeF64(h.clock().Seconds() * 1000) }
	case "emscripten_resize_heap":
		return (*host).grow
	case "environ_sizes_get":
		return func(_ *host, memory api.Memory, stack []uint64) {
			memory.WriteUint32Le(uint32(stack[0]), 0)
			memory.WriteUint32Le(uint32(stack[1]), 0)
			stack[0] = 0
		}
	case "environ_get":
		return func(_ *host, _ api.Memory, stack []uint64) { stack[0] = 0 }
	}
	return func(h *host, _ api.Memory, _ []uint64) { h.abort(fmt.Errorf("%w: it called %s", ErrFailed, name)) }
}

// clock is read thousands of times a second, which makes it the place to cancel from.
func (h *host) clock() time.Duration {
	now := time.Since(h.created)
	select {
	case <-h.stop:
		if h.stopped.IsZero() {
			h.stopped = time.Now()
		} else if time.Since(h.stopped) > grace {
			h.abort(errOverran)
		}
		return now + 2*horizon
	default:
		return now
	}
}

func (h *host) grow(memory api.Memory, stack []uint64) {
	have, want := uint64(memory.Size()), uint64(uint32(stack[0]))
	if want > h.maxMemory {
		h.abort(ErrMemory)
	}
	want = min(max(want, have+have/4), h.maxMemory)
	if _, ok := memory.Grow(uint32((want - have + pageSize - 1) / pageSize)); !ok {
		h.abort(ErrMemory)
	}
	stack[0] = 1
}

// abort unwinds the call into the instance, which wazero turns into that call's error.
func (h *host) abort(cause error) {
	h.fault = cause
	panic(cause)
}

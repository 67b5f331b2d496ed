package highs

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
)

// instance is one running copy of the module, and the calling convention of its
// C API. After the first error every call does nothing and returns zero.
type instance struct {
	host
	engine    *engine
	module    api.Module
	ctx       context.Context // carries host to the imports; never ends
	functions map[string]api.Function
	// borrowed lists the blocks that freeBorrowed will free.
	borrowed []uint64
	err      error
}

func newInstance(e *engine) *instance {
	in := &instance{
		host: host{created: time.Now(), maxMemory: memoryLimit}, engine: e, functions: map[string]api.Function{},
	}
	in.ctx = context.WithValue(context.Background(), hostKey{}, &in.host)
	var err error
	in.module, err = e.runtime.InstantiateModule(in.ctx, e.module, wazero.NewModuleConfig().WithName(""))
	if err != nil {
		in.fail("%v", err)
	}
	in.call(constructors)
	return in
}

func (in *instance) fail(format string, args ...any) {
	if in.err == nil {
		in.err = fmt.Errorf("%w: %s", ErrFailed, fmt.Sprintf(format, args...))
	}
}

func (in *instance) call(name string, args ...uint64) uint64 {
	if in.err != nil {
		return 0
	}
	function := in.functions[name]
	if function == nil {
		function = in.module.ExportedFunction(in.engine.names.exports[name])
		if function == nil {
			in.fail("it has no function %s", name)
			return 0
		}
		in.functions[name] = function
	}
	results, err := function.Call(in.ctx, args...)
	switch {
	case in.fault != nil:
		in.err = in.fault
	case err != nil:
		cause, _, _ := strings.Cut(err.Error(), "\n") // the rest is a stack of minified names
		in.fail("%s: %s", name, cause)
	case len(results) > 0:
		return results[0]
	}
	return 0
}

// borrow returns the address of size bytes that last until freeBorrowed, and
// a view of them that lasts until the next call.
func (in *instance) borrow(size int) (uint64, []byte) {
	address := uint64(uint32(in.call("malloc", uint64(size+1))))
	if in.err == nil && address == 0 {
		in.err = ErrMemory
	}
	in.borrowed = append(in.borrowed, address)
	return address, in.view(address, size)
}

func (in *instance) freeBorrowed() {
	for _, address := range in.borrowed {
		in.call("free", address)
	}
	in.borrowed = in.borrowed[:0]
}

func (in *instance) view(address uint64, size int) []byte {
	if in.err == nil {
		if view, ok := in.module.Memory().Read(uint32(address), uint32(size)); ok {
			return view
		}
		in.fail("it gave an address outside its memory")
	}
	return make([]byte, size)
}

func (in *instance) putFloats(values []float64) uint64 {
	address, view := in.borrow(8 * len(values))
	for i, v := range values {
		binary.LittleEndian.PutUint64(view[8*i:], math.Float64bits(v))
	}
	return address
}

func (in *instance) putInts(values []int) uint64 {
	address, view := in.borrow(4 * len(values))
	for i, v := range values {
		binary.LittleEndian.PutUint32(view[4*i:], uint32(v))
	}
	return address
}

func (in *instance) putString(text string) uint64 {
	address, view := in.borrow(len(text) + 1)
	view[copy(view, text)] = 0
	return address
}

func (in *instance) floats(address uint64, count int) []float64 {
	view, values := in.view(address, 8*count), make([]float64, count)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(view[8*i:]))
	}
	return values
}

func (in *instance) integer(address uint64) int {
	return int(int32(binary.LittleEndian.Uint32(in.view(address, 4))))
}

// Package work runs functions so that a panic in any goroutine becomes an error that keeps its stack.
package work

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

type panicError struct{ cause, stack string }

func (e *panicError) Error() string {
	return "a fault in nighthaul, whose log has the details: " + e.cause
}

// Stack returns the stack of the goroutine that panicked.
func (e *panicError) Stack() string { return e.stack }

// Recover calls f. A panic is returned as an error that has the method Stack() string.
func Recover(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &panicError{fmt.Sprint(cause), string(debug.Stack())}
		}
	}()
	return f()
}

// Each calls f for every i below n, on goroutines numbered below workers. It stops early when ctx ends.
func Each(ctx context.Context, workers, n int, f func(worker, i int)) error {
	batch := min(max(n/(16*workers), 1), 64)
	var next atomic.Int64
	var group sync.WaitGroup
	errs := make([]error, workers+1)
	for worker := range min(workers, n) {
		group.Go(func() {
			errs[worker] = Recover(func() error {
				for ctx.Err() == nil {
					end := int(next.Add(int64(batch)))
					for i := end - batch; i < min(end, n); i++ {
						f(worker, i)
					}
					if end >= n {
						break
					}
				}
				return nil
			})
		})
	}
	group.Wait()
	errs[workers] = ctx.Err()
	return cmp.Or(errs...)
}

// Package threads runs a search's threads.
package threads

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// SideBySide calls work for each index below n, concurrently, and waits for all.
// A panic in one is raised again on the caller's goroutine, where it can be recovered.
func SideBySide(n int, work func(index int)) {
	if n == 1 {
		work(0)
		return
	}
	var group sync.WaitGroup
	panics := make([]error, n)
	for i := range n {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panics[i] = fmt.Errorf("%v\n%s", cause, debug.Stack())
				}
			}()
			work(i)
		})
	}
	group.Wait()
	if err := errors.Join(panics...); err != nil {
		panic(err)
	}
}

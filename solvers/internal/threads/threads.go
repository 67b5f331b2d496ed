// Package threads starts every goroutine of the solvers, so that no panic is lost.
//
// A panic on a goroutine of its own would end the process, and no caller could recover it. Here it is caught with its
// stack, and raised again in the goroutine that waits. The value raised is an error whose text holds that stack.
package threads

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// Catch calls work. If that panics, Catch returns the cause and the stack as an error.
func Catch(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v\n%s", cause, debug.Stack())
		}
	}()
	work()
	return nil
}

// Task is work that runs on a goroutine of its own.
type Task struct {
	done     chan struct{}
	panicked error
}

// Start begins the work, and returns at once.
func Start(work func()) *Task {
	t := &Task{done: make(chan struct{})}
	go func() {
		defer close(t.done)
		t.panicked = Catch(work)
	}()
	return t
}

// Done is closed when the work has ended.
func (t *Task) Done() <-chan struct{} { return t.done }

// Wait waits for all the tasks to end, and then panics if any of them did.
func Wait(tasks ...*Task) {
	var panics error
	for _, t := range tasks {
		<-t.done
		panics = errors.Join(panics, t.panicked)
	}
	if panics != nil {
		panic(panics)
	}
}

// SideBySide calls work for each index below n, concurrently, and waits for all.
func SideBySide(n int, work func(index int)) {
	if n == 1 {
		work(0)
		return
	}
	tasks := make([]*Task, n)
	for i := range tasks {
		tasks[i] = Start(func() { work(i) })
	}
	Wait(tasks...)
}

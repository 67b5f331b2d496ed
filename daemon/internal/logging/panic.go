package logging

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"runtime/debug"
)

const panicLevel = slog.LevelError + 4

// Recover runs work. If that panics, it logs the cause and the stack and returns
// an error, so that a bug fails one piece of work and not the process.
func Recover(log *slog.Logger, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			Panic(log, fmt.Sprint(cause), string(debug.Stack()))
			err = fmt.Errorf("a fault in nighthaul, whose log has the details: %v", cause)
		}
	}()
	return work()
}

// Panic logs a panic that has been recovered from.
func Panic(log *slog.Logger, cause, stack string) {
	log.Log(context.Background(), panicLevel, "panic", "cause", cause, "stack", stack)
}

// PanicsOnly is the log of a command, which prints everything but panics in its own words. w may be nil.
func PanicsOnly(w io.Writer) *slog.Logger {
	if w == nil {
		return slog.New(slog.DiscardHandler)
	}
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: panicLevel}))
}

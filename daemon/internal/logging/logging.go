// Package logging makes the daemon's log handlers, and logs panics with their stacks.
package logging

import (
	"context"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/lmittmann/tint"
	"golang.org/x/term"
)

// NewHandler writes JSON if format is "json", and otherwise text, which is coloured on a terminal.
// Callers put users' text only into attributes, which both forms quote.
func NewHandler(w io.Writer, format, levelName string) slog.Handler {
	var level slog.Level
	_ = level.UnmarshalText([]byte(levelName)) // an empty one leaves info
	if format == "json" {
		return slog.NewJSONHandler(w, &slog.HandlerOptions{Level: level})
	}
	file, isFile := w.(*os.File)
	colour := isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("NO_COLOR") == ""
	return tint.NewTextHandler(w, &tint.Options{
		Level: level, TimeFormat: time.DateTime, NoColor: !colour, ReplaceAttr: quoteEscapes,
	})
}

// quoteEscapes quotes ESC, the one control character that tint lets through to a terminal.
func quoteEscapes(_ []string, attr slog.Attr) slog.Attr {
	if text := attr.Value.String(); strings.Contains(text, "\x1b") {
		attr.Value = slog.StringValue(strings.ReplaceAll(text, "\x1b", `\x1b`))
	}
	return attr
}

// Reloadable is a handler whose format and level can be replaced while loggers use it.
// A logger made by With or WithGroup keeps the handler of that moment.
type Reloadable struct{ current atomic.Pointer[slog.Handler] }

// Set replaces the handler. It must be called before the first use.
func (r *Reloadable) Set(h slog.Handler) { r.current.Store(&h) }

func (r *Reloadable) get() slog.Handler { return *r.current.Load() }

// Enabled implements slog.Handler.
func (r *Reloadable) Enabled(ctx context.Context, l slog.Level) bool { return r.get().Enabled(ctx, l) }

// Handle implements slog.Handler.
func (r *Reloadable) Handle(ctx context.Context, e slog.Record) error { return r.get().Handle(ctx, e) }

// WithAttrs implements slog.Handler.
func (r *Reloadable) WithAttrs(attrs []slog.Attr) slog.Handler { return r.get().WithAttrs(attrs) }

// WithGroup implements slog.Handler.
func (r *Reloadable) WithGroup(name string) slog.Handler { return r.get().WithGroup(name) }

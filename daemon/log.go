package daemon

import (
	"cmp"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/lmittmann/tint"
	"golang.org/x/term"

	"github.com/nighthaul/nighthaul/configs"
)

// logger writes JSON, or text that is coloured on a terminal. Users' text goes
// only into attributes, which both forms quote.
func (o Options) logger(config *configs.Config) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(cmp.Or(o.LogLevel, config.LogLevel))) // an empty one leaves info
	if cmp.Or(o.LogFormat, config.LogFormat) == "json" {
		return slog.New(slog.NewJSONHandler(o.Log, &slog.HandlerOptions{Level: level}))
	}
	file, isFile := o.Log.(*os.File)
	colour := isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("NO_COLOR") == ""
	return slog.New(tint.NewTextHandler(o.Log, &tint.Options{Level: level, TimeFormat: time.DateTime, NoColor: !colour, ReplaceAttr: withoutEscapes}))
}

// withoutEscapes disarms the one character that tint lets through to a terminal.
func withoutEscapes(_ []string, attr slog.Attr) slog.Attr {
	if text := attr.Value.String(); strings.Contains(text, "\x1b") {
		attr.Value = slog.StringValue(strings.ReplaceAll(text, "\x1b", `\x1b`))
	}
	return attr
}

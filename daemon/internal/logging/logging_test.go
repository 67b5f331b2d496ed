package logging

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"
)

func TestReloadChangesTheFormatAndLevel(t *testing.T) {
	var out bytes.Buffer
	handler := new(Reloadable)
	log := slog.New(handler)
	handler.Set(NewHandler(&out, "text", ""))
	log.Info("first", "file", "\x1b[2J")
	handler.Set(NewHandler(&out, "json", "warn"))
	log.Info("hidden")
	log.Warn("second")
	text := out.String()
	if !strings.Contains(text, "INF first") || !strings.Contains(text, `"msg":"second"`) ||
		strings.Contains(text, "hidden") || strings.Contains(text, "\x1b") {
		t.Errorf("the log is %q", text)
	}
}

func TestCommandLogsOnlyPanics(t *testing.T) {
	var out bytes.Buffer
	log := PanicsOnly(&out)
	log.Error("hidden")
	err := Recover(log, func() error { panic("bug") })
	text := out.String()
	if err == nil || strings.Contains(text, "hidden") || !strings.Contains(text, "logging_test.go") {
		t.Errorf("the error is %v, and the log %q", err, text)
	}
}

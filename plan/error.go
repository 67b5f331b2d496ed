package plan

import (
	"fmt"
	"strings"
)

// InputError is a user's mistake: in a file, the config or the command line.
// Trying again cannot help until it is corrected, and commands exit with 2.
type InputError struct {
	File string
	// Line counts from 1; zero means the whole file. Column is a header or a position.
	Line   int
	Column string
	Cause  string
	Remedy string
}

func (e *InputError) Error() string {
	var where []string
	if e.File != "" {
		where = append(where, e.File)
	}
	if e.Line > 0 {
		where = append(where, fmt.Sprintf("line %d", e.Line))
	}
	if e.Column != "" {
		where = append(where, "column "+e.Column)
	}
	text := e.Cause
	if len(where) > 0 {
		text = strings.Join(where, ", ") + ": " + text
	}
	if e.Remedy != "" {
		text += "; " + e.Remedy
	}
	return text
}

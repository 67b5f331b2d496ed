package record

import (
	"fmt"
	"strings"
)

// Warning is a fault in an input that cost a row or a value, not the file.
type Warning struct {
	Source string `json:"source,omitempty"`
	// Row is the line of a text file, the row of a sheet or the position in a list. Zero means none.
	Row  int    `json:"row,omitempty"`
	Text string `json:"text"`
	// Remote marks the warning about a Station that is Remote. A plan knows the depots, and words its own.
	Remote bool `json:"remote,omitempty"`
}

func (w Warning) String() string {
	var where []string
	if w.Source != "" {
		where = append(where, w.Source)
	}
	if w.Row > 0 {
		where = append(where, fmt.Sprintf("row %d", w.Row))
	}
	if len(where) == 0 {
		return w.Text
	}
	return strings.Join(where, ", ") + ": " + w.Text
}

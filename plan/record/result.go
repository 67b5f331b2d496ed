package record

import "github.com/nighthaul/nighthaul/plan"

// Result is one row of a results file: what really happened to some of a published plan.
//
// A row without a Vehicle gives the total delivered of a request, or of one of its items.
// A row with one comes from a table of stops, and is about one line of one stop.
type Result struct {
	Row int `json:"row,omitempty"`
	// Date is the plan's, as 2006-01-02. A table of stops may give Start instead: the stop's planned time.
	Date    string  `json:"date,omitempty"`
	Start   *Moment `json:"start,omitempty"`
	Request string  `json:"request,omitempty"`
	Item    string  `json:"item,omitempty"`
	// Count is what was delivered or loaded. Nil means as much as was planned.
	Count  *plan.Load `json:"count,omitempty"`
	Reason string     `json:"reason,omitempty"`

	Vehicle string `json:"vehicle,omitempty"`
	Seq     int    `json:"seq,omitempty"`
	Site    string `json:"site,omitempty"`
	From    string `json:"from,omitempty"`
	Pickup  bool   `json:"pickup,omitempty"`
}

// Status says why a request, or a line of one, is not to be planned.
type Status string

// The statuses.
const (
	StatusCancelled Status = "cancelled"
	StatusHold      Status = "hold"
	StatusDone      Status = "done"
	// StatusUnlisted is for a request that is missing from an open list.
	StatusUnlisted Status = "unlisted"
)

// Withdrawal takes the lines that it matches out of a request. An empty From or Item matches any.
type Withdrawal struct {
	From   string `json:"from,omitempty"`
	Item   string `json:"item,omitempty"`
	Status Status `json:"status"`
}

// Matches reports whether the withdrawal is for the line.
func (w Withdrawal) Matches(line Line) bool {
	return (w.From == "" || w.From == line.From) && (w.Item == "" || w.Item == line.Item)
}

package backlog

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Statement is where one request stands.
type Statement struct {
	Job     string `json:"job"`
	Request string `json:"request"`
	To      string `json:"to"`
	// State is open, planned, delivered, expired, or the record.Status that closed it.
	State   string          `json:"state"`
	Lines   []Balance       `json:"lines"`
	History []storage.Event `json:"history,omitempty"`
}

// Balance accounts for one line. Unless more was sent than is now ordered, Ordered is the sum of the others.
type Balance struct {
	From    string    `json:"from"`
	Item    string    `json:"item"`
	Ordered plan.Load `json:"ordered"`
	// Planned is on a plan whose shifts are not over. After that it is Delivered, unless results say otherwise.
	Planned   plan.Load `json:"planned"`
	Delivered plan.Load `json:"delivered"`
	Open      plan.Load `json:"open"`
	// Closed will not be carried: it was cancelled, is on hold, has expired or has left the open list.
	Closed plan.Load `json:"closed"`
}

// StatementOf returns an entry's statement, without its Job. ended is the last date whose shifts are over.
func StatementOf(e storage.Entry, ended string) Statement {
	s := Statement{Request: e.Request.ID, To: e.Request.To, Lines: []Balance{}, History: e.History}
	left := subtract(e.Request.Lines, unbooked(e))
	for i, line := range e.Request.Lines {
		b := s.balance(line.From, line.Item, false)
		b.Ordered += line.Quantity
		switch {
		case e.Request.Status == record.StatusDone:
			b.Delivered += left[i].Quantity
		case e.Request.Cancelled || e.Expired != "":
			b.Closed += left[i].Quantity
		default:
			b.Open += left[i].Quantity
		}
	}
	for _, share := range e.Shown {
		b := s.balance(share.From, share.Item, true)
		b.Ordered, b.Delivered = b.Ordered+share.Quantity, b.Delivered+share.Quantity
	}
	for _, share := range unbooked(e) {
		b := s.balance(share.From, share.Item, true)
		if share.Reported || share.Date <= ended {
			b.Delivered += share.Delivered()
		} else {
			b.Planned += share.Delivered()
		}
	}
	s.State = s.stateOf(e)
	return s
}

// balance returns the line for some goods, and adds it if there is none.
func (s *Statement) balance(from, item string, anySource bool) *Balance {
	i := slices.IndexFunc(s.Lines, func(b Balance) bool { return b.From == from && b.Item == item })
	if i < 0 && anySource {
		i = slices.IndexFunc(s.Lines, func(b Balance) bool { return b.Item == item })
	}
	if i < 0 {
		i, s.Lines = len(s.Lines), append(s.Lines, Balance{From: from, Item: item})
	}
	return &s.Lines[i]
}

func (s *Statement) stateOf(e storage.Entry) string {
	var sum Balance
	for _, b := range s.Lines {
		sum.Open, sum.Planned = sum.Open+b.Open, sum.Planned+b.Planned
		sum.Closed, sum.Delivered = sum.Closed+b.Closed, sum.Delivered+b.Delivered
	}
	switch {
	case sum.Open > 0:
		return "open"
	case sum.Planned > 0:
		return "planned"
	case sum.Closed == 0 && sum.Delivered > 0:
		return "delivered"
	case e.Expired != "":
		return "expired"
	}
	return string(cmp.Or(e.Request.Status, record.StatusCancelled))
}

package daemon

import (
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/plan"
)

// site is an installation, used through a Client.
type site struct{ *testsite.Site }

func newSite(t testing.TB, blocks ...string) site { return site{testsite.New(t, blocks...)} }

func (s site) client() *Client { return &Client{Config: s.Config, Version: "test"} }

// plan plans the first job for a date, as the command does.
func (s site) plan(date string) plan.Plan {
	s.Helper()
	outcomes, err := s.client().Plan(s.Context(), nil, Overrides{Date: date})
	s.Must(err)
	return *outcomes[0].Plan
}

func (s site) history(names ...string) string {
	s.Helper()
	runs, err := s.client().History(s.Context(), Filter{Jobs: names})
	s.Must(err)
	return testsite.Statuses(runs)
}

//go:build linux

package e2e

import (
	"fmt"
	"testing"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
)

// Each night one unit of the order is short, and the news of that is being taken in or planned on at the kill.
func TestKilledWithListsAndResults(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"changes", "open-list"} {
		t.Run(mode, func(t *testing.T) {
			s := newSite(t, stores(never+quick+"transfer.requests = '"+mode+"'"))
			s.write("inbox/stores/sites.csv", sitesCSV)
			for i, step := range crashSteps {
				orders := fmt.Sprintf("%sR%d,W,A,5\n", requestHead, i)
				switch {
				case i == 0:
				case mode == "open-list":
					orders += fmt.Sprintf("R%d,W,A,1\n", i-1)
				default:
					s.write(fmt.Sprintf("inbox/stores/results-%d.csv", i),
						fmt.Sprintf("date,request,delivered\n%s,R%d,4\n", night(i-1), i-1))
				}
				s.write(fmt.Sprintf("inbox/stores/orders-%d.csv", i), orders)
				evening := []string{"plan", "--date", night(i), "--now", night(i) + "T21:00:00" + s.offset()}
				s.env = []string{"NIGHTHAUL_CRASH_AT=" + step}
				s.run(-1, evening...)
				s.env = nil
				s.run(0, evening...)
				moved := s.published("outbox/stores/" + night(i)).Summary.Moved
				if want := plan.Load(5 + min(i, 1)); moved != want {
					t.Errorf("after a kill at %s, the plan carries %d, not %d", step, moved, want)
				}
			}
			s.run(0, "compact") // verifies the store
			for _, request := range report[[]daemon.Statement](s, 0, "requests") {
				if b := request.Lines[0]; b.Ordered != 5 || b.Planned+b.Delivered != 5 {
					t.Errorf("the ledger has %+v for %s", b, request.Request)
				}
			}
		})
	}
}

// offset is that of the site's zone, as RFC 3339 writes it.
func (s *site) offset() string {
	var west int
	_, err := fmt.Sscanf(s.read("nighthaul.toml"), `timezone = "Etc/GMT%d`, &west)
	s.must(err)
	return fmt.Sprintf("%+03d:00", -west)
}

//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestReloadReportsItsOutcome(t *testing.T) {
	s := newSite(t, bikes(never+quick))
	s.contains(s.start("reload").exits(1), "no daemon is running")
	d := s.daemon()
	s.configure(bikes("shedule = 1"))
	s.contains(s.start("reload").exits(2), "shedule")

	taken := httptest.NewServer(http.NotFoundHandler())
	defer taken.Close()
	s.configure(fmt.Sprintf("listen = %q\n", strings.TrimPrefix(taken.URL, "http://")), bikes(never+quick))
	s.contains(s.start("reload").exits(1), "the old config stays in force")

	s.configure(stores(never + quick))
	s.contains(s.run(0, "reload"), "Reloaded")
	d.logs("config reloaded")
	d.stop()
}

func TestNotifyTriesEachHook(t *testing.T) {
	refusing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "unknown webhook", http.StatusNotFound)
	}))
	t.Cleanup(refusing.Close)
	hooks := fmt.Sprintf("on_failure = %q\non_success = ['sh', '-c', 'echo $NIGHTHAUL_TRIGGER > told']\n", refusing.URL)
	withAndWithoutDaemon(t, bikes(never+hooks), func(s *site) {
		s.contains(s.run(1, "notify", "--test"), `404 Not Found: "unknown webhook"`,
			"on_success sent to the command sh")
		s.contains(s.read("told"), "test")
		s.contains(s.run(0, "status"), "unknown webhook")
	})
}

func TestAListOfDeliveriesNeedsNoSites(t *testing.T) {
	s := newSite(t, stores(never+quick))
	s.write("inbox/stores/list.csv", "order,lat,lon,quantity\nD1,59.92,10.76,3\nD2,59.93,10.75,5\n")
	s.contains(s.run(0, "plan", "--date", "2031-01-06", "--json"), `"served": 2`, `"moved": 8`)
	s.contains(s.run(0, "plan", "--date", "2031-01-07", "--json"), `"moved": 0`)
	s.write("list.csv", "id,lat,lng,demand\n1,59.92,10.76,3\n")
	s.contains(s.run(0, "plan", "--files", "list.csv", "--depot", "59.9,10.7", "--iterations", "50", "--out", "out",
		"--json"), `"moved": 3`)
}

func TestLimitsStayForEachStockFile(t *testing.T) {
	s := newSite(t, stores(never+quick))
	s.write("inbox/stores/sites.csv", "id,lat,lon\nW,59.91,10.74\nA,59.92,10.76\n")
	s.write("inbox/stores/limits.csv", "site,item,min\nA,Tea,9\n")
	s.write("inbox/stores/stock.csv", "site,item,on_hand\nW,Tea,50\nA,Tea,2\n")
	s.contains(s.run(0, "plan", "--date", "2031-01-06", "--json"), `"moved": 7`)
}

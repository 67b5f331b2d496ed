package daemon

import (
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

func TestValidateWarnsOfAMethodThatCannotRunTheJob(t *testing.T) {
	refusals := func(s site) (found []string) {
		jobs, err := s.client().Validate(s.Context(), nil)
		s.Must(err)
		for _, warning := range jobs[0].Warnings {
			if strings.HasPrefix(warning, "method ") {
				found = append(found, warning)
			}
		}
		return found
	}
	bikes := newSite(t, testsite.Bikes("method = 'gvns'"))
	bikes.ExpectIn("before any input", refusals(bikes), "method gvns cannot plan with")
	bikes.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
	bikes.ExpectIn("with stations", refusals(bikes), "so auto would plan this job; use method auto")

	shops := newSite(t, retailerTOML("method = 'exact'", "break = { length = '45m', after = '4h' }"))
	shops.Write("inbox/shops/sites.csv", shopsCSV)
	shops.Write("inbox/shops/orders.csv", twoOrders)
	shops.ExpectIn("with breaks", refusals(shops), "method exact cannot plan with drivers' breaks")
	shops.Configure(retailerTOML("method = 'exact'", ""))
	shops.Expect("without", refusals(shops), "[]")
}

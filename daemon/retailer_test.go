package daemon

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
)

// The warehouse W is 20 to 40 minutes from each shop.
const (
	shopsCSV = "id,name,lat,lon\nW,Warehouse,59.90,10.70\nA,Shop A,59.95,10.76\n" +
		"B,Shop B,60.00,10.70\nC,Shop C,59.85,10.60\n"
	orderHead = "request,from,to,item,quantity\n"
	twoOrders = orderHead + "R1,W,A,Tea,5\nR2,W,B,Tea,6\n"
	urgentCSV = "request,from,to,item,quantity,priority\nU,W,C,Ice,1,9\n"
	totalHead = "date,request,item,delivered\n"
	openList  = "transfer.requests = 'open-list'\n"
)

// retailer is a site with two trucks, whose clock the test sets.
type retailer struct {
	site
	drops int
}

// newRetailer takes further settings for the job, and for the block of trucks.
func newRetailer(t *testing.T, job, trucks string) *retailer {
	t.Parallel()
	r := &retailer{site: newSite(t, retailerTOML(job, trucks))}
	r.drop(shopsCSV)
	return r
}

func retailerTOML(job, trucks string) string {
	if !strings.Contains(trucks, "shift") {
		trucks += "\nshift = '22:00-06:00'"
	}
	return "[[job]]\nname = 'shops'\nkind = 'transfer'\niterations = 200\nthreads = 1\nsettle = '1ms'\n" + job +
		"\n[[job.vehicle]]\nname = 'truck'\ncount = 2\ncapacity = 18\ndepot = 'W'\nfixed_cost = 50\n" + trucks
}

func (r *retailer) drop(texts ...string) {
	for _, text := range texts {
		r.drops++
		r.Write(fmt.Sprintf("inbox/%s/file-%c.csv", r.Job().Name, 'a'+r.drops), text)
	}
}

// at reads a day of January 2031 and a time, as in "06 21:00". The 6th is a Monday.
func (r *retailer) at(when string) time.Time {
	moment, err := time.ParseInLocation("2006-01-02 15:04", "2031-01-"+when, r.Config.Zone)
	r.Must(err)
	return moment
}

func (r *retailer) planWith(when string, o Overrides) plan.Plan {
	r.Helper()
	o.Now = r.at(when)
	outcomes, err := r.client().Plan(r.Context(), nil, o)
	r.Must(err)
	return *outcomes[0].Plan
}

func (r *retailer) planAt(when string) plan.Plan { r.Helper(); return r.planWith(when, Overrides{}) }
func (r *retailer) late(when string) plan.Plan {
	r.Helper()
	return r.planWith(when, Overrides{Late: true})
}

func (r *retailer) delivers(when, want string) plan.Plan {
	r.Helper()
	p := r.planAt(when)
	r.Expect("delivered by the plan of "+when, testsite.Delivered(p), want)
	return p
}

// check checks a table of stops as an edit of the job's last plan.
func (r *retailer) check(when, table string, edit Edit) Checked {
	r.Helper()
	rows, err := ingest.ReadStops("edit.csv", strings.NewReader(table))
	r.Must(err)
	edit.Run, edit.Source, edit.Rows, edit.Now = r.Job().Name, "edit.csv", rows, r.at(when)
	checked, err := r.client().Check(r.Context(), edit)
	r.Must(err)
	return checked
}

func (r *retailer) stopsCSV() string { return r.Read("outbox/" + r.Job().Name + "/latest/stops.csv") }

func (r *retailer) healthy() bool {
	r.Helper()
	status, err := r.client().Status(r.Context())
	r.Must(err)
	return status.Healthy
}

func (r *retailer) statement(id string) Statement {
	r.Helper()
	found, err := r.client().Requests(r.Context(), Query{ID: id})
	r.Must(err)
	return found[0]
}

// trend returns the earlier nights on the last plan's review page.
func (r *retailer) trend() []manifest.Night {
	r.Helper()
	stored, err := r.client().Show(r.Context(), r.Job().Name)
	r.Must(err)
	return stored.Manifest.Trend
}

// visits lists a vehicle's visits, as in "W+11 A-5 B-6".
func visits(p plan.Plan, vehicle string) string {
	var list []string
	for _, stop := range routeOf(p, vehicle).Stops {
		if stop.Kind == plan.VisitStop {
			list = append(list, fmt.Sprintf("%s%+d", stop.Site, stop.Pickup-stop.Dropoff))
		}
	}
	return strings.Join(list, " ")
}

func routeOf(p plan.Plan, vehicle string) plan.Route {
	for _, route := range p.Routes {
		if route.Vehicle == vehicle {
			return route
		}
	}
	return plan.Route{}
}

// deliveryOf returns the last stop that delivers some of a request.
func deliveryOf(p plan.Plan, request string) (last plan.Stop) {
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				if item.Request == request && item.Dropoff > 0 && stop.Start.After(last.Start) {
					last = stop
				}
			}
		}
	}
	return last
}

// begunBy lists the stops that start before a moment.
func begunBy(p plan.Plan, moment time.Time) string {
	var list []string
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			if stop.Start.Before(moment) {
				list = append(list, fmt.Sprint(route.Vehicle, stop.Site, stop.Start.Unix(), stop.Pickup, stop.Dropoff))
			}
		}
	}
	return strings.Join(list, "\n")
}

package daemon

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// vansTOML is a rebalance job with a block of vans for each "name lat lon".
func vansTOML(blocks ...string) string {
	text := "[[job]]\nname = 'bikes'\nkind = 'rebalance'\niterations = 20000\nthreads = 1\nsettle = '1ms'\n" +
		"max_age = '20y'\n"
	for _, block := range blocks {
		f := strings.Fields(block)
		text += fmt.Sprintf("[[job.vehicle]]\nname = %q\ndepot = { lat = %s, lon = %s }\n", f[0], f[1], f[2])
	}
	return text
}

// work lists each visit as "van site change".
func work(p plan.Plan) (visits []string) {
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			if stop.Kind == plan.VisitStop {
				visits = append(visits, fmt.Sprintf("%s %s %+d", route.Vehicle, stop.Site, stop.Dropoff-stop.Pickup))
			}
		}
	}
	return visits
}

func TestVansKeepToTheirZones(t *testing.T) {
	t.Parallel()
	s := newSite(t, vansTOML("east 59.915 10.76", "west 59.915 10.76"))
	// Each full station's nearest empty one is in the other zone.
	s.Write("inbox/bikes/stations.csv", "id,lat,lon,bikes,capacity\n"+
		"e1,59.91,10.77,20,20\nw2,59.911,10.77,0,20\nw1,59.93,10.74,20,20\ne2,59.931,10.74,0,20\nx,59.92,10.75,10,20\n")
	s.Write("inbox/bikes/zones.csv", "id,priority,vehicles\ne1,1,east\ne2,1,East\nw1,1,west-1\nw2,1,west\nx,1,north\n")
	p := s.plan(monday)
	s.Expect("work", work(p), "[east-1 e1 -8 east-1 e2 +8 west-1 w1 -8 west-1 w2 +8]")
	s.Expect("warnings", p.Warnings, `[A station asks for vehicle "north", which is not in tonight's fleet.]`)
}

func TestTargetsAreThoseOfTheDayThatTheNightPreparesFor(t *testing.T) {
	t.Parallel()
	for _, targets := range []string{
		"id,day,min,max\noffices,weekday,15,18\noffices,weekend,2,5\npark,weekday,2,5\npark,weekend,15,18\n",
		"id,min,max,weekend_min,weekend_max\noffices,15,18,2,5\npark,2,5,15,18\n",
	} {
		s := newSite(t, vansTOML("van 59.915 10.76"))
		s.Write("inbox/bikes/stations.csv",
			"id,lat,lon,bikes,capacity\noffices,59.91,10.73,10,20\npark,59.92,10.75,10,20\n")
		s.Write("inbox/bikes/targets.csv", targets)
		const toPark, toOffices = "[van-1 offices -5 van-1 park +5]", "[van-1 park -5 van-1 offices +5]"
		for day, want := range []string{toOffices, toPark, toPark, toOffices} { // from Thursday night on
			p := s.plan(fmt.Sprintf("2031-01-%02d", 9+day))
			s.Expect(p.Date, work(p), want)
			s.Expect("warnings", p.Warnings, "[]")
		}
	}
}

func TestACityWithADepotIsNoMistake(t *testing.T) {
	t.Parallel()
	stations := "id,lat,lon,bikes,capacity\nb1,24.48,54.37,20,20\nb2,24.49,54.37,0,20\nc1,24.47,39.61,10,20\n"
	for i := range 8 {
		stations += fmt.Sprintf("a%d,25.1%[1]d,55.22,10,20\n", i)
	}
	s := newSite(t, vansTOML("a 25.15 55.22", "b 24.48 54.37", "c 24.47 39.61"))
	s.Write("inbox/bikes/stations.csv", stations)
	p := s.plan(monday)
	s.Expect("work and warnings", fmt.Sprint(work(p), p.Warnings), "[b-1 b1 -8 b-1 b2 +8] []")

	s.Configure(vansTOML("a 25.15 55.22", "b 24.48 54.37"))
	s.Expect("warnings", s.plan(tuesday).Warnings,
		"[Far from most stations and from every depot, so in another city or with a wrong position: c1.]")
}

func TestEveryOutputSaysHowManyOfEachType(t *testing.T) {
	t.Parallel()
	s := newSite(t, vansTOML("van 59.915 10.76"))
	s.Write("inbox/bikes/information.csv", "station_id,lat,lon\nfull,59.91,10.73\nempty,59.92,10.75\n")
	s.Write("inbox/bikes/status.json", `{"data":{"stations":[
		{"station_id":"full","num_vehicles_available":25,"num_docks_available":0,"vehicle_types_available":[
			{"vehicle_type_id":"1","count":15},{"vehicle_type_id":"2","count":5},{"vehicle_type_id":"3","count":5}]},
		{"station_id":"empty","num_vehicles_available":9,"num_docks_available":20,"vehicle_types_available":[
			{"vehicle_type_id":"3","count":9}]}]}}`)
	s.Write("inbox/bikes/vehicle_types.json", `{"ttl":0,"data":{"vehicle_types":[
		{"vehicle_type_id":"1","form_factor":"bicycle","propulsion_type":"human"},
		{"vehicle_type_id":"2","form_factor":"bicycle","propulsion_type":"electric_assist"},
		{"vehicle_type_id":"3","form_factor":"moped","propulsion_type":"electric"}]}}`)
	p := s.plan(monday)
	s.Expect("work", work(p), "[van-1 full -8 van-1 empty +8]")
	stop, full := p.Routes[0].Stops[1], p.Stations[0]
	s.Expect("mix", fmt.Sprint(*stop.Classic, *stop.Electric, *full.ElectricBefore, *full.ElectricAfter),
		"{6 0 6} {2 0 2} 5 3")
	for file, want := range map[string]string{
		"stops.csv": ",8,0,8,6,0,6,2,0,2", "drivers/van-1.csv": "electric_pickup",
		"routes.geojson":     `"electric":{"pickup":2`,
		"drivers/van-1.html": "6 classic, 2 electric", "drivers/van-1.gpx": "Drop off 8 (6 classic, 2 electric)",
		"index.html": "6 classic, 2 electric",
	} {
		if !strings.Contains(s.Read("outbox/bikes/"+monday+"/"+file), want) {
			t.Errorf("%s lacks %s", file, want)
		}
	}
}

func TestTheMixOutlastsAnEditAndPlanningAgain(t *testing.T) {
	t.Parallel()
	r := &retailer{site: newSite(t, vansTOML("van 59.915 10.745"))}
	r.Write("inbox/bikes/stations.csv",
		"id,lat,lon,bikes,ebikes,capacity\nfull,59.91,10.74,20,5,20\nempty,59.95,10.76,0,0,20\n")
	mix := func(p plan.Plan) string {
		stops, full := p.Routes[0].Stops, p.Stations[0]
		return fmt.Sprint(stops[1].Kept, *stops[1].Electric, *stops[2].Electric,
			*full.ElectricBefore, *full.ElectricAfter)
	}
	r.Expect("plan", mix(r.planAt("06 18:00")), "false {2 0 2} {0 2 0} 5 3")
	edit := r.check("06 18:30", r.Read("outbox/bikes/"+monday+"/stops.csv"), Edit{})
	r.Expect("edit", mix(*edit.Plan), "false {2 0 2} {0 2 0} 5 3")
	r.Expect("again", mix(r.late("06 22:03")), "true {2 0 2} {0 2 0} 5 3")
}

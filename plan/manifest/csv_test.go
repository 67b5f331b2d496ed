package manifest

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestStopsHaveARowForEachItem(t *testing.T) {
	dir := written(t, transferPlan(), Options{})
	want := "\ufeff" + strings.ReplaceAll(`vehicle,seq,kind,site,name,lat,lon,arrive,start,depart,pickup,dropoff,load,request,item,from
truck-1,0,depot,depot,Depot,59.915,10.745,2026-12-21 22:00:00,2026-12-21 22:00:00,2026-12-21 22:00:00,0,0,0,,,
truck-1,1,visit,A,Mill,59.9,10.7,2026-12-21 22:05:00,2026-12-21 22:05:00,2026-12-21 22:09:00,5,0,5,R1,flour,A
truck-1,2,visit,B,Harbour,59.89,10.76,2026-12-21 22:14:00,2026-12-21 22:14:00,2026-12-21 22:18:00,3,0,8,R1,sugar,B
truck-1,3,visit,C,Corner shop,59.93,10.79,2026-12-21 22:23:00,2026-12-21 23:00:00,2026-12-21 23:04:00,0,5,3,R1,flour,A
truck-1,3,visit,C,Corner shop,59.93,10.79,2026-12-21 22:23:00,2026-12-21 23:00:00,2026-12-21 23:04:00,0,3,0,R1,sugar,B
truck-1,4,depot,depot,Depot,59.915,10.745,2026-12-21 23:09:00,2026-12-21 23:09:00,2026-12-21 23:09:00,0,0,0,,,
`, "\n", "\r\n")
	for _, name := range []string{"stops.csv", "drivers/truck-1.csv"} {
		if diff := cmp.Diff(want, read(t, dir, name)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

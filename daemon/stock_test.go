package daemon

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// moves sums a plan's deliveries, by item and way.
func moves(p plan.Plan) string {
	sums := map[string]plan.Load{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				sums[item.Item+" "+item.From+">"+item.To] += item.Dropoff
			}
		}
	}
	return strings.TrimPrefix(fmt.Sprint(sums), "map")
}

const stockHead = "site,item,on_hand,min,max\n"

func TestWhereStockComesFrom(t *testing.T) {
	const suppliesCSV = "id,lat,lon,supplies\nW,59.90,10.70,no\nA,59.95,10.76,\nB,60.00,10.70,\nC,59.85,10.60,yes\n"
	for name, c := range map[string]struct{ sites, stock, want string }{
		"the warehouse fills to max": {
			shopsCSV, stockHead + "W,Tea,100,,\nA,Tea,50,5,9\nB,Tea,4,5,12\nC,Tea,6,5,12\n", "[Tea W>B:8]",
		},
		"then what is above a max, then above a min": {
			shopsCSV, stockHead + "W,Tea,2,,\nA,Tea,9,2,9\nC,Tea,12,9,9\nB,Tea,0,8,\n",
			"[Tea A>B:3 Tea C>B:3 Tea W>B:2]",
		},
		"every min before any max": {
			shopsCSV, stockHead + "W,Tea,8,,\nA,Tea,0,4,20\nB,Tea,0,4,20\n", "[Tea W>A:4 Tea W>B:4]",
		},
		"supplies overrules the depot": {
			suppliesCSV, stockHead + "W,Tea,99,,\nA,Tea,99,,\nC,Tea,99,,\nB,Tea,0,3,\nW,Jam,9,,\nB,Jam,0,3,\n",
			"[Tea C>B:3]",
		},
		"one pickup is better than two": {
			shopsCSV, stockHead + "A,Tea,9,,\nC,Tea,9,,\nC,Jam,9,,\nB,Tea,0,3,\nB,Jam,0,3,\n", "[Jam C>B:3 Tea C>B:3]",
		},
		"in transit and committed": {
			shopsCSV, "site,item,on_hand,min,in_transit,committed\nW,Tea,9,,,5\nA,Tea,1,5,4,\nB,Tea,5,5,,5\n",
			"[Tea W>B:4]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRetailer(t, "", "")
			r.drop(c.sites, c.stock)
			r.Expect("moves", moves(r.planAt("06 21:00")), c.want)
		})
	}
}

func TestManyItemsAreServedFromTheWarehouse(t *testing.T) {
	r := newRetailer(t, "", "")
	var stock strings.Builder
	for i := range 60 {
		fmt.Fprintf(&stock, "W,S%d,500,0,,0.01\n", i)
		for shop, site := range []string{"A", "B", "C"} {
			fmt.Fprintf(&stock, "%s,S%d,%d,5,15,0.01\n", site, i, (i+shop)%3*10)
		}
	}
	r.drop("site,item,on_hand,min,max,size\n" + stock.String())
	p := r.planAt("06 21:00")
	r.Expect("from the warehouse", strings.Count(moves(p), " W>"), "60")
	r.Expect("units", p.Summary.Moved, "900")
}

func TestSnapshotThatLags(t *testing.T) {
	const stamped = "site,item,on_hand,min,updated\nW,Tea,99,0,STAMP\nA,Tea,2,10,STAMP\n"
	for stamp, want := range map[string]string{
		"2031-01-06T17:00:00Z": "[]", "2031-01-06 22:10": "[]", "2031-01-07 08:00": "[Tea W>A:8]",
	} {
		t.Run(stamp, func(t *testing.T) {
			r := newRetailer(t, "", "")
			r.drop(stockHead+"W,Tea,99,,\nA,Tea,2,10,\n", orderHead+"R1,W,A,Tea,8\n")
			r.delivers("06 21:00", "map[R1:8]")
			r.drop(strings.ReplaceAll(stamped, "STAMP", stamp))
			r.Expect("moves", moves(r.planAt("07 21:00")), want)
		})
	}
}

func TestShortDeliveryOfStockIsMadeUp(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(stockHead + "W,Tea,99,,\nA,Tea,2,10,\n")
	r.planAt("06 21:00")
	r.drop(totalHead + "2031-01-06,stock:A,Tea,5\n")
	r.delivers("07 21:00", "map[stock:A:3]")
}

func TestOrderBeyondTheStockIsWarnedOf(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(stockHead+"W,Tea,9,1,\n", twoOrders)
	r.Expect("warnings", r.planAt("06 21:00").Warnings,
		`[Request "R2" takes 6 of Tea from Warehouse, which has only 4 left on hand.]`)
}

func TestSiteKeepsItsDeliveriesUnderANewID(t *testing.T) {
	r := newRetailer(t, "", "")
	r.drop(stockHead+"W,Tea,99,,\nA,Tea,2,10,\n", "request,from,to,item,quantity,date\nR1,W,A,Jam,3,2031-01-07\n")
	r.delivers("06 21:00", "map[stock:A:8]")
	r.drop(strings.Replace(shopsCSV, "\nA,", "\n1001,", 1))
	r.Expect("moves", moves(r.planAt("07 21:00")), "[Jam W>1001:3]")
}

func TestAFleetThatIsShortBringsEverySiteToItsMinimumFirst(t *testing.T) {
	// Each truck has the time for one trip. A's and B's minimums fit in one, and C's in the other.
	r := newRetailer(t, "", "shift = '22:00-23:50'")
	r.drop(stockHead + "W,Tea,999,,\nW,Jam,999,,\nA,Tea,0,5,300\nA,Jam,0,2,4\nB,Tea,0,11,12\nC,Jam,0,9,200\n")
	p := r.planAt("06 21:00")
	r.Expect("moves", moves(p), "[Jam W>A:2 Jam W>C:18 Tea W>A:5 Tea W>B:11]")
	r.Expect("requests and those unserved", []int{p.Summary.Requests, len(p.Unserved)}, "[3 3]")
	r.Expect("rows for C", strings.Count(r.stopsCSV(), ",stock:C,"), "2")
	r.Expect("the same as an edit", r.check("06 21:30", r.stopsCSV(), Edit{}).Violations, "[]")
}

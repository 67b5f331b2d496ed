package backtest

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// network is the stations in service.
type network struct {
	stations []record.Station
	index    map[string]int
	docks    []int
	// nearest lists, once it is needed, all stations by their distance from each.
	nearest [][]int
}

func newNetwork(inventory []record.Station) *network {
	n := &network{index: map[string]int{}}
	for _, s := range inventory {
		if s.Active != nil && !*s.Active {
			continue
		}
		docks := plan.Load(math.MaxInt32)
		if s.Capacity != nil && *s.Capacity > 0 {
			docks = *s.Capacity
		} else if s.Docks != nil {
			docks = *s.Bikes + *s.Docks
		}
		n.index[s.ID] = len(n.stations)
		n.stations, n.docks = append(n.stations, s), append(n.docks, int(docks))
	}
	n.nearest = make([][]int, len(n.stations))
	return n
}

func (n *network) around(station int) []int {
	if n.nearest[station] == nil {
		from := *n.stations[station].Position
		narrowing := math.Cos(from.Lat * math.Pi / 180)
		away := make([]float64, len(n.stations))
		for i, s := range n.stations {
			away[i] = math.Hypot(s.Lat-from.Lat, (s.Lon-from.Lon)*narrowing)
			n.nearest[station] = append(n.nearest[station], i)
		}
		slices.SortStableFunc(n.nearest[station], func(a, b int) int { return cmp.Compare(away[a], away[b]) })
	}
	return n.nearest[station]
}

// city is the network under one way of running the vans.
type city struct {
	*network
	bikes []int
	// unridden counts the returns that are still to be left out, because their riders found no bike. It is negative
	// if some are to be added, for rents that were filled in. The history does not say where a rider went, so
	// these are spread over all the returns that follow.
	unridden float64
}

// inventory returns the stations as they stand. Broken bikes, and types of bike, have no part in a backtest.
func (c *city) inventory() []record.Station {
	stations := slices.Clone(c.stations)
	for i := range stations {
		s := &stations[i]
		s.Bikes, s.Broken, s.NotRenting = new(plan.Load(c.bikes[i])), nil, false
		s.Types, s.Electric = nil, nil
		if !s.Dockless {
			s.Docks = new(plan.Load(c.docks[i] - c.bikes[i]))
		}
	}
	return stations
}

// park leaves bikes at a station or, if it is full, at the nearest that are not.
func (c *city) park(station, bikes int) {
	for _, i := range c.around(station) {
		parked := min(bikes, c.docks[i]-c.bikes[i])
		c.bikes[i], bikes = c.bikes[i]+parked, bikes-parked
		if bikes == 0 {
			return
		}
	}
}

// step is what riders wanted in a quarter of an hour.
type step struct {
	// changes is by station, and hidden is the part of its sum that was filled in.
	changes [][3]int
	hidden  int
}

// ride plays a step, and returns the riders who were turned away.
func (c *city) ride(s step) (turnedAway int) {
	returns := 0
	for _, station := range s.changes {
		for _, change := range station {
			returns += max(change, 0)
		}
	}
	share, owed := min(max(c.unridden/float64(max(returns, 1)), -1), 1), 0.5
	c.unridden += float64(s.hidden)
	for i, station := range s.changes {
		for _, change := range station {
			if change > 0 {
				owed += share * float64(change)
				leftOut := math.Floor(owed)
				owed, c.unridden, change = owed-leftOut, c.unridden-leftOut, change-int(leftOut)
			}
			level := c.bikes[i] + change
			c.bikes[i] = min(max(level, 0), c.docks[i])
			if level < 0 {
				turnedAway, c.unridden = turnedAway-level, c.unridden-float64(level)
			} else if over := level - c.docks[i]; over > 0 {
				turnedAway += over
				c.park(i, over)
			}
		}
	}
	return turnedAway
}

// van drives a route as far as the bikes and docks allow.
type van struct {
	stops          []plan.Stop
	load, capacity int
}

func vansOf(p plan.Plan) (vans []van) {
	for _, r := range p.Routes {
		v := van{load: int(r.Stops[0].Pickup), capacity: int(r.Capacity)}
		for _, stop := range r.Stops {
			if stop.Kind == plan.VisitStop {
				v.stops = append(v.stops, stop)
			}
		}
		vans = append(vans, v)
	}
	return vans
}

// drive makes the van's stops that begin before a time.
func (c *city) drive(v *van, until time.Time) {
	for ; len(v.stops) > 0 && v.stops[0].Start.Before(until); v.stops = v.stops[1:] {
		stop := v.stops[0]
		i := c.index[stop.Site]
		taken := min(int(stop.Pickup-stop.Dropoff), c.bikes[i], v.capacity-v.load)
		taken = max(taken, -v.load, c.bikes[i]-c.docks[i])
		c.bikes[i], v.load = c.bikes[i]-taken, v.load+taken
		// What it could not leave on its way does not go home with it.
		if planned := int(stop.Load); len(v.stops) == 1 && v.load > planned {
			c.park(i, v.load-planned)
		}
	}
}

// day plays the recorded riders between two times, while the vans drive a plan.
func (c *city) day(p plan.Plan, from time.Time, steps []step) (turnedAway int) {
	vans := vansOf(p)
	for n, s := range steps {
		for i := range vans {
			c.drive(&vans[i], from.Add(time.Duration(n+1)*demand.Step))
		}
		turnedAway += c.ride(s)
	}
	return turnedAway
}

// addEvenly adds bikes to the stations in proportion to those that they have, or takes them if negative.
func (c *city) addEvenly(bikes int) {
	total, owed := 0, 0.5
	for _, n := range c.bikes {
		total += n
	}
	for i, n := range c.bikes {
		owed += float64(bikes) * float64(n) / float64(max(total, 1))
		change := math.Floor(owed)
		owed, c.bikes[i] = owed-change, min(max(n+int(change), 0), c.docks[i])
	}
}

package configs

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs/city"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// The size of the demo city, which suits the fleets in demo.toml.
const (
	demoSeed     = 1
	demoStations = 460
	demoDays     = 22
	demoSites    = 28
	demoRequests = 48
)

// demoFiles returns the demo city as its systems would export it: a GBFS pair, four tables, and a map.
func demoFiles(c *Config, now time.Time) ([]file, error) {
	bikes, stores := c.Jobs[0].Inbox, c.Jobs[1].Inbox
	stations := city.Stations(demoStations, demoSeed)
	information, status := feeds(stations, now)
	trips := city.Trips(stations, demoDays, now.In(c.Zone), demoSeed)
	in := city.Transfers(demoRequests, demoSites, demoSeed)
	streets := city.NewStreets(demoStations, demoSeed)
	moveToCorners(in.Sites, streets.Corners())
	var files []file
	for path, encode := range map[string]func() ([]byte, error){
		filepath.Join(bikes, "station_information.json"): information.encode,
		filepath.Join(bikes, "station_status.json"):      status.encode,
		filepath.Join(bikes, "trips.csv"):                tripsTable(stations, trips).encode,
		filepath.Join(stores, "sites.csv"):               sitesTable(in.Sites).encode,
		filepath.Join(stores, "requests.csv"):            requestsTable(in.Requests).encode,
		filepath.Join(stores, "stock.csv"):               stockTable(in.Stock).encode,
		c.Jobs[0].Travel.OSM: func() ([]byte, error) {
			var text bytes.Buffer
			err := streets.WriteOSM(&text)
			return text.Bytes(), err
		},
	} {
		data, err := encode()
		if err != nil {
			return nil, fmt.Errorf("making %s: %w", path, err)
		}
		files = append(files, file{path, data})
	}
	return files, nil
}

// moveToCorners puts each site on the nearest street corner.
func moveToCorners(sites []record.Site, corners []plan.Position) {
	for i, site := range sites {
		away := func(p plan.Position) float64 { return math.Hypot(p.Lat-site.Lat, p.Lon-site.Lon) }
		sites[i].Position = slices.MinFunc(corners, func(a, b plan.Position) int {
			return cmp.Compare(away(a), away(b))
		})
	}
}

// feed is a GBFS 2.3 file.
type feed[Station any] struct {
	Updated int64  `json:"last_updated"`
	TTL     int    `json:"ttl"`
	Version string `json:"version"`
	Data    struct {
		Stations []Station `json:"stations"`
	} `json:"data"`
}

func (f feed[Station]) encode() ([]byte, error) { return json.MarshalIndent(f, "", " ") }

type stationInformation struct {
	ID   string `json:"station_id"`
	Name string `json:"name"`
	plan.Position
	Capacity plan.Load `json:"capacity"`
}

type stationStatus struct {
	ID        string    `json:"station_id"`
	Bikes     plan.Load `json:"num_bikes_available"`
	Electric  plan.Load `json:"num_ebikes_available"`
	Broken    plan.Load `json:"num_bikes_disabled"`
	Docks     plan.Load `json:"num_docks_available"`
	Installed bool      `json:"is_installed"`
	Renting   bool      `json:"is_renting"`
	Returning bool      `json:"is_returning"`
	Reported  int64     `json:"last_reported"`
}

func feeds(stations []record.Station, now time.Time) (feed[stationInformation], feed[stationStatus]) {
	information := feed[stationInformation]{Updated: now.Unix(), Version: "2.3"}
	status := feed[stationStatus]{Updated: now.Unix(), Version: "2.3"}
	for i, s := range stations {
		information.Data.Stations = append(information.Data.Stations,
			stationInformation{s.ID, s.Name, *s.Position, *s.Capacity})
		status.Data.Stations = append(status.Data.Stations, stationStatus{
			ID: s.ID, Bikes: *s.Bikes, Broken: *s.Broken, Docks: *s.Docks, Installed: true, Renting: true,
			Returning: true, Reported: now.Unix(), Electric: *s.Bikes * plan.Load(i*7%5) / 6, // a third, unevenly
		})
	}
	return information, status
}

type table [][]string

func (t table) encode() ([]byte, error) {
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(t)
	return text.Bytes(), err
}

// cell writes an optional value.
func cell[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

func tripsTable(stations []record.Station, trips []city.Trip) table {
	t := table{{"started_at", "ended_at", "start_station_id", "end_station_id"}}
	for _, trip := range trips {
		t = append(t, []string{
			trip.Start.Format(time.DateTime), trip.End.Format(time.DateTime),
			stations[trip.From].ID, stations[trip.To].ID,
		})
	}
	return t
}

func sitesTable(sites []record.Site) table {
	t := table{{"id", "name", "lat", "lon", "opens", "closes", "service_minutes"}}
	for _, s := range sites {
		t = append(t, []string{
			s.ID, s.Name, cell(&s.Lat), cell(&s.Lon), cell(s.Opens), cell(s.Closes), cell(s.ServiceMinutes),
		})
	}
	return t
}

func requestsTable(requests []record.Request) table {
	t := table{{"request", "from", "to", "item", "quantity", "deliver_after", "deliver_before", "priority", "split"}}
	for _, r := range requests {
		for _, line := range r.Lines {
			t = append(t, []string{
				r.ID, line.From, r.To, line.Item, cell(&line.Quantity), cell(r.DeliverAfter), cell(r.DeliverBefore),
				cell(r.Priority), cell(r.Split),
			})
		}
	}
	return t
}

func stockTable(stock []record.StockLevel) table {
	t := table{{"site", "item", "on_hand", "min", "max"}}
	for _, s := range stock {
		t = append(t, []string{s.Site, s.Item, cell(&s.OnHand), cell(&s.Min), cell(s.Max)})
	}
	return t
}

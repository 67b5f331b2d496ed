//go:build linux

package e2e

import (
	"archive/zip"
	"bufio"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan/usage"
)

const lyftHeader = "ride_id,rideable_type,started_at,ended_at,start_station_name,start_station_id,end_station_name," +
	"end_station_id,start_lat,start_lng,end_lat,end_lng,member_casual\n"

func (s *site) usage() usage.Summary { return report[daemon.Status](s, 0, "status").Jobs[0].History }

func TestNothingAboutARiderIsKept(t *testing.T) {
	s := newSite(t, bikes(never))
	const plain = "started_at,ended_at,start_station_id,end_station_id\n2012-08-01 08:00,2012-08-01 08:10,a,b\n"
	d := s.daemon("--log-level", "debug")
	s.write("inbox/bikes/stations.csv", "id,lat,lon,bikes,capacity\na,59.91,10.74,20,20\nb,59.92,10.76,0,20\n")
	s.write("inbox/bikes/plain.csv", plain)
	s.write("inbox/bikes/full.csv", lyftHeader+
		"RIDER1,e,2012-08-01 08:00:00,2012-08-01 08:10:00,,a,,b,,,,,RIDER\n"+
		"RIDER2,e,2012-08-01 09:00:00,2012-08-01 09:10:00,,,,b,59.98765,10.7,,,RIDER\n"+
		"RIDER3,e,RIDER,2012-08-01 09:10:00,,a,,b,,,,,RIDER\n")
	s.await("the files", func() bool { return len(s.glob("inbox/bikes/accepted/*")) == 3 })
	s.contains(s.run(0, "plan", "--date", night(0)), "full.csv, row 4")
	s.contains(s.run(0, "compact"), "0 days of trips")
	s.contains(s.run(0, "status"), "2 trips and 2 counts on 2 days, from 2012-08-01 08:00")
	s.contains(s.read("inbox/bikes/accepted/plain.csv"), plain)
	s.contains(s.read("inbox/bikes/accepted/full.csv.deleted.txt"), "2 trips")
	d.signal(syscall.SIGTERM)
	kept := d.exits(0)
	s.must(filepath.WalkDir(s.dir, func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path)
		kept += string(data)
		return err
	}))
	if strings.Contains(kept, "RIDER") || strings.Contains(kept, "59.98765") {
		t.Error("a file or the log has something about a rider")
	}
}

func TestDaemonSamplesItsFeed(t *testing.T) {
	var calls atomic.Int64
	var down atomic.Bool
	feed := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case down.Load():
			w.WriteHeader(http.StatusForbidden)
		case r.URL.Path == "/information":
			fmt.Fprint(w, `{"data":{"stations":[{"station_id":"a","name":"A","lat":59.9,"lon":10.7}]}}`)
		case r.URL.Path == "/status":
			fmt.Fprintf(w, `{"last_updated":%d,"data":{"stations":[{"station_id":"a","num_bikes_available":3,
				"num_docks_available":7}]}}`, 1700000000+600*calls.Add(1))
		default:
			fmt.Fprint(w, `{"data":{"feeds":[{"name":"station_information","url":"information"},
				{"name":"station_status","url":"status"}]}}`)
		}
	}))
	defer feed.Close()
	address := fmt.Sprintf("gbfs = '%s/gbfs.json'\n", feed.URL)
	s := newSite(t, bikes(never+address))
	d := s.daemon()
	if calls.Load() != 0 {
		t.Error("a job that does not follow demand samples its feed")
	}
	s.configure(bikes(never + address + "sample_every = '100ms'\n"))
	s.run(0, "reload")
	s.await("three samples", func() bool { return s.usage().Counts >= 3 })
	down.Store(true)
	d.logs("cannot sample the feed")
	s.contains(s.run(0, "status"), "the history has a gap")
	d.stop()
}

// BenchmarkThreeMillionTrips drops a zipped month of trips between 2,300 stations, in Citi Bike's form and in no
// order, and waits until the daemon has stored it.
func BenchmarkThreeMillionTrips(b *testing.B) {
	const trips, stations = 3_000_000, 2300
	month := filepath.Join(b.TempDir(), "month.zip")
	file, err := os.Create(month)
	if err != nil {
		b.Fatal(err)
	}
	r, archive := rand.New(rand.NewPCG(1, 1)), zip.NewWriter(file)
	member, _ := archive.Create("month.csv") // an error shows at the end
	rows := bufio.NewWriter(member)
	fmt.Fprint(rows, lyftHeader)
	for range trips {
		const layout = "2006-01-02 15:04:05.000"
		at, from, to := time.UnixMilli(1717200000000+r.Int64N(30*86_400_000)).UTC(), r.IntN(stations), r.IntN(stations)
		fmt.Fprintf(rows, `"%016X","electric_bike","%s","%s","Street %d & Avenue","%[4]d.05","Street %d & Avenue",`+
			`"%[5]d.05",40.7%04[4]d,-73.9%04[4]d,40.7%04[5]d,-73.9%04[5]d,"member"`+"\n",
			r.Uint64(), at.Format(layout), at.Add(time.Duration(r.IntN(3600))*time.Second).Format(layout), from, to)
	}
	if rows.Flush() != nil || archive.Close() != nil || file.Close() != nil {
		b.Fatal("cannot write the month")
	}
	for b.Loop() {
		b.StopTimer()
		s := newSite(b, bikes(never))
		d := s.daemon()
		b.StartTimer()
		s.must(os.Link(month, s.path("inbox/bikes/month.zip")))
		for len(s.glob("inbox/bikes/*ed/month.zip*")) == 0 && !d.hasEnded() {
			time.Sleep(20 * time.Millisecond)
		}
		b.StopTimer()
		b.ReportMetric(d.memoryMB("VmHWM"), "MB-peak")
		status := report[daemon.Status](s, 0, "status")
		if held := status.Jobs[0].History; held.Rents != trips {
			b.Errorf("the history has %v", held)
		}
		b.ReportMetric(float64(status.StateBytes)/1e6, "MB-stored")
		d.stop()
		b.StartTimer()
	}
}

package configs

import (
	"fmt"
	"math"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// methods lists the values of `method`. They are those of solvers/method, which this package may not import.
var methods = map[plan.Kind][]string{
	plan.KindRebalance: {"auto", "exact", "gvns"},
	plan.KindTransfer:  {"auto", "exact", "alns", "ils", "serr", "rmpd", "rmpd-simple", "sp"},
}

// jobName matches what is safe as a folder's name and as a command's argument.
var jobName = regexp.MustCompile(`^[\pL\pN_][\pL\pM\pN_. -]*$`)

// job reads a [[job]] block. Looking a key up with Get is what makes it a known key.
func (r reader) job(block *tree.Value) Job {
	var kind plan.Kind
	tree.Choice(block.Get("kind"), &kind, string(plan.KindRebalance), string(plan.KindTransfer))
	job := DefaultJob(kind)
	name := block.Get("name")
	name.String(&job.Name)
	switch {
	case name == nil:
		block.Fail("this job has no name", `add a line such as name = "bikes"`)
	case !jobName.MatchString(job.Name), utf8.RuneCountInString(job.Name) > 64:
		name.Refuse("cannot name a job's folders", "use up to 64 letters, digits, hyphens and underscores")
	case kind == "":
		block.Fail(fmt.Sprintf("job %q has no kind", job.Name), `add kind = "rebalance" or kind = "transfer"`)
	}

	job.Inbox, job.Outbox = filepath.Join(r.data, "inbox", job.Name), filepath.Join(r.data, "outbox", job.Name)
	r.path(block.Get("inbox"), &job.Inbox)
	r.path(block.Get("outbox"), &job.Outbox)
	readSchedule(block.Get("schedule"), &job.Schedule)
	tree.Choice(block.Get("method"), &job.Method, methods[kind]...)
	tree.Int(block.Get("iterations"), &job.Iterations, 0, math.MaxInt64)
	readAddress(block.Get("gbfs"), &job.GBFS)
	if job.GBFS != "" && kind != plan.KindRebalance {
		block.Get("gbfs").Fail("a transfer job cannot use a gbfs feed", `remove gbfs, or set kind = "rebalance"`)
	}
	r.feedHeaders(block.Get("gbfs_headers"), &job)
	readColumns(block.Get("columns"), &job.Reading)

	r.sharedSettings(r.root, &job)
	r.sharedSettings(block, &job)
	readRebalance(block.Get("rebalance"), &job)
	readSampleEvery(block.Get("sample_every"), &job)
	transfer := block.Get("transfer")
	readDuration(transfer.Get("service_time"), &job.Transfer.ServiceTime, 0, day)
	perUnit := transfer.Get("time_per_unit")
	readDuration(perUnit, &job.Transfer.TimePerUnit, 0, day)
	if job.Transfer.TimePerUnit%time.Second != 0 {
		perUnit.Refuse("is not a whole number of seconds", "round it, or count the goods in larger units")
	}
	transfer.Get("split").Bool(&job.Transfer.Split)
	var requests string
	tree.Choice(transfer.Get("requests"), &requests, "changes", "open-list")
	job.Transfer.OpenList = requests == "open-list"
	readDuration(transfer.Get("booking_lag"), &job.Transfer.BookingLag, 0, 30*day)
	readStatuses(transfer.Get("statuses"), &job.Reading)
	job.Vehicles = readFleet(block, job.Name)
	return job
}

// sharedSettings reads the settings that may stand in a job, or at the top of the file for all jobs.
func (r reader) sharedSettings(table *tree.Value, job *Job) {
	readDuration(table.Get("time_limit"), &job.TimeLimit, time.Millisecond, day)
	tree.Int(table.Get("seed"), &job.Seed, 0, math.MaxInt64)
	tree.Int(table.Get("threads"), &job.Threads, 0, 1024)
	readMaxAge(table, job)
	readDuration(table.Get("settle"), &job.Settle, time.Millisecond, time.Hour)
	readDuration(table.Get("poll"), &job.Poll, 10*time.Millisecond, day)
	table.Get("plan_on_drop").Bool(&job.PlanOnDrop)
	readInputOptions(table, &job.Reading)
	r.hook(table.Get("on_success"), &job.OnSuccess)
	r.hook(table.Get("on_failure"), &job.OnFailure)
	r.travel(table.Get("travel"), &job.Travel)
	r.manifest(table.Get("manifest"), &job.Manifest)
}

func readMaxAge(table *tree.Value, job *Job) {
	readDuration(table.Get("max_age"), &job.MaxAge, time.Second, 200*year)
}

var profileName = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func (r reader) travel(table *tree.Value, t *Travel) {
	table.Get("speed_kmh").Float(&t.SpeedKmh, 0.1, 1000)
	table.Get("detour").Float(&t.Detour, 1, 10)
	matrix, osrm, osm := table.Get("matrix"), table.Get("osrm"), table.Get("osm")
	if matrix != nil || osrm != nil || osm != nil {
		t.Matrix, t.OSRM, t.OSM = "", "", "" // a job's own source replaces the one for all jobs
	}
	r.path(matrix, &t.Matrix)
	readAddress(osrm, &t.OSRM)
	if t.Matrix != "" && t.OSRM != "" {
		osrm.Fail("both matrix and osrm are set", "keep the one that travel times should come from")
	}
	r.path(osm, &t.OSM)
	if t.OSM != "" && (t.Matrix != "" || t.OSRM != "") {
		osm.Fail("osm is set beside matrix or osrm", "keep the one that travel times should come from")
	}
	table.Get("speed_factor").Float(&t.SpeedFactor, 0.1, 10)
	table.Get("ferries").Bool(&t.Ferries)
	if strings.Contains(t.OSRM, "/table/v1") || strings.Contains(t.OSRM, "/route/v1") {
		osrm.Fail("osrm is the address of one service",
			`write only the part before /table or /route, such as "http://localhost:5000"`)
	}
	profile := table.Get("osrm_profile")
	profile.String(&t.OSRMProfile)
	if !profileName.MatchString(t.OSRMProfile) {
		profile.Refuse("is not the name of a profile", `write one word, such as "driving"`)
	}
	tree.Int(table.Get("osrm_table_size"), &t.OSRMTableSize, 2, 100_000)
	readDuration(table.Get("osrm_timeout"), &t.OSRMTimeout, time.Millisecond, time.Hour)
	readDuration(table.Get("osrm_refresh"), &t.OSRMRefresh, 0, 100*year)
}

func readRebalance(table *tree.Value, job *Job) {
	b := &job.Rebalance
	if fill := table.Get("target_fill"); fill != nil && !fill.Is("auto") {
		b.TargetFill = new(float64)
		fill.Float(b.TargetFill, 0, 1)
	}
	table.Get("tolerance").Float(&b.Tolerance, 0, 1)
	readDuration(table.Get("stop_time"), &b.StopTime, 0, day)
	readDuration(table.Get("time_per_bike"), &b.TimePerBike, 0, time.Hour)
	tree.Int(table.Get("max_visits"), &b.MaxVisits, 0, 1_000_000)
	tree.Int(table.Get("min_move"), &b.MinMove, 0, maxQuantity)
	table.Get("preemption").Bool(&b.Preemption)
	table.Get("collect_broken").Bool(&b.CollectBroken)
	var targets string
	tree.Choice(table.Get("targets"), &targets, "fill", "demand")
	b.Demand = targets == "demand"
	readDuration(table.Get("horizon"), &b.Horizon, 0, 7*day)
	table.Get("min_worth").Float(&b.MinWorth, 0, 1_000_000)
	b.VehicleTypes = readVehicleTypes(table.Get("vehicle_types"))
	readMaxAge(table, job)
}

// readVehicleTypes reads one name, or a list of them.
func readVehicleTypes(v *tree.Value) *record.Names {
	if v == nil {
		return nil
	}
	items := []*tree.Value{v}
	if v.IsList() {
		items = v.Items()
	}
	names := make([]string, len(items))
	for i, item := range items {
		item.String(&names[i])
	}
	if len(names) == 0 || slices.Contains(names, "") {
		v.Fail("vehicle_types lacks a name", `write a list such as ["bicycle", "scooter"], or remove the line`)
	}
	return record.NewNames(names)
}

func readSampleEvery(v *tree.Value, job *Job) {
	if v.Is("never") || v.Is("0") {
		return
	}
	var every time.Duration
	if job.Rebalance.Demand {
		every = 10 * time.Minute
	}
	readDuration(v, &every, 100*time.Millisecond, day)
	if job.GBFS != "" {
		job.SampleEvery = every
	}
}

func (r reader) manifest(table *tree.Value, m *Manifest) {
	tree.Choice(table.Get("units"), &m.Units, "km", "miles")
	tree.Choice(table.Get("paper"), &m.Paper, "a4", "letter")
	separator := table.Get("csv_separator")
	switch text, set := separator.Verbatim(); {
	case separator.Is("tab"):
		m.CSVSeparator = "\t"
	case len(text) == 1 && strings.Contains(",;|\t", text):
		m.CSVSeparator = text
	case set:
		separator.Refuse("is not a separator that spreadsheets know", `write ",", ";", "|" or "tab"`)
	}
	r.path(table.Get("font"), &m.Font)
	tiles := table.Get("tiles")
	tiles.String(&m.Tiles)
	if m.Tiles != "" && (!strings.Contains(m.Tiles, "{z}") || !isAddress(placeholder.ReplaceAllString(m.Tiles, "0"))) {
		tiles.Fail("tiles is not a tile server's address",
			`write one such as "https://tiles.example.org/{z}/{x}/{y}.png"`)
	}
	table.Get("attribution").String(&m.Attribution)
}

var placeholder = regexp.MustCompile(`\{-?\w+\}`)

// readAddress reads a web address. It may hold a secret, so no message repeats it.
func readAddress(v *tree.Value, into *string) {
	text, ok := v.Text()
	if !ok {
		return
	}
	*into = text
	if text != "" && !isAddress(text) {
		v.Fail(v.Key()+" is not a web address", "write one that begins with http:// or https://")
	}
}

func isAddress(text string) bool {
	address, err := url.Parse(text)
	return err == nil && (address.Scheme == "http" || address.Scheme == "https") && address.Hostname() != ""
}

func hasControl(text string) bool { return strings.ContainsFunc(text, unicode.IsControl) }

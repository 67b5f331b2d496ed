package inspection

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// firstRows is how many rows of a table are shown unless all are asked for.
const firstRows = 5

// WriteText writes each file's columns, the records and the warnings.
func (r *Result) WriteText(out io.Writer, all bool) error {
	w := bufio.NewWriter(out)
	for _, file := range r.files {
		if len(file.Parts)+len(file.Tables) == 0 {
			fmt.Fprintf(w, "%s: a GBFS file without stations, which is not needed\n\n", report.Plain(file.Name))
		}
		for _, part := range slices.Concat(file.Tables, file.Parts) {
			if !part.InHistory {
				writeColumns(w, part)
			}
		}
	}
	for _, l := range []listing{r.stations(), r.sites(), r.requests(), r.stock(), r.reported(), r.usage()} {
		l.write(w, all)
	}
	if len(r.inputs.Warnings) == 0 && r.unplannable == nil {
		fmt.Fprintln(w, "No warnings.")
	}
	r.WriteWarnings(w)
	return w.Flush()
}

// WriteWarnings writes each warning with its file and row.
func (r *Result) WriteWarnings(w io.Writer) {
	for _, warning := range r.inputs.Warnings {
		fmt.Fprintln(w, "warning:", report.Plain(warning.String()))
	}
	if r.unplannable != nil {
		fmt.Fprintln(w, "warning:", report.Plain(r.unplannable.Error()))
	}
}

func writeColumns(w io.Writer, part record.Part) {
	fmt.Fprintf(w, "%s: %s", report.Plain(part.Source), part.Kind)
	if part.Kind != record.Trips && part.Kind != record.Counts {
		fmt.Fprintf(w, " (%d)", len(part.Stations)+len(part.Sites)+len(part.Requests)+len(part.Stock)+len(part.Results)+
			len(part.VehicleTypes))
	}
	if part.Export != "" {
		fmt.Fprintf(w, ", recognised as %s", part.Export)
	}
	if !part.Updated.IsZero() {
		fmt.Fprintf(w, ", as of %s", part.Updated.UTC().Format(time.RFC3339))
	}
	fmt.Fprintln(w)
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	var ignored []string
	for _, c := range part.Columns {
		if c.Field == "" {
			ignored = append(ignored, c.Header)
		} else {
			fmt.Fprintf(columns, "  %s\t<- %s\n", c.Field, report.Plain(c.Header))
		}
	}
	if ignored != nil {
		fmt.Fprintf(columns, "  ignored:\t%s\n", report.Plain(strings.Join(ignored, ", ")))
	}
	columns.Flush()
	fmt.Fprintln(w)
}

// listing is records as rows of text.
type listing struct {
	title, header string
	rows          [][]string
}

func (l *listing) add(cells ...string) { l.rows = append(l.rows, cells) }

// write leaves out the columns that no row has a value in.
func (l listing) write(w io.Writer, all bool) {
	if len(l.rows) == 0 {
		return
	}
	shown := l.rows
	if !all {
		shown = shown[:min(len(shown), firstRows)]
	}
	header := strings.Fields(l.header)
	var used []int
	for i := range header {
		if slices.ContainsFunc(l.rows, func(row []string) bool { return row[i] != "" }) {
			used = append(used, i)
		}
	}
	fmt.Fprintln(w, l.title)
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range slices.Concat([][]string{header}, shown) {
		var cells []string
		for _, i := range used {
			cells = append(cells, cmp.Or(report.Plain(row[i]), "-"))
		}
		fmt.Fprintf(columns, "  %s\n", strings.Join(cells, "\t"))
	}
	columns.Flush()
	if more := len(l.rows) - len(shown); more > 0 {
		fmt.Fprintf(w, "  and %d more (--all lists them)\n", more)
	}
	fmt.Fprintln(w)
}

// given returns a value as text, or nothing for nil.
func given[T any](v *T) string {
	if v == nil {
		return ""
	}
	return fmt.Sprint(*v)
}

// nonZero returns a value as text, or nothing for its zero.
func nonZero[T comparable](v T) string {
	if v == *new(T) {
		return ""
	}
	return fmt.Sprint(v)
}

func position(p *plan.Position) string {
	if p == nil {
		return ""
	}
	return fmt.Sprintf("%.5f, %.5f", p.Lat, p.Lon)
}

func (r *Result) stations() listing {
	l := listing{header: `id name position bikes electric capacity docks broken target min max priority active
		dockless not_renting opens closes hours closed_on vehicles by_day`}
	inService := 0
	for _, s := range r.inputs.Stations {
		if s.Active == nil || *s.Active {
			inService++
		}
		l.add(s.ID, s.Name, position(s.Position), given(s.Bikes), given(s.Electric),
			given(s.Capacity), given(s.Docks), given(s.Broken),
			given(s.Target), given(s.Min), given(s.Max), given(s.Priority), given(s.Active),
			nonZero(s.Dockless), nonZero(s.NotRenting), given(s.Opens), given(s.Closes), given(s.Hours),
			given(s.ClosedOn), strings.Join(s.Vehicles.List(), ", "), byDay(s))
	}
	l.title = fmt.Sprintf("Stations: %d, with %d in service", len(l.rows), inService)
	return l
}

// byDay writes the bands that hold on some days, as in "Sa,Su: 2..5".
func byDay(s record.Station) string {
	var bands []string
	for _, d := range *cmp.Or(s.ByDay, new(record.DayTargets)) {
		band := cmp.Or(given(d.Target.Target), given(d.Target.Min)+".."+given(d.Target.Max))
		bands = append(bands, strings.TrimSuffix(d.Days.String()+": "+band, ": .."))
	}
	return strings.Join(bands, "; ")
}

// usage lists the history's stations, the busiest first, each with the one that it is in the inventory.
func (r *Result) usage() listing {
	l := listing{
		title:  fmt.Sprint("History: ", r.history.Summary().In(r.zone)),
		header: "id name rents returns counts in_inventory",
	}
	matcher := usage.NewMatcher(r.inputs.Stations)
	for _, s := range r.history.Stations() {
		l.add(s.ID, s.Name, nonZero(s.Rents), nonZero(s.Returns), nonZero(s.Counts), matcher.IDOf(s.Station))
	}
	return l
}

func (r *Result) sites() listing {
	l := listing{
		title:  fmt.Sprintf("Sites: %d", len(r.inputs.Sites)),
		header: "id name position active opens closes hours closed_on service_minutes seconds_per_unit vehicles",
	}
	for _, s := range r.inputs.Sites {
		l.add(s.ID, s.Name, position(&s.Position), given(s.Active),
			given(s.Opens), given(s.Closes), given(s.Hours), given(s.ClosedOn),
			given(s.ServiceMinutes), given(s.SecondsPerUnit), strings.Join(s.Vehicles, ", "))
	}
	return l
}

func (r *Result) requests() listing {
	l := listing{
		title: fmt.Sprintf("Requests: %d", len(r.inputs.Requests)),
		header: `request from to position quantity shipped item size unit_weight unit_volume date
			pickup_after pickup_before deliver_after deliver_before priority split vehicles status`,
	}
	for _, q := range r.inputs.Requests {
		lines, status, at := q.Lines, "", ""
		if q.Cancelled {
			lines, status = []record.Line{{}}, "cancelled"
		} else if q.Incomplete {
			status = "incomplete"
		}
		if q.Site != nil {
			at = position(&q.Site.Position)
		}
		for _, line := range lines {
			l.add(q.ID, line.From, q.To, at, nonZero(line.Quantity), nonZero(line.Shipped), line.Item,
				given(line.Size), nonZero(line.UnitWeight), nonZero(line.UnitVolume), q.Date,
				given(line.PickupAfter), given(line.PickupBefore), given(q.DeliverAfter), given(q.DeliverBefore),
				given(q.Priority), given(q.Split), strings.Join(q.Vehicles, ", "), status)
		}
	}
	return l
}

func (r *Result) stock() listing {
	l := listing{
		title:  fmt.Sprintf("Stock levels: %d", len(r.inputs.Stock)),
		header: "site item on_hand committed in_transit min max size",
	}
	for _, s := range r.inputs.Stock {
		l.add(s.Site, s.Item, given(&s.OnHand), nonZero(s.Committed), nonZero(s.InTransit),
			given(&s.Min), given(s.Max), given(s.Size))
	}
	return l
}

func (r *Result) reported() listing {
	l := listing{
		title:  fmt.Sprintf("Results: %d", len(r.results)),
		header: "date vehicle site request item count reason",
	}
	for _, row := range r.results {
		count := "as planned"
		if row.Count != nil {
			count = given(row.Count)
		}
		l.add(row.Date, row.Vehicle, row.Site, row.Request, row.Item, count, row.Reason)
	}
	return l
}

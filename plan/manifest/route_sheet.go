package manifest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// routeSheet is one route as text for its driver. The phone page, the PDF, the
// worksheet and the review page all show it, so they cannot disagree.
type routeSheet struct {
	basemap *basemap
	plan.Route
	Job, Run, Date string
	Kind           plan.Kind
	// File is the name of the driver's files, without an extension.
	File string
	// Day is the date in words, and Totals the route in one line.
	Day, Totals string
	Steps       []step
	Warnings    []string
}

// step is one stop of a sheet. Seq is its index in the route, and its number in every file.
type step struct {
	plan.Stop
	Seq          int
	Time, Place  string
	Orders       []phrase.Order
	Instruction  string
	Drive        string // the leg that leads here, unless it has no length
	Wait, Window string
	OnBoard      string // "6 of 20"
	Level        *level // nil unless the stop is at a station
	Goods        []goods
}

// level is the bikes that a driver should find at a station, and leave there.
type level struct{ Find, Leave plan.Load }

func newRouteSheets(p plan.Plan, units string) []routeSheet {
	files, levels, places := fileNamer(), stationLevels(p), placeNames(p)
	sheets := make([]routeSheet, len(p.Routes))
	for i, r := range p.Routes {
		visits, moved := phrase.Work(r)
		sheets[i] = routeSheet{
			Route: r, Job: p.Job, Run: p.Run, Date: p.Date, Kind: p.Kind,
			Day: dayInWords(p.Date), File: files.name(r.Vehicle), Warnings: p.Warnings,
			Totals: fmt.Sprintf("%s · %s · %s · %s", phrase.Hours(r), phrase.Count(visits, "stop"),
				phrase.Count(moved, phrase.Cargo(p.Kind)), phrase.Distance(r.DistanceM, units)),
		}
		for seq := range r.Stops {
			s := newStep(r, seq, units)
			s.Level, s.Goods = levels[stopRef{i, seq}], goodsAt(r, seq, places)
			sheets[i].Steps = append(sheets[i].Steps, s)
		}
	}
	return sheets
}

func newStep(r plan.Route, seq int, units string) step {
	stop := r.Stops[seq]
	s := step{
		Stop: stop, Seq: seq, Time: phrase.Clock(stop.Start), Place: phrase.Place(stop), Window: phrase.Window(stop),
		Orders: phrase.Orders(r, seq), Instruction: phrase.Instruction(r, seq),
		OnBoard: fmt.Sprintf("%d of %d", stop.Load, r.Capacity),
	}
	if stop.Room != nil && *stop.Room != float64(stop.Load) {
		room := strconv.FormatFloat(math.Round(*stop.Room*10)/10, 'f', -1, 64)
		s.OnBoard = fmt.Sprintf("%d (room %s of %d)", stop.Load, room, r.Capacity)
	}
	if stop.Electric != nil && stop.Electric.Load > 0 {
		s.OnBoard += fmt.Sprintf(" (%d electric)", stop.Electric.Load)
	}
	if seq > 0 && stop.DistanceM > 0 {
		drive := max(seconds(r.Stops[seq-1].Depart, stop.Arrive), 60)
		s.Drive = phrase.Distance(stop.DistanceM, units) + ", " + phrase.Duration(drive)
	}
	if wait := seconds(stop.Arrive, stop.Start); wait >= 60 {
		s.Wait = "Arrive " + phrase.Clock(stop.Arrive) + ", wait " + phrase.Duration(wait)
	}
	return s
}

// Source names the job and the run, so that an outdated copy can be told from the current one.
func (s routeSheet) Source() string {
	if s.Run == "" {
		return s.Job
	}
	return s.Job + " · run " + s.Run
}

// Notes is the small print of a stop.
func (s step) Notes() string {
	if s.Kind == plan.BreakStop {
		return "Until " + phrase.Clock(s.Depart)
	}
	notes := []string{s.Wait, s.Drive}
	if s.Window != "" {
		notes = slices.Insert(notes, 0, "Window "+s.Window)
	}
	// Feeds' ids are often 36 characters of hexadecimal, which help no driver.
	if s.Kind == plan.VisitStop && s.Site != s.Place && len(s.Site) <= 12 {
		notes = append(notes, "id "+s.Site)
	}
	if s.Changed {
		notes = slices.Insert(notes, 0, "CHANGED")
	}
	notes = append(notes, s.Address, s.Phone, s.Contact.Notes)
	if s.LoadingList() >= 0 {
		notes = append(notes, "Load in this order")
	}
	return joinParts(notes...)
}

// joinParts joins the parts that are not empty on one line.
func joinParts(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

func seconds(from, to time.Time) plan.Duration { return plan.Duration(to.Sub(from) / time.Second) }

func dayInWords(date string) string {
	day, err := time.Parse(time.DateOnly, date)
	if err != nil {
		return date
	}
	return day.Format("Monday 2 January 2006")
}

// stopRef is a stop's route and its place in that route.
type stopRef struct{ route, seq int }

// visitsInOrder lists the visits of all routes by their time.
func visitsInOrder(p plan.Plan) []stopRef {
	var visits []stopRef
	for i, r := range p.Routes {
		for seq, s := range r.Stops {
			if s.Kind == plan.VisitStop {
				visits = append(visits, stopRef{i, seq})
			}
		}
	}
	slices.SortStableFunc(visits, func(a, b stopRef) int { return a.stop(p).Start.Compare(b.stop(p).Start) })
	return visits
}

func (c stopRef) stop(p plan.Plan) *plan.Stop { return &p.Routes[c.route].Stops[c.seq] }

// stationLevels replays the visits in order of time, since another van may have been at a station first.
func stationLevels(p plan.Plan) map[stopRef]*level {
	now := make(map[string]level, len(p.Stations))
	for _, s := range p.Stations {
		now[s.ID] = level{Leave: s.Before}
	}
	levels := map[stopRef]*level{}
	for _, c := range visitsInOrder(p) {
		s := c.stop(p)
		if l, ok := now[s.Site]; ok {
			l.Find, l.Leave = l.Leave, l.Leave-s.Pickup+s.Dropoff
			now[s.Site], levels[c] = l, &l
		}
	}
	return levels
}

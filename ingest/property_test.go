package ingest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func randomID(r *rand.Rand, i int) string {
	return pick(r, "", "00", "S-", "900719925474099300") + fmt.Sprint(i+1)
}

func randomStations(r *rand.Rand) (rows [][]any, want record.Inputs) {
	paired := r.IntN(3) == 0
	add := func(lat, lon, pair any, rest ...any) {
		if paired {
			rows = append(rows, append(rest, pair))
		} else {
			rows = append(rows, append(rest, lat, lon))
		}
	}
	add("lat", "lon", "position", "id", "name", "bikes", "capacity", "active", "opens")
	for i := range 1 + r.IntN(6) {
		bikes := r.IntN(pick(r, 30, 30, 5000))
		s := record.Station{
			ID: randomID(
				r,
				i,
			), Name: pick(r, "Café de l'Opéra", "Quay, East", `The "Old" Mill`, "A; B | C", "Müller & Söhne <1>",
				"Total", "12th Ave"),
			Position: &plan.Position{Lat: float64(-339000+r.IntN(999)) / 1e4, Lon: float64(1511000+r.IntN(999)) / 1e4},
			Bikes: new(
				plan.Load(bikes)), Capacity: new(plan.Load(bikes + r.IntN(20))), Active: new(i == 0 || r.IntN(3) > 0),
		}
		var opens any
		if r.IntN(2) == 0 {
			s.Opens = new(record.Clock(r.IntN(49) * 1800))
			opens = *s.Opens
		}
		add(s.Lat, s.Lon, *s.Position, s.ID, s.Name, bikes, int(*s.Capacity), *s.Active, opens)
		want.Stations = append(want.Stations, s)
	}
	return rows, want
}

func randomRequests(r *rand.Rand) (rows [][]any, want record.Inputs) {
	rows = [][]any{{"request", "from", "to", "quantity", "unit_weight", "deliver_before", "split"}}
	for i := range 1 + r.IntN(5) {
		deadline := time.Date(2026, time.Month(1+r.IntN(12)), 1+r.IntN(28), r.IntN(24), 5+5*r.IntN(11), 0, 0, time.UTC)
		q := record.Request{
			ID:            randomID(r, i),
			To:            randomID(r, 100),
			DeliverBefore: &record.Moment{Local: deadline},
			Split:         new(r.IntN(2) == 0),
		}
		for j := range 1 + r.IntN(3) {
			line := record.Line{
				From:       randomID(r, j),
				Quantity:   plan.Load(1 + r.IntN(pick(r, 20, 3000, maxAmount))),
				UnitWeight: float64(1+r.IntN(4000)) / pick(r, 8., 10, 1000),
			}
			q.Lines = append(q.Lines, line)
			rows = append(rows, []any{q.ID, line.From, q.To, int(line.Quantity), line.UnitWeight, deadline, *q.Split})
		}
		want.Requests = append(want.Requests, q)
	}
	return rows, want
}

// A table in any form gives its records back. It may be refused only where a
// setting is named, and with that setting it must be read.
func TestEveryFormGivesTheSameRecords(t *testing.T) {
	const seeds = 400
	refused := 0
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 6))
		rows, want := pick(r, randomStations, randomRequests)(r)
		f := newForm(r)
		file := f.save(rows)
		parts, err := readText(file, record.Reading{})
		if err != nil &&
			(strings.Contains(err.Error(), "set decimal") || strings.Contains(err.Error(), "set date_order")) {
			refused++
			settings := record.Reading{Decimal: f.decimal, DateOrder: "dmy"}
			if strings.HasPrefix(f.date, "1/") {
				settings.DateOrder = "mdy"
			}
			parts, err = readText(file, settings)
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%.2000q", seed, err, file)
		}
		got := must(Combine(parts))
		if show(got) != show(want) {
			t.Fatalf("seed %d:\ngot  %s\nwant %s\n%v\n%.2000q", seed, show(got), show(want), got.Warnings, file)
		}
		for _, w := range got.Warnings {
			if !strings.Contains(w.Text, "guessed to be windows-1252") {
				t.Fatalf("seed %d: %s\n%.2000q", seed, w, file)
			}
		}
	}
	if refused > seeds/10 {
		t.Errorf("%d of %d files needed a setting", refused, seeds)
	}
}

package roads

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// matrixFile is the part of a matrix file that may concern tonight's places.
type matrixFile struct {
	path    string
	aliases []aliases
	// ids are those of the file that some place may have, and legs is indexed like them.
	ids  []string
	legs *travel.Matrix
	// rows gives the index in ids of every id met, or -1.
	rows      map[string]int
	maxIDs    int
	conflicts []string
	repeated  int
}

func (r *Roads) readMatrix(ctx context.Context, job configs.Job, places []plan.Place) error {
	if len(places) > travel.MaxPlaces {
		return &plan.InputError{
			File: job.Travel.Matrix,
			Cause: fmt.Sprintf("a matrix serves up to %d places, and this night has %d",
				travel.MaxPlaces, len(places)),
			Remedy: "divide the job, or remove matrix from the config",
		}
	}
	places, indexes := distinct(places)
	f := &matrixFile{path: job.Travel.Matrix, aliases: aliasesOf(job, places), rows: map[string]int{}}
	if err := f.read(ctx, job); err != nil {
		return err
	}
	rows := resolve(f.aliases, f.ids)
	if err := f.checkPlaces(places, rows); err != nil {
		return err
	}
	if err := f.checkPairs(rows); err != nil {
		return err
	}
	if f.repeated > 0 {
		r.warn("The matrix gives different values for the same pair, and the last row counts: %s.",
			joinNames(f.conflicts, f.repeated))
	}
	for i, index := range indexes {
		indexes[i] = rows[index]
	}
	r.Travel = f.legs.Select(indexes)
	return nil
}

// distinct returns each place once, and the index in that list of each one given.
// A night that is under way has a place again for each vehicle that starts or ends there.
func distinct(places []plan.Place) (once []plan.Place, indexes []int) {
	seen := map[plan.Place]int{}
	for _, place := range places {
		key := plan.Place{ID: place.ID, Position: place.Position}
		if _, found := seen[key]; !found {
			seen[key], once = len(once), append(once, place)
		}
		indexes = append(indexes, seen[key])
	}
	return once, indexes
}

func (f *matrixFile) read(ctx context.Context, job configs.Job) error {
	file, err := os.Open(f.path)
	if err != nil {
		return &plan.InputError{
			File:   f.path,
			Cause:  fmt.Sprint("the matrix cannot be opened: ", errors.Unwrap(err)),
			Remedy: "put the file there, or correct matrix in the config",
		}
	}
	defer file.Close()
	for _, a := range f.aliases {
		f.maxIDs += len(a.ids)
	}
	f.legs = travel.NewMatrix(f.maxIDs)
	return ingest.ReadMatrix(f.path, file, job.Reading, func(fromID, toID string, leg plan.Leg) error {
		from, to := f.row(fromID), f.row(toID)
		if from < 0 || to < 0 {
			return nil
		}
		had, old := f.legs.Has(from, to), f.legs.Leg(from, to)
		f.legs.Set(from, to, leg)
		if had && old != f.legs.Leg(from, to) {
			f.repeated++
			if f.repeated <= maxNamed {
				f.conflicts = append(f.conflicts, f.pair(from, to))
			}
		}
		// There is no plan without the matrix, so only a shutdown stops the reading, not a deadline.
		if errors.Is(ctx.Err(), context.Canceled) {
			return ctx.Err()
		}
		return nil
	})
}

func (f *matrixFile) row(id string) int {
	row, met := f.rows[id]
	if !met {
		row = -1
		if len(f.ids) < f.maxIDs && slices.ContainsFunc(f.aliases, func(a aliases) bool { return a.rank(id) >= 0 }) {
			row, f.ids = len(f.ids), append(f.ids, id)
		}
		f.rows[id] = row
	}
	return row
}

func (f *matrixFile) pair(from, to int) string {
	return fmt.Sprintf("%q to %q", f.ids[from], f.ids[to])
}

func (f *matrixFile) checkPlaces(places []plan.Place, rows []int) error {
	var absent []string
	remedy := "add rows from and to each, with the ids of the input files"
	for i, place := range places {
		switch {
		case rows[i] >= 0:
		case f.aliases[i].unnamed:
			absent = slices.Insert(absent, 0, fmt.Sprintf("the depot at %v, %v", place.Lat, place.Lon))
			remedy = `add rows from and to each; a lone depot's id is "depot", ` +
				`or give a depot's id in the config as depot = { site = "ID", lat = …, lon = … }`
		case !slices.Contains(absent, label(place)):
			absent = append(absent, label(place))
		}
	}
	if len(absent) == 0 {
		return nil
	}
	return &plan.InputError{File: f.path, Cause: "the matrix lacks " + joinNames(absent, len(absent)), Remedy: remedy}
}

func (f *matrixFile) checkPairs(rows []int) error {
	rows = slices.Compact(slices.Sorted(slices.Values(rows)))
	var absent []string
	total := 0
	for _, from := range rows {
		for _, to := range rows {
			if from == to || f.legs.Has(from, to) {
				continue
			}
			total++
			if total <= maxNamed {
				absent = append(absent, f.pair(from, to))
			}
		}
	}
	if total == 0 {
		return nil
	}
	return &plan.InputError{
		File:   f.path,
		Cause:  "the matrix has no row from " + joinNames(absent, total),
		Remedy: "add one row for each direction between every two places",
	}
}

package roads

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// Written says what a matrix file holds.
type Written struct {
	Places   int      `json:"places"`
	Legs     int      `json:"legs"`
	Warnings []string `json:"warnings"`
}

// WriteMatrix writes the legs between the sites and the job's depots, as a matrix file that the job could read.
func WriteMatrix(
	ctx context.Context, w io.Writer, job configs.Job, sites []plan.Place, cache travel.Cache, o Options,
) (Written, error) {
	places := withDepots(job, sites)
	if len(places) > travel.MaxPlaces {
		return Written{}, &plan.InputError{
			Cause:  fmt.Sprintf("a matrix serves up to %d places, and there are %d", travel.MaxPlaces, len(places)),
			Remedy: "divide the places",
		}
	}
	ids, err := matrixIDs(job, places)
	if err != nil {
		return Written{}, err
	}
	r, err := Open(ctx, job, places, cache, o)
	if err != nil {
		return Written{}, err
	}
	for i, id := range ids {
		if strings.ContainsAny(id, "\",;\t|\r\n") {
			ids[i] = `"` + strings.ReplaceAll(id, `"`, `""`) + `"`
		}
	}
	out := bufio.NewWriterSize(w, 1<<16) // it keeps the first error
	_, _ = out.WriteString("from,to,seconds,meters\n")
	for from := range places {
		if err := ctx.Err(); err != nil {
			return Written{}, err
		}
		for to := range places {
			if from != to {
				_, _ = out.Write(appendRow(out.AvailableBuffer(), ids[from], ids[to], r.Travel.Leg(from, to)))
			}
		}
	}
	return Written{len(places), len(places) * (len(places) - 1), append([]string{}, r.Warnings...)}, out.Flush()
}

// appendRow is faster than encoding/csv, which matters for millions of rows.
func appendRow(row []byte, from, to string, leg plan.Leg) []byte {
	row = append(append(append(append(row, from...), ','), to...), ',')
	if leg.Duration >= plan.NoRoad {
		return append(row, "inf,inf\n"...)
	}
	row = append(strconv.AppendInt(row, int64(leg.Duration), 10), ',')
	return append(strconv.AppendInt(row, int64(leg.Distance), 10), '\n')
}

// withDepots adds the depots that are not among the sites.
func withDepots(job configs.Job, sites []plan.Place) []plan.Place {
	places := slices.Clip(sites)
	for _, v := range job.Vehicles {
		for _, d := range []configs.Depot{v.Depot, v.EndDepot} {
			if d.Position == nil {
				continue
			}
			place := plan.Place{ID: d.Site, Name: d.Name, Position: *d.Position}
			if d.Site == "" {
				place.ID = defaultDepotID
			}
			if !slices.ContainsFunc(places, func(p plan.Place) bool {
				return p.ID == place.ID && (d.Site != "" || p.Position == place.Position)
			}) {
				places = append(places, place)
			}
		}
	}
	return places
}

// matrixIDs returns for each place an id by which the job would find it in a matrix file.
func matrixIDs(job configs.Job, places []plan.Place) ([]string, error) {
	all, ids := aliasesOf(job, places), make([]string, len(places))
	for i, a := range all {
		if !a.unnamed {
			ids[i] = a.ids[0]
		}
	}
	for i, a := range all {
		if !a.unnamed {
			continue
		}
		candidates := append([]string{defaultDepotID}, a.ids...)
		own := slices.IndexFunc(candidates, func(id string) bool {
			for j, other := range all {
				if j != i && other.rank(id) >= 0 {
					return false
				}
			}
			return a.rank(id) >= 0
		})
		if own < 0 {
			return nil, &plan.InputError{
				Cause:  fmt.Sprintf("the depot at %v, %v has no name of its own", places[i].Lat, places[i].Lon),
				Remedy: `give it one in the config, as depot = { name = "North", lat = …, lon = … }`,
			}
		}
		ids[i] = candidates[own]
	}
	return ids, nil
}

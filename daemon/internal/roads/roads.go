// Package roads gives a job its travel times, from the source that its config
// names: a matrix file, an OSRM server, or else the great-circle estimate.
package roads

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/osrm"
)

// Roads is the travel between one night's places.
type Roads struct {
	Travel plan.Travel
	// Warnings are sentences for the manifests.
	Warnings []string

	// server is nil unless one is configured and has not failed tonight.
	server *osrm.Server
}

// Open returns the travel between the places. A depot's ID is its site, else "depot".
//
// A matrix file must hold every leg, or the error is a *plan.InputError. A
// server is asked until ctx ends, and its failure is only a warning: the legs it
// did not give come from cache, which may be nil, and then from the estimate.
func Open(ctx context.Context, job configs.Job, places []plan.Place, cache travel.Cache) (*Roads, error) {
	r := &Roads{Travel: travel.NewEstimate(places, job.Travel.SpeedKmh, job.Travel.Detour)}
	var err error
	switch {
	case job.Travel.Matrix != "":
		err = r.readMatrix(ctx, job, places)
	case job.Travel.OSRM != "":
		err = r.askServer(ctx, job, places, cache)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// warn adds a warning once, although a site that is also a depot is two places.
func (r *Roads) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, text) {
		r.Warnings = append(r.Warnings, text)
	}
}

// maxNamed is the most things that one message names.
const maxNamed = 10

// joinNames joins the first names of a list that has total entries.
func joinNames(names []string, total int) string {
	names = names[:min(len(names), maxNamed)]
	text := strings.Join(names, ", ")
	if total > len(names) {
		text += fmt.Sprintf(" and %d more", total-len(names))
	}
	return text
}

func label(p plan.Place) string {
	if p.Name == "" || strings.EqualFold(p.Name, p.ID) {
		return fmt.Sprintf("%q", p.ID)
	}
	return fmt.Sprintf("%q (%s)", p.ID, p.Name)
}

// Package roads gives a job its travel times, from the source that its config names.
package roads

import (
	"context"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// Roads is the travel between one night's places.
type Roads struct {
	Travel   plan.Travel
	Warnings []string
}

// Open returns the travel between the places. cache may be nil.
func Open(_ context.Context, job configs.Job, places []plan.Place, _ travel.Cache) (*Roads, error) {
	return &Roads{Travel: travel.NewEstimate(places, job.Travel.SpeedKmh, job.Travel.Detour)}, nil
}

// Trace fills in the paths of a plan's routes, where the source knows them.
func (r *Roads) Trace(context.Context, *plan.Plan) {}

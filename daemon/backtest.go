package daemon

import (
	"context"
	"io"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/backtest"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/plan"
)

// BacktestOptions asks for a backtest of a rebalance job.
type BacktestOptions struct {
	// From is the first night, as 2006-01-02. Without it, the nights are the history's last.
	Job, From string
	// Nights is zero for 14, or as many as the history allows.
	Nights int
	// TimeLimit is for each plan. Zero suits it to the number of stations.
	TimeLimit time.Duration
}

// Backtest is how many riders a job's recorded days would have turned away.
type Backtest struct {
	Job string `json:"job"`
	// Source is "trips" or "counts": what most stations were played from.
	Source string          `json:"source"`
	Nights []BacktestNight `json:"nights"`
	// Total sums the nights, and has no date.
	Total    BacktestNight `json:"total"`
	Warnings []string      `json:"warnings"`
}

// BacktestNight is the riders turned away from the start of one night's shifts to the start of the next: with no
// vans, with targets = "fill" and with targets = "demand". The distances are what the vans drove.
type BacktestNight struct {
	Date            string        `json:"date,omitempty"`
	NoVans          int           `json:"no_vans"`
	Fill            int           `json:"fill"`
	Demand          int           `json:"demand"`
	FillDistanceM   plan.Distance `json:"fill_distance_m"`
	DemandDistanceM plan.Distance `json:"demand_distance_m"`
}

// Backtest plays a job's history again, night by night. When ctx ends, it returns the nights that are done.
func (c *Client) Backtest(ctx context.Context, o BacktestOptions) (Backtest, error) {
	return backtestOperation.call(ctx, c, o, io.Discard)
}

var backtestOperation = operation[BacktestOptions, Backtest]{
	name: "backtest",
	do: func(ctx context.Context, p *parts, from caller, o BacktestOptions) (Backtest, error) {
		result, err := p.pipeline.Backtest(ctx, from.config, pipeline.BacktestOptions(o), from.progress)
		b := Backtest{
			Job: o.Job, Source: result.Source, Total: BacktestNight(result.Total()), Warnings: result.Warnings,
			Nights: convertAll(result.Nights, func(n backtest.Night) BacktestNight { return BacktestNight(n) }),
		}
		return b, err
	},
}

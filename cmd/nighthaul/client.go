package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

func (a *app) loadConfig() (*configs.Config, error) {
	path, err := configs.Find(a.configPath)
	if err != nil {
		return nil, err
	}
	return configs.Load(path)
}

func (a *app) client() (*daemon.Client, error) {
	config, err := a.loadConfig()
	if err != nil {
		return nil, err
	}
	return &daemon.Client{Config: config, Version: programVersion(), Log: a.stderr}, nil
}

func (a *app) warn(text string) {
	if text != "" {
		fmt.Fprintln(a.stderr, "warning:", report.Plain(text))
	}
}

// runHelp is part of the help of every command that takes a RUN.
const runHelp = `RUN is a number from "nighthaul history", or names a published plan: "latest",
a job, a date, "tonight", or JOB/DATE. RUN~1 is the same job's plan before it.`

// runReport is a run with its plan, as one JSON object. Without a plan it has only the run's fields.
type runReport struct {
	storage.Run
	Format   int                 `json:"format,omitempty"`
	Outbox   string              `json:"outbox,omitempty"`
	Routes   []plan.Route        `json:"routes,omitzero"`
	Stations []plan.StationLevel `json:"stations,omitzero"`
	Unserved []plan.Unserved     `json:"unserved,omitzero"`
	Warnings []string            `json:"warnings,omitzero"`
}

func newRunReport(run storage.Run, p *plan.Plan, outbox string) runReport {
	r := runReport{Run: run, Outbox: outbox}
	if p != nil {
		r.Format, r.Routes, r.Stations, r.Unserved, r.Warnings = p.Format, p.Routes, p.Stations, p.Unserved, p.Warnings
	}
	return r
}

func addNowFlag(flags *pflag.FlagSet, now *time.Time) {
	const usage = "run as if it were this `TIME`, such as 2026-12-21T21:00:00+01:00, for a rehearsal"
	flags.Func("now", usage, func(text string) (err error) {
		*now, err = time.Parse(time.RFC3339, text)
		if err != nil {
			return errors.New("write a date, a time and a zone, such as 2026-12-21T21:00:00+01:00 or …21:00:00Z")
		}
		return nil
	})
}

func clockTime(t time.Time) string { return t.Format("2006-01-02 15:04:05") }

func megabytes(n int64) string { return fmt.Sprintf("%.2f MB", float64(n)/1e6) }

package main

import (
	"fmt"
	"time"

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

func clockTime(t time.Time) string { return t.Format("2006-01-02 15:04:05") }

func megabytes(n int64) string { return fmt.Sprintf("%.2f MB", float64(n)/1e6) }

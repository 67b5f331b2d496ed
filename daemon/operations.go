package daemon

import (
	"context"
	"errors"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
)

// operations lists what the control socket answers. Their names and JSON forms are released.
var operations = []jsonOperation{
	planOperation, whatIfOperation, validateOperation, checkOperation, replayOperation, backtestOperation,
	historyOperation, showOperation, statusOperation, requestsOperation, matrixOperation,
	backupOperation, restoreOperation, compactOperation,
	notifyOperation, reloadOperation,
}

// none is the arguments or the result of an operation that has none.
type none struct{}

// planResult has an outcome and a failure, which may be nil, for each job.
type planResult struct {
	Outcomes []Outcome
	Failures []*control.Failure
}

var planOperation = operation[pipeline.Command, planResult]{
	name: "plan",
	do: func(ctx context.Context, p *parts, from caller, command pipeline.Command) (planResult, error) {
		requests, err := command.Requests(from.config, from.progress)
		if err != nil {
			return planResult{}, err
		}
		outcomes, errs := p.pipeline.RunAll(ctx, requests)
		return planResult{convertAll(outcomes, releasedOutcome), convertAll(errs, control.NewFailure)}, nil
	},
}

type whatIfArguments struct {
	pipeline.Command
	Fleets []pipeline.Fleet
}

var whatIfOperation = operation[whatIfArguments, []Trial]{
	name: "what-if",
	do: func(ctx context.Context, p *parts, from caller, arguments whatIfArguments) ([]Trial, error) {
		requests, err := arguments.Requests(from.config, from.progress)
		if err != nil {
			return nil, err
		}
		trials, err := p.pipeline.WhatIf(ctx, requests, arguments.Fleets)
		return convertAll(trials, releasedTrial), err
	},
}

var validateOperation = operation[[]string, []Validation]{
	name: "validate",
	do: func(ctx context.Context, p *parts, from caller, names []string) ([]Validation, error) {
		validations, err := p.pipeline.Validate(ctx, from.config, names, from.progress)
		return convertAll(validations, func(v pipeline.Validation) Validation { return Validation(v) }), err
	},
}

var checkOperation = operation[Edit, Checked]{
	name: "check",
	do: func(ctx context.Context, p *parts, from caller, edit Edit) (Checked, error) {
		checked, err := p.pipeline.Check(ctx, from.config, pipeline.Edit(edit))
		return releasedChecked(checked), err
	},
}

var replayOperation = operation[string, Replayed]{
	name: "replay",
	do: func(ctx context.Context, p *parts, from caller, run string) (Replayed, error) {
		replayed, err := pipeline.Replay(ctx, p.store, from.config, run, from.progress)
		return Replayed(replayed), err
	},
}

var historyOperation = operation[Filter, none]{
	name: "history", quick: true,
	do: func(_ context.Context, p *parts, from caller, filter Filter) (none, error) {
		return none{}, history.WriteJSON(from.output, p.store, from.config, history.Filter(filter))
	},
}

var requestsOperation = operation[Query, []Statement]{
	name: "requests", quick: true,
	do: func(_ context.Context, p *parts, from caller, query Query) ([]Statement, error) {
		statements, err := pipeline.Statements(p.store, from.config, pipeline.Query(query))
		return convertAll(statements, func(s backlog.Statement) Statement { return Statement(s) }), err
	},
}

var showOperation = operation[string, Stored]{
	name: "show", quick: true,
	do: func(_ context.Context, p *parts, from caller, run string) (Stored, error) {
		stored, err := history.Show(p.store, from.config, run)
		return Stored(stored), err
	},
}

var statusOperation = operation[none, Status]{
	name: "status", quick: true,
	do: func(_ context.Context, p *parts, from caller, _ none) (Status, error) {
		status, err := p.reporter.Status(from.config)
		return releasedStatus(status), err
	},
}

var backupOperation = operation[none, none]{
	name: "backup",
	do: func(_ context.Context, p *parts, from caller, _ none) (none, error) {
		return none{}, p.store.Backup(from.output)
	},
}

var restoreOperation = operation[string, Restored]{
	name: "restore",
	do: func(ctx context.Context, p *parts, _ caller, staged string) (Restored, error) {
		restored, err := p.maintainer.Restore(ctx, p.config.Load(), staged)
		return Restored(restored), err
	},
}

var compactOperation = operation[none, Compacted]{
	name: "compact",
	do: func(ctx context.Context, p *parts, from caller, _ none) (Compacted, error) {
		done, err := p.maintainer.Compact(ctx, from.config)
		return Compacted{Pruned(done.Pruned), done.BytesBefore, done.BytesAfter}, err
	},
}

var notifyOperation = operation[[]string, []HookTest]{
	name: "notify",
	do: func(ctx context.Context, p *parts, from caller, names []string) ([]HookTest, error) {
		selected, err := jobs.Select(from.config, names)
		var tests []alerts.Test
		for _, job := range selected {
			tests = append(tests, p.alerts.Test(ctx, job)...)
		}
		return convertAll(tests, func(t alerts.Test) HookTest { return HookTest(t) }), err
	},
}

var reloadOperation = operation[none, none]{
	name: "reload",
	do: func(ctx context.Context, p *parts, from caller, _ none) (none, error) {
		if p.reload == nil {
			return none{}, errors.New("no daemon is running")
		}
		return none{}, p.reload(ctx, from.config.Path)
	},
}

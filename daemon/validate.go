package daemon

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Validation is what a run of one job would find now.
type Validation struct {
	Job  string    `json:"job"`
	Kind plan.Kind `json:"kind"`
	Date string    `json:"date"`
	// The counts include what waits in the inbox.
	Stations int `json:"stations"`
	Sites    int `json:"sites"`
	Requests int `json:"requests"`
	Stock    int `json:"stock"`
	// Errors would cost a file or the run. A job that has had no input yet has only a warning.
	Errors   []string `json:"errors"`
	Warnings []string `json:"warnings"`
}

// Validate goes as far towards a plan as it can without changing anything or asking any server.
func (c *Client) Validate(ctx context.Context, jobs []string) ([]Validation, error) {
	return validateOperation.run(ctx, c, jobs)
}

var validateOperation = lengthy("validate", func(s *service, c call, jobs []string) ([]Validation, error) {
	tasks, err := s.tasks(c.config, jobs)
	if err != nil {
		return nil, err
	}
	var all []Validation
	for _, t := range tasks {
		v := Validation{Job: t.Name, Kind: t.Kind, Date: night.Date(t.Job, t.zone, time.Now()), Errors: []string{}, Warnings: []string{}}
		if err := s.validate(c, t, &v); err != nil {
			return nil, err
		}
		for _, h := range []configs.Hook{t.OnSuccess, t.OnFailure} {
			if len(h.Command) == 0 {
				continue
			}
			if _, err := exec.LookPath(h.Command[0]); err != nil {
				v.Warnings = append(v.Warnings, fmt.Sprintf("a hook's program cannot be run: %v", err))
			}
		}
		all = append(all, v)
	}
	return all, nil
})

func (s *service) validate(ctx context.Context, t task, v *Validation) error {
	drops := s.peek(t, v)
	var recipe storage.Recipe
	var inputs record.Inputs
	var unusable error
	err := s.store.Try(func(tx *storage.Tx) error {
		apply(tx.Job(t.Name), drops, time.Now())
		recipe, inputs, unusable = gather(tx, t, v.Date)
		return nil
	})
	if err != nil {
		return err
	}
	t.Travel.OSRM = ""
	spec := s.spec(t.Job, t.zone, v.Date, recipe, inputs)
	v.Stations, v.Sites, v.Requests, v.Stock = len(inputs.Stations), len(inputs.Sites), len(recipe.Requests), len(inputs.Stock)
	for _, w := range spec.Inputs.Warnings {
		v.Warnings = append(v.Warnings, w.String())
	}
	if stale := staleness(spec); stale != "" {
		v.Warnings = append(v.Warnings, stale)
	}
	if unusable == nil {
		_, unusable = night.Prepare(ctx, spec)
	}
	switch {
	case errors.Is(unusable, errNoInputs) && t.GBFS != "":
		v.Warnings = append(v.Warnings, "there is no inventory yet; the first run fetches the gbfs feed")
	case errors.Is(unusable, errNoInputs):
		v.Warnings = append(v.Warnings, unusable.Error())
	case unusable != nil:
		v.Errors = append(v.Errors, unusable.Error())
	}
	return nil
}

// peek reads the files that wait, leaves them where they are, and returns those that can be used.
func (s *service) peek(t task, v *Validation) []drop {
	if _, err := os.Lstat(t.Inbox); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	t.taking.Lock()
	defer t.taking.Unlock()
	list, err := (&inbox.Inbox{Dir: t.Inbox}).Scan(0, 0)
	if err != nil {
		v.Errors = append(v.Errors, err.Error())
	}
	for _, w := range leftBehind(list) {
		v.Warnings = append(v.Warnings, w.String())
	}
	var drops []drop
	for _, name := range list.Ready {
		if d := s.readDrop(t.Job, name, filepath.Join(t.Inbox, name)); d.err != nil {
			v.Errors = append(v.Errors, d.err.Error())
		} else {
			drops = append(drops, d)
		}
	}
	return drops
}

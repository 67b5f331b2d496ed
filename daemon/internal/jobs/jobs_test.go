package jobs

import (
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/configs"
)

func configWith(names ...string) *configs.Config {
	config := new(configs.Config)
	for _, name := range names {
		config.Jobs = append(config.Jobs, configs.Job{Name: name})
	}
	return config
}

func TestSelectKeepsTheConfigsOrder(t *testing.T) {
	config := configWith("a", "b", "c")
	selected, err := Select(config, []string{"c", "a"})
	if err != nil || len(selected) != 2 || selected[0].Name != "a" || selected[1].Name != "c" {
		t.Errorf("got %v and %v", selected, err)
	}
	if _, err := Select(config, []string{"a", "d"}); err == nil || !strings.Contains(err.Error(), "a, b, c") {
		t.Errorf("an unknown job gives %v", err)
	}
}

func TestFollowSeesReloadsAndEndsWithItsJob(t *testing.T) {
	changed := configWith("a")
	changed.Jobs[0].Seed = 7
	reloads := []*configs.Config{changed, configWith("b")}
	live := NewLiveConfig(configWith("a"))
	var seeds []uint64
	for job := range live.Follow(t.Context(), "a") {
		live.Store(reloads[len(seeds)])
		seeds = append(seeds, job.Seed)
	}
	if !slices.Equal(seeds, []uint64{0, 7}) {
		t.Errorf("seeds: %v", seeds)
	}
}

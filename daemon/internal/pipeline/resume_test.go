package pipeline

import (
	"testing"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

func TestARunFromBeforeMinWorthHasTheSameContent(t *testing.T) {
	contentOf := func(job configs.Job) string { return content(storage.Recipe{Settings: []byte(toJSON(job))}) }
	job := configs.DefaultJob(plan.KindRebalance)
	older, other := job, job
	older.Rebalance.MinWorth, other.Rebalance.MinMove = 0, 3
	if contentOf(older) != contentOf(job) || contentOf(other) == contentOf(job) {
		t.Error("min_worth must not count as a change, and min_move must")
	}
}

package storage

import (
	"iter"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// A job's history of trips and counts has a summary for each day, by its date in UTC. The day itself has a
// bucket of its own, because bbolt would otherwise write its large neighbours again with every sample.
const (
	usageBucket = "usage"
	usageKey    = "day"
)

func (j Job) usageSummaries() Table[usage.Summary] { return jobTable[usage.Summary](j, "usage-days") }

func (j Job) packedUsage(date string) Table[[]byte] {
	return table[[]byte](j.tx, jobsBucket, j.name, usageBucket, date)
}

func (j Job) usageDay(date string) (usage.Day, bool) {
	summary, found := j.usageSummaries().Get(date)
	if !found {
		return usage.Day{}, false
	}
	packed, found := j.packedUsage(date).Get(usageKey)
	if !found {
		j.tx.damaged("the history of job %s lacks %s", j.name, date)
	}
	start, _ := time.Parse(time.DateOnly, date)
	return usage.Day{Start: start, Summary: summary, Packed: packed}, found
}

func (j Job) checkUsage(date string, err error) {
	if err != nil {
		j.tx.damaged("job %s at %s: %v", j.name, date, err)
	}
}

// AddUsage adds the trips and counts of one file to the job's history. Those that it holds already count once.
func (j Job) AddUsage(history usage.History) {
	for _, day := range history {
		date := day.Start.Format(time.DateOnly)
		if old, found := j.usageDay(date); found {
			merged, err := old.Merge(day)
			j.checkUsage(date, err)
			if slices.Equal(merged.Packed, old.Packed) {
				continue
			}
			day = merged
		}
		j.packedUsage(date).Put(usageKey, day.Packed)
		j.usageSummaries().Put(date, day.Summary)
	}
}

// Usage yields the days of the job's history, in order, with what they hold from from on and before to.
// A zero time is no limit. Stations have the ids that they have in inventory, and others keep their own.
// The days may outlive the transaction; the sequence may not.
func (j Job) Usage(inventory []record.Station, from, to time.Time) iter.Seq2[record.UsageDay, error] {
	return func(yield func(record.UsageDay, error) bool) {
		matcher := usage.NewMatcher(inventory)
		for _, date := range j.usageSummaries().Keys("") {
			if start, _ := time.Parse(time.DateOnly, date); !usage.Overlaps(start, from, to) {
				continue
			}
			day, _ := j.usageDay(date)
			read, err := day.Read(matcher, from, to)
			j.checkUsage(date, err)
			if len(read.Stations) > 0 && !yield(read, nil) {
				return
			}
		}
		if j.tx.err != nil {
			yield(record.UsageDay{}, j.tx.err)
		}
	}
}

// UsageDays returns the summary of each day of the job's history, oldest first.
func (j Job) UsageDays() (days []usage.Summary) {
	for _, day := range j.usageSummaries().From("") {
		days = append(days, day)
	}
	return days
}

// UsageSummary says how much the job's history holds, and its first and last time.
func (j Job) UsageSummary() (sum usage.Summary) {
	for _, day := range j.usageSummaries().From("") {
		sum.Add(day)
	}
	return sum
}

// PruneUsage keeps the newest days of a job's history, as many as fit in kept, and returns how many it deleted.
// Only days that hold something count, so neither a pause nor a row with a wrong date costs the rest.
// Days after now are counted apart, so that they never push out real ones.
func (s *Store) PruneUsage(job string, kept time.Duration, now time.Time) (int, error) {
	const day = 24 * time.Hour
	var old []string
	err := s.View(func(tx *Tx) error {
		days, dates := int((kept+day-1)/day), tx.Job(job).usageSummaries().Keys("")
		future, _ := slices.BinarySearch(dates, now.UTC().Add(day).Format(time.DateOnly))
		old = slices.Concat(dates[:max(future-days, 0)], dates[future:max(len(dates)-days, future)])
		return nil
	})
	if err != nil || len(old) == 0 {
		return 0, err
	}
	return len(old), s.Update(func(tx *Tx) error {
		for _, date := range old {
			tx.Job(job).usageSummaries().Delete(date)
			if b := tx.bucket([]string{jobsBucket, job, usageBucket}); b != nil && b.Bucket([]byte(date)) != nil {
				tx.fail(b.DeleteBucket([]byte(date)))
			}
		}
		return nil
	})
}

func (j Job) verifyUsage() {
	dates := j.usageSummaries().Keys("")
	for _, date := range dates {
		day, _ := j.usageDay(date)
		j.checkUsage(date, day.Check())
	}
	if !slices.Equal(dates, jobTable[struct{}](j, usageBucket).Keys("")) {
		j.tx.damaged("the history of job %s has days that its index lacks", j.name)
	}
}

// allowUsage leads from format 2 to format 3, in which a job may have a history of trips and counts. That starts
// empty. The new number keeps out older programs, which would neither prune it nor know the types of bikes.
func allowUsage(*Tx) error { return nil }

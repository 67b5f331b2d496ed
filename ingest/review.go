package ingest

import (
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

// Review says whether a snapshot replaces the previous one of its kind. One
// that is older, by its own stamp and for the same system, does not. One that
// is far smaller does, with a warning, since half a table still reads well.
func Review(previous, next record.Part) (replaces bool, warnings []record.Warning) {
	warn := func(format string, args ...any) []record.Warning {
		return []record.Warning{{Source: next.Source, Text: fmt.Sprintf(format, args...)}}
	}
	had, has := count(previous), count(next)
	switch {
	case next.Kind == record.Requests || next.Kind == record.Targets || had == 0:
	case isOutdated(previous, next):
		return false, nil
	case has == 0:
		return false, warn("the snapshot is empty, so the previous one stays in force")
	case isOlder(previous, next) && sameSystem(previous, next):
		return false, warn("the snapshot is from %s, older than the one from %s, which stays in force",
			next.Updated.UTC().Format(time.RFC3339), previous.Updated.UTC().Format(time.RFC3339))
	case 3*has <= 2*had:
		return true, warn("the snapshot is far smaller than the previous one, with %d rows after %d; "+
			"check that it was written in full", has, had)
	}
	return true, nil
}

func isOlder(previous, next record.Part) bool {
	// A stamp from the future comes from a wrong clock, and must not shut out all that follow.
	believable := previous.Received.IsZero() || previous.Updated.Before(previous.Received.Add(time.Hour))
	return believable && !next.Updated.IsZero() && next.Updated.Before(previous.Updated)
}

// sameSystem reports whether the parts share most of their ids, and lie in one place if they say where.
func sameSystem(a, b record.Part) bool {
	inA, shared := byID(a.Stations), 0
	for _, s := range b.Stations {
		if other := inA[s.ID]; other != nil &&
			(s.Position == nil || other.Position == nil || kilometres(*s.Position, *other.Position) < 1) {
			shared++
		}
	}
	return 2*shared > max(len(a.Stations), len(b.Stations))
}

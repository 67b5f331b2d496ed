package intake

import (
	"regexp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// putNotices queues a file's warnings for the manifests. It drops the notices of an
// earlier file of the same name that was rejected, or whose warnings a plan has shown.
func putNotices(job storage.Job, kind plan.Kind, file File) {
	notices, had := job.Notices().Get(file.name)
	outdated := func(n storage.Notice) bool { return n.Rejected || file.err == nil && n.Shown != "" }
	notices = slices.DeleteFunc(notices, outdated)
	if file.err != nil {
		warning := record.Warning{Text: "A file was rejected, and is not in this plan: " + file.err.Error()}
		orders := file.hasOrders || ordersName.MatchString(file.name) ||
			withoutDigits(file.name) == withoutDigits(job.State().OrdersFile)
		orders = orders && kind == plan.KindTransfer
		notices = append(notices, storage.Notice{Rejected: true, Orders: orders, Warning: warning})
	} else {
		for _, warning := range file.warnings {
			notices = append(notices, storage.Notice{Warning: warning})
		}
	}
	if len(notices) > 0 {
		job.Notices().Put(file.name, notices)
	} else if had {
		job.Notices().Delete(file.name)
	}
}

// addNotices queues further warnings of a file.
func addNotices(job storage.Job, name string, warnings []record.Warning) {
	notices, _ := job.Notices().Get(name)
	for _, warning := range warnings {
		notices = append(notices, storage.Notice{Warning: warning})
	}
	if len(warnings) > 0 {
		job.Notices().Put(name, notices)
	}
}

// A file too broken to show its kind is known by its name: by these words, or as the last orders but for a date.
var ordersName, digits = regexp.MustCompile(`(?i)(^|[^a-z])(order|request)`), regexp.MustCompile(`\d+`)

func withoutDigits(name string) string { return digits.ReplaceAllString(name, "0") }

// ordersAccepted ends the failure of earlier files of orders: of all if the new one is
// a whole open list, and otherwise of those that a plan has reported.
func ordersAccepted(job storage.Job, name string, isList bool) {
	job.Change(func(state *storage.State) { state.OrdersFile = name })
	for key, notices := range job.Notices().From("") {
		if i := slices.IndexFunc(notices, func(n storage.Notice) bool { return n.Orders }); i >= 0 {
			notices[i].Orders = !isList && notices[i].Shown == ""
			job.Notices().Put(key, notices)
		}
	}
}

// WarningsFor returns the warnings that a plan for date shows: the new ones, and those of that date's earlier plans.
func WarningsFor(job storage.Job, date string) []record.Warning {
	var warnings []record.Warning
	seen := map[record.Warning]bool{}
	for _, notices := range job.Notices().From("") {
		for _, n := range notices {
			if (n.Shown == "" || n.Shown == date) && !seen[n.Warning] {
				warnings, seen[n.Warning] = append(warnings, n.Warning), true
			}
		}
	}
	return warnings
}

// MarkShown records that a plan for date showed the warnings, and deletes those shown for earlier dates.
func MarkShown(job storage.Job, date string, warnings []record.Warning) {
	shown := map[record.Warning]bool{}
	for _, w := range warnings {
		shown[w] = true
	}
	for name, notices := range job.Notices().From("") {
		notices = slices.DeleteFunc(notices, func(n storage.Notice) bool { return n.Shown != "" && n.Shown < date })
		for i := range notices {
			if notices[i].Shown == "" && shown[notices[i].Warning] {
				notices[i].Shown = date
			}
		}
		if len(notices) == 0 {
			job.Notices().Delete(name)
		} else {
			job.Notices().Put(name, notices)
		}
	}
}

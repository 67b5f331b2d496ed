package main

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// progressBar shows a search on a terminal. Anywhere else it shows nothing.
type progressBar struct {
	bar      *progressbar.ProgressBar
	terminal *os.File
}

const progressSteps = 1000

func newProgressBar(a *app) progressBar {
	file, ok := a.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return progressBar{}
	}
	return progressBar{terminal: file, bar: progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(a.stderr),
		progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionClearOnFinish(),
	)}
}

// show moves the bar to done, from 0 to 1, beside words for the best plan so far.
func (p progressBar) show(done float64, best string) { p.describe(done, best+" (Ctrl-C keeps it)") }

func (p progressBar) describe(done float64, text string) {
	if p.bar != nil {
		p.bar.Describe(text)
		_ = p.bar.Set(min(int(done*progressSteps), progressSteps-1)) // a terminal that has gone away needs no bar
	}
}

// clear removes the bar. A later show draws it again.
func (p progressBar) clear() {
	if p.bar != nil {
		fmt.Fprint(p.terminal, "\r\x1b[K") // the whole line, with the ^C that a terminal echoes
	}
}

// searchBar shows the searches of one command on one progress bar.
type searchBar struct {
	bar  progressBar
	mu   sync.Mutex
	jobs map[string]daemon.Progress
}

func newSearchBar(a *app) *searchBar {
	return &searchBar{bar: newProgressBar(a), jobs: map[string]daemon.Progress{}}
}

func (b *searchBar) show(p daemon.Progress) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if p.PreparingMap {
		b.bar.describe(p.Done, "preparing the map")
		return
	}
	b.jobs[p.Job] = p
	done, best := 1.0, []string{}
	for _, name := range slices.Sorted(maps.Keys(b.jobs)) {
		p := b.jobs[name]
		text := fmt.Sprintf("shortfall %.0f", p.Undone)
		switch {
		case p.Kind == plan.KindTransfer && p.Undone > 0:
			text = fmt.Sprintf("unserved %.3g", p.Undone)
		case p.Kind == plan.KindTransfer:
			text = fmt.Sprintf("cost %.2f", float64(p.Cost)/1e6)
		case p.Undone == 0 || p.Demand:
			text = phrase.Duration(plan.Duration(p.Cost)) + " of work"
		}
		done, best = min(done, p.Done), append(best, text)
	}
	b.bar.show(done, strings.Join(best, ", "))
}

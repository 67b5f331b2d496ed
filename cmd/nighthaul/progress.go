package main

import (
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progressBar shows a search on a terminal. Anywhere else it shows nothing.
type progressBar struct{ bar *progressbar.ProgressBar }

const progressSteps = 1000

func newProgressBar(a *app) progressBar {
	if file, ok := a.stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return progressBar{}
	}
	return progressBar{progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(a.stderr),
		progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionClearOnFinish(),
	)}
}

// show moves the bar to done, from 0 to 1, beside words for the best plan so far.
func (p progressBar) show(done float64, best string) {
	if p.bar != nil {
		p.bar.Describe(best + " (Ctrl-C keeps it)")
		_ = p.bar.Set(min(int(done*progressSteps), progressSteps-1)) // a terminal that has gone away needs no bar
	}
}

// clear removes the bar. A later show draws it again.
func (p progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Clear() // as in show
	}
}

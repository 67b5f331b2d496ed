package main

import (
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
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
func (p progressBar) show(done float64, best string) {
	if p.bar != nil {
		p.bar.Describe(best + " (Ctrl-C keeps it)")
		_ = p.bar.Set(min(int(done*progressSteps), progressSteps-1)) // a terminal that has gone away needs no bar
	}
}

// clear removes the bar. A later show draws it again.
func (p progressBar) clear() {
	if p.bar != nil {
		fmt.Fprint(p.terminal, "\r\x1b[K") // the whole line, with the ^C that a terminal echoes
	}
}

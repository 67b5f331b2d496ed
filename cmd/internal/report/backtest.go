package report

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// Backtest writes a line for each night, a chart of the totals, and what they come to.
func Backtest(w io.Writer, b daemon.Backtest, units string) {
	const row, nightWidth, totalWidth = "%-14s %8s %8s %8s  %s", 36, 44
	line := func(label string, n daemon.BacktestNight, bar string) {
		text := fmt.Sprintf(row, label, phrase.Number(n.NoVans), phrase.Number(n.Fill), phrase.Number(n.Demand), bar)
		fmt.Fprintln(w, strings.TrimRight(text, " "))
	}
	fmt.Fprintf(w, "%s: riders turned away on %s, played from its %s\n\n",
		Plain(b.Job), phrase.Count(len(b.Nights), "day"), b.Source)
	fmt.Fprintf(w, row+"\n", "after night of", "no vans", "fill", "demand", "█ demand  ▒ fill  · no vans")
	most := 1
	for _, n := range b.Nights {
		most = max(most, n.NoVans, n.Fill, n.Demand)
	}
	for _, n := range b.Nights {
		day, _ := time.Parse(time.DateOnly, n.Date)
		line(day.Format("Mon 2006-01-02"), n, nightBar(n, most, nightWidth))
	}
	t := b.Total
	line("total", t, "")
	fmt.Fprintln(w)
	total := func(label string, riders int, note string) {
		bar := strings.Repeat("█", scaled(riders, max(t.NoVans, t.Fill, t.Demand, 1), totalWidth))
		fmt.Fprintf(w, "%-8s %s %s%s\n", label, bar, phrase.Number(riders), note)
	}
	total("no vans", t.NoVans, "")
	total("fill", t.Fill, ", driving "+phrase.Distance(t.FillDistanceM, units))
	total("demand", t.Demand, ", driving "+phrase.Distance(t.DemandDistanceM, units))
	fmt.Fprintf(w, "\nPlans from demand turn away %s than plans for the fill, and %s than no vans.\n",
		fewer(t.Fill-t.Demand), fewer(t.NoVans-t.Demand))
	if b.Source == "counts" {
		fmt.Fprintln(w, "The riders whom an empty or full station hid from the counts are estimated.")
	}
	writeWarnings(w, b.Warnings)
}

// nightBar lays a night's three bars over each other, with the shortest in front.
func nightBar(n daemon.BacktestNight, most, width int) string {
	bars := map[string]int{"█": n.Demand, "▒": n.Fill, "·": n.NoVans}
	var text strings.Builder
	for cell := range width {
		front := ""
		for _, mark := range []string{"█", "▒", "·"} {
			if cell < scaled(bars[mark], most, width) && (front == "" || bars[mark] < bars[front]) {
				front = mark
			}
		}
		text.WriteString(front)
	}
	return text.String()
}

func scaled(value, most, width int) int { return (value*width + most/2) / most }

func fewer(riders int) string {
	if riders < 0 {
		return phrase.Number(-riders) + " more"
	}
	return phrase.Number(riders) + " fewer"
}

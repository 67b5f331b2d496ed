package main

import (
	"fmt"
	"html"
	"math"
	"strings"
	"time"
)

// chart collects a line for each run: its best value against time.
type chart struct {
	axis  string
	lines []*line
}

type line struct {
	name   string
	points []point
}

type point struct{ seconds, value float64 }

// line starts a run's clock, and returns the function that marks a value on it.
func (c *chart) line(name string) func(value float64) {
	l, began := &line{name: name}, time.Now()
	c.lines = append(c.lines, l)
	return func(value float64) { l.points = append(l.points, point{time.Since(began).Seconds(), value}) }
}

// extent leaves out the values of each run's first tenth, which would flatten the rest.
func (c *chart) extent() (seconds, low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, l := range c.lines {
		for _, p := range l.points[len(l.points)/10:] {
			seconds, low, high = max(seconds, p.seconds), min(low, p.value), max(high, p.value)
		}
	}
	margin := max((high-low)/20, 0.01)
	return seconds, low - margin, high + margin
}

func (c *chart) svg() string {
	const left, top, width, height, ticks = 70, 30, 700, 400, 5
	seconds, low, high := c.extent()
	var b strings.Builder
	b.WriteString(
		`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 480" font-family="sans-serif" font-size="12">` + "\n",
	)
	fmt.Fprintf(
		&b,
		`<rect width="800" height="480" fill="#fff"/><text x="%d" y="18">%s</text>`+"\n",
		left,
		html.EscapeString(c.axis),
	)
	for i := range ticks + 1 {
		x, y, share := left+width*i/ticks, top+height-height*i/ticks, float64(i)/ticks
		fmt.Fprintf(&b, `<path d="M%d %dv%dM%d %dh%d" stroke="#ddd"/>`, x, top, height, left, y, width)
		fmt.Fprintf(&b, `<text x="%d" y="%d" text-anchor="middle">%.3g s</text>`, x, top+height+18, share*seconds)
		fmt.Fprintf(&b, `<text x="%d" y="%d" text-anchor="end">%.2f</text>`+"\n", left-6, y+4, low+share*(high-low))
	}
	fmt.Fprintf(&b, `<svg x="%d" y="%d" width="%d" height="%d">`+"\n", left, top, width, height)
	for _, l := range c.lines {
		b.WriteString(`<polyline fill="none" stroke="#0072b2" stroke-opacity=".7" stroke-width="1.5" points="`)
		for _, p := range l.points {
			fmt.Fprintf(&b, "%.1f,%.1f ", width*p.seconds/seconds, height*(high-p.value)/(high-low))
		}
		fmt.Fprintf(&b, `"><title>%s</title></polyline>`+"\n", html.EscapeString(l.name))
	}
	b.WriteString("</svg></svg>\n")
	return b.String()
}

package manifest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// tab is a page in headless Chromium. Anything that reaches its console fails the test.
type tab struct {
	testing.TB
	ctx context.Context
}

type screen struct{ width, height int64 }

var screens = map[string]screen{"desktop": {1440, 900}, "phone": {360, 740}}

// startBrowser returns a context in which newTab opens tabs.
func startBrowser(t testing.TB) context.Context {
	t.Helper()
	// With no UserDataDir, chromedp makes a fresh one and removes it.
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.WSURLReadTimeout(3 * time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	for _, flag := range strings.Fields(`headless disable-gpu disable-quic no-first-run
		disable-background-networking disable-component-update disable-sync`) {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 8*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

func newTab(browser context.Context, t testing.TB, size screen) tab {
	t.Helper()
	ctx, stop := chromedp.NewContext(browser)
	page, messages := tab{t, ctx}, chromedp.Console(ctx)
	t.Cleanup(func() {
		defer stop()
		// Messages keep their order, so this one marks the end.
		page.text(`console.log("end") ?? ""`)
		for message, err := range messages {
			if err != nil || message.Text == "end" {
				return
			}
			t.Errorf("console: %v", message)
		}
	})
	page.do(chromedp.EmulateViewport(size.width, size.height))
	return page
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

// open loads a file as a double click would, and checks that it fits the screen's width.
func (p tab) open(dir, name string) {
	p.Helper()
	p.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.Join(dir, name)}).String()))
	p.want(`document.documentElement.scrollWidth <= innerWidth`, "true")
}

// reload waits for the new document itself, since a change of the address's
// fragment just before it can make chromedp.Reload return early.
func (p tab) reload() {
	p.Helper()
	p.text("window.beforeReload = true")
	p.do(chromedp.Reload())
	loaded := chromedp.Evaluate[bool](`!window.beforeReload && document.readyState === "complete"`)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		// There is an error while the documents change over.
		if done, err := chromedp.Run(p.ctx, loaded); err == nil && done {
			return
		}
	}
	p.Fatal("the page did not load again")
}

// click uses the mouse, so it misses an element that is hidden or covered.
func (p tab) click(selector string) {
	p.Helper()
	var x, y float64
	centre := p.text(fmt.Sprintf(`(element => {
		element.scrollIntoView({block: "center"});
		const box = element.getBoundingClientRect();
		return (box.x + box.width / 2) + " " + (box.y + box.height / 2);
	})(document.querySelector(%q))`, selector))
	if _, err := fmt.Sscan(centre, &x, &y); err != nil {
		p.Fatal(err)
	}
	p.do(chromedp.MouseClickXY(x, y))
}

func (p tab) text(expression string) string {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		p.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (p tab) want(expression, want string) {
	p.Helper()
	if got := p.text(expression); got != want {
		p.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// shows checks that an element's visible text has each part.
func (p tab) shows(selector string, parts ...string) {
	p.Helper()
	got := strings.Join(strings.Fields(p.text(fmt.Sprintf(`document.querySelector(%q).innerText`, selector))), " ")
	for _, part := range parts {
		if !strings.Contains(got, strings.Join(strings.Fields(part), " ")) {
			p.Errorf("%s shows %q, want %q in it", selector, got, part)
		}
	}
}

// onMap is an expression for the count of matching marks that can be seen inside the map's frame.
func onMap(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(mark => {
		const box = mark.getBoundingClientRect(), map = document.getElementById("map").getBoundingClientRect();
		return box.width > 2 && box.left >= map.left && box.right <= map.right &&
			box.top >= map.top && box.bottom <= map.bottom;
	}).length`, selector)
}

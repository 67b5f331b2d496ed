package manifest

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nighthaul/nighthaul/plan"
)

func TestPagesInChromium(t *testing.T) {
	browser := startBrowser(t)
	city := written(t, cityPlan(30, 3, 8), Options{})
	for name, size := range screens {
		t.Run("review on a "+name, func(t *testing.T) { reviewRoutes(newTab(browser, t, size), city) })
	}
	t.Run("driver on a desktop", func(t *testing.T) {
		tickStops(newTab(browser, t, screens["desktop"]), city, "van-1")
	})
	t.Run("driver on a phone", func(t *testing.T) { tickStops(newTab(browser, t, screens["phone"]), city, "van-2") })
	for name, test := range map[string]func(context.Context, *testing.T){
		"without Leaflet": withoutLeaflet, "with tiles": withTiles, "transfer": transferPages,
		"odd names": oddPages, "no routes": idlePage, "storage refused": storageRefused, "riders": ridersPage,
	} {
		t.Run(name, func(t *testing.T) { test(browser, t) })
	}
}

// reviewRoutes takes the review page of cityPlan(30, 3, 8) through a dispatcher's evening.
func reviewRoutes(page tab, dir string) {
	page.open(dir, "index.html")
	page.shows("h1", "3 vans move 90 bikes over 43.4 km and cut the shortfall by 80%.")
	page.shows("#undone", "No time left in the shifts", "6 stations · 36 bikes", "What would help: Another van",
		"No van has time for Street 29.")
	page.want(onMap("#courses polyline"), "3")
	page.want(onMap("#places .ok"), "24")
	page.click(".switch label:first-child")
	page.want(onMap("#places .ok"), "0")
	page.want(onMap("#places :is(.empty, .full)"), "30")

	page.click(`.vehicle [data-select="1"] span`)
	page.want(onMap("#courses polyline"), "1")
	page.want(onMap(`polyline[data-route="1"]`), "1")
	page.want(onMap(".halts rect"), "8")
	page.shows("aside", "van-2", "Street 8", "Pick up 6", "Break 30 min")
	page.click(`.itinerary.selected [data-seq="2"]`)
	page.shows("#tip", "Street 9", "van-2, stop 2: Drop off 6")
	page.click(`.itinerary.selected [data-step="1"]`)
	page.want(onMap(`polyline[data-route="2"]`), "1")
	page.click(`.itinerary.selected [data-select=""]`)
	page.want(onMap("#courses polyline"), "3")
	page.click(`.lane[data-route="0"] button`)
	page.shows("aside", "van-1", "Street 0")

	page.click("#find")
	page.do(chromedp.KeyEvent("street 17" + kb.Enter))
	page.shows("#tip", "Street 17", "Bikes 0 → 6 · target 6–14", "van-3")
	page.click(`[data-find="029"]`)
	page.shows("#tip", "Street 29")
	page.want(onMap(".found"), "1")
}

func tickStops(page tab, dir, van string) {
	page.open(dir, "drivers/"+van+".html")
	page.want(`document.querySelectorAll(":checked[type=checkbox]").length`, "0")
	page.shows(".next", "22:00", "Depot", "Start")
	page.click(".next .tick")
	page.shows(".next", "22:05", "Pick up 6", "6 of 20", "20 → 14")
	page.click(".next .tick")
	page.reload()
	page.want(`[...document.querySelectorAll(".stop:has(.tick :checked)")].map(stop => stop.id)`, "stop-0,stop-1")
	page.shows(".next", "22:14", "Drop off 6")
	page.want(`(box => box.top >= 0 && box.bottom <= innerHeight)`+
		`(document.querySelector(".next").getBoundingClientRect())`, "true")
	page.click("#stop-1 .tick")
	page.shows(".next", "22:05")
	page.want(`performance.getEntriesByType("resource").length`, "0")
}

func storageRefused(browser context.Context, t *testing.T) {
	dir := written(t, cityPlan(8, 1, 8), Options{})
	refuse := `<script>Object.defineProperty(window, "localStorage", ` +
		`{get() { throw new Error("refused") }})</script><script>`
	replace(t, dir, "drivers/van-1.html",
		bytes.Replace([]byte(read(t, dir, "drivers/van-1.html")), []byte("<script>"), []byte(refuse), 1))
	tickStops(newTab(browser, t, screens["phone"]), dir, "van-1")
}

func replace(t *testing.T, dir, name string, content []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func withoutLeaflet(browser context.Context, t *testing.T) {
	p, dir := cityPlan(30, 3, 8), t.TempDir()
	r := newReview(p, newRouteSheets(p, ""), Options{}, nil)
	r.Leaflet = false
	var content bytes.Buffer
	if err := r.writePage(&content); err != nil {
		t.Fatal(err)
	}
	replace(t, dir, "index.html", content.Bytes())
	page := newTab(browser, t, screens["desktop"])
	reviewRoutes(page, dir)
	page.want("typeof L", "undefined")
}

func withTiles(browser context.Context, t *testing.T) {
	if !HasLeaflet() {
		missing(t, "Leaflet (make embedded)")
	}
	var served atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		served.Add(1)
		if err := png.Encode(w, image.NewGray(image.Rect(0, 0, 1, 1))); err != nil {
			t.Log(err)
		}
	}))
	t.Cleanup(server.Close)
	page := newTab(browser, t, screens["desktop"])
	page.open(written(t, cityPlan(30, 3, 8), Options{
		Tiles:       server.URL + "/{z}/{x}/{y}.png?{key}",
		Attribution: "© <b>Us</b>",
		Units:       "miles",
	}), "index.html")
	page.shows(".leaflet-control-attribution", "© <b>Us</b>")
	if served.Load() == 0 {
		t.Error("no tile was asked for")
	}
	// The depot lies in its tile where the usual formula of web maps puts it, also after zooming.
	const offTile = `(() => {
		const tile = [...document.querySelectorAll(".leaflet-tile")].at(-1), box = tile.getBoundingClientRect();
		const [z, x, y] = new URL(tile.src).pathname.match(/\d+/g).map(Number), lat = 59.915 * Math.PI / 180;
		const wantX = box.x + box.width * ((10.745 + 180) / 360 * 2 ** z - x);
		const wantY = box.y +
			box.height * ((1 - Math.log(Math.tan(lat) + 1 / Math.cos(lat)) / Math.PI) / 2 * 2 ** z - y);
		const {e, f} = document.querySelector("#depots > g").getScreenCTM();
		return Math.hypot(e - wantX, f - wantY) > 3;
	})()`
	page.want(offTile, "false")
	page.click(".leaflet-control-zoom-in")
	page.want(offTile, "false")
	page.do(chromedp.DragAndDropXY(300, 500, 380, 540))
	page.want(offTile, "false")
	page.click("#enlarge")
	page.want(`document.getElementById("routes").offsetHeight`, "900")
	page.want(offTile, "false")
}

func transferPages(browser context.Context, t *testing.T) {
	dir := written(t, transferPlan(), Options{Trend: []Night{{Date: "2026-12-20"}}})
	page := newTab(browser, t, screens["phone"])
	page.open(dir, "index.html")
	page.want(onMap("#places circle"), "3")
	page.shows("#deliveries", "23:00 R1 Corner shop Harbour, Mill flour, sugar 8 truck-1 23:00–01:00")
	page.shows("#undone", "Too large for any vehicle", "R2", "It fits no vehicle.")
	page.shows("#trend", "20 Dec", "21 Dec")
	page.open(dir, "drivers/truck-1.html")
	page.shows("#stop-3", "Drop off 8", "Window 23:00–01:00", "Arrive 22:23, wait 37 min", "5 flour R1 · from Mill")
	page.want(`new URL(document.querySelector("#stop-3 .go").href).searchParams.get("destination")`,
		"59.930000,10.790000")
}

func oddPages(browser context.Context, t *testing.T) {
	dir := written(t, oddPlan(), Options{})
	page := newTab(browser, t, screens["phone"])
	page.open(dir, "index.html")
	page.shows("#warnings", oddNames...)
	page.shows("#fleet", oddNames...)
	page.click(`.vehicle [data-select="0"] span`)
	page.click(`.itinerary.selected [data-seq="1"]`)
	page.shows("#tip", oddNames[0])
	page.want("window.injected", "undefined")
	for i := range oddNames {
		link := fmt.Sprintf(`document.querySelectorAll(".vehicle a[href$=html]")[%d].href`, i)
		path := page.text("decodeURIComponent(new URL(" + link + ").pathname)")
		if _, err := os.Stat(path); err != nil {
			t.Errorf("the link to %q: %v", oddNames[i], err)
		}
	}
	page.open(dir, "drivers/"+newRouteSheets(oddPlan(), "")[0].File+".html")
	page.shows("ol", oddNames[:2]...)
	page.want("window.injected", "undefined")
}

func idlePage(browser context.Context, t *testing.T) {
	page := newTab(browser, t, screens["desktop"])
	page.open(written(t, cityPlan(1, 0, 0), Options{}), "index.html")
	page.shows("h1", "No van goes out, leaving 1 station off target.")
	page.want(onMap("#places path"), "1")
}

// BenchmarkOpenNewYork runs from asking for the review page until a frame has been painted.
func BenchmarkOpenNewYork(b *testing.B) { benchmarkOpen(b, newYork()) }

// BenchmarkOpenNewYorkWithStreets has as many streets as a page may hold.
func BenchmarkOpenNewYorkWithStreets(b *testing.B) {
	benchmarkOpen(b, withStreets(newYork(), int(math.Sqrt(pagePoints/4))-1))
}

func benchmarkOpen(b *testing.B, p plan.Plan) {
	dir := written(b, p, Options{})
	page := newTab(startBrowser(b), b, screens["desktop"])
	for b.Loop() {
		page.open(dir, "index.html")
		const painted = `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))`
		if _, err := chromedp.Run(page.ctx,
			chromedp.Evaluate[float64](painted, chromedp.EvalAwaitPromise)); err != nil {
			b.Fatal(err)
		}
	}
}

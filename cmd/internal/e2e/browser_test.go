//go:build linux

package e2e

import (
	"context"
	"os"
	"os/exec"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/nighthaul/nighthaul/plan"
)

func startChromium(t *testing.T) context.Context {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 4*patience)
		t.Cleanup(stop)
		ctx, stop = chromedp.NewExecAllocator(ctx, chromedp.ExecPath(path), chromedp.WSURLReadTimeout(patience),
			chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("headless", true),
			chromedp.Flag("disable-gpu", true), chromedp.Flag("disable-background-networking", true),
			chromedp.Flag("disable-component-update", true), chromedp.Flag("no-first-run", true))
		t.Cleanup(stop)
		ctx, stop = chromedp.NewContext(ctx)
		t.Cleanup(stop)
		return ctx
	}
	if os.Getenv("NIGHTHAUL_REQUIRE_TOOLS") == "1" {
		t.Fatal("chromium is not installed, and NIGHTHAUL_REQUIRE_TOOLS=1 forbids skipping")
	}
	t.Skip("skipped: chromium is not installed")
	return nil
}

func TestDriversReportReachesTheNextPlan(t *testing.T) {
	s, browser := newSite(t, stores(never+quick)), startChromium(t)
	s.write("inbox/stores/sites.csv", "id,name,lat,lon,address,phone,notes\nW,Warehouse,59.91,10.74,,,\n"+
		"A,Shop A,59.92,10.76,Quay 1,+47 22 00 00 00,Use the back door\nB,Shop B,59.93,10.75,,,\n")
	s.write("inbox/stores/orders.csv",
		"request,from,to,item,quantity,notes\n=R1,W,A,\"Tea, green\",7,Keep dry\nR2,W,B,Jam,3,\n")
	s.run(0, "plan", "--date", night(0))

	do := func(steps ...chromedp.Action[chromedp.Void]) { s.Helper(); s.must(chromedp.Do(browser, steps...)) }
	eval := func(script string) string {
		s.Helper()
		text, err := chromedp.Run(browser, chromedp.Evaluate[string]("String("+script+")"))
		s.must(err)
		return text
	}
	click := func(selector string) {
		s.Helper()
		if eval(`(e => (e.click(), e.type === "checkbox" || shown))(element = document.querySelector('`+selector+`'),`+
			` shown = element.checkVisibility())`) != "true" {
			t.Fatalf("%s cannot be seen", selector)
		}
	}
	do(chromedp.EmulateViewport(360, 740),
		chromedp.Navigate("file://"+s.path("outbox/stores/latest/drivers/van-1.html")))
	s.contains(eval("document.body.innerText"), "Quay 1", "+47 22 00 00 00", "Use the back door", "Keep dry",
		"Loading list")

	click(`[data-site="A"] .differs`)
	eval(`document.querySelector('[data-site="A"] .count').focus()`)
	do(chromedp.KeyEvent("5"))
	click(`[data-site="A"] .tick input`)
	click(`[data-site="B"] .differs`)
	eval(`document.querySelector('[data-site="B"] .reason').value = "Closed"`)
	click(`[data-site="B"] .failed`)

	// The test stands in for the phone's share sheet.
	eval(`Object.assign(navigator, {canShare: () => true,
		share: async ({files}) => { window.shared = await files[0].text() }})`)
	click("#send")
	s.await("the report", func() bool { return eval("window.shared") != "undefined" })
	s.write("inbox/stores/report.csv", eval("window.shared"))
	s.run(0, "plan", "--date", night(1))

	rest := map[string]plan.Load{}
	for _, stop := range s.published("outbox/stores/" + night(1)).Routes[0].Stops {
		for _, item := range stop.Items {
			rest[item.Request] += item.Dropoff
		}
	}
	if len(rest) != 2 || rest["=R1"] != 2 || rest["R2"] != 3 {
		t.Errorf("the next night delivers %v", rest)
	}
	s.contains(s.read("outbox/stores/latest/index.html"), "Plan against actual", "Closed")
	s.contains(s.run(0, "requests", "R2"), "report.csv", "result for "+night(0)+": 0 Jam")
}

package manifest

import (
	"embed"
	"fmt"
	"hash/fnv"
	"html/template"
	"io"
	"net/url"
	"strconv"
	"strings"
	"sync"

	"github.com/nighthaul/nighthaul/plan"
)

//go:embed pages leaflet
var assets embed.FS

// HasLeaflet reports whether this build embeds Leaflet. Without it the review
// page's map shows no tiles and cannot be dragged.
func HasLeaflet() bool { return asset("leaflet/leaflet.js") != "" }

// asset returns an embedded file, or nothing if the build lacks it.
func asset(name string) string {
	content, _ := assets.ReadFile(name)
	// A source map is not embedded, so a browser must not be sent to look for one.
	code, _, _ := strings.Cut(string(content), "//# sourceMappingURL")
	return code
}

var pages = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"style":       func(name string) template.CSS { return template.CSS(asset(name)) },
		"script":      func(name string) template.JS { return template.JS(asset(name)) },
		"coordinates": coordinates,
		"licence":     func() template.JS { return template.JS("/*\n" + asset("leaflet/LICENSE") + "*/") },
		"pathEscape":  url.PathEscape,
	}).ParseFS(assets, "pages/*.html"))
})

func coordinates(p plan.Position) string { return degrees(p.Lat) + "," + degrees(p.Lon) }

func degrees(d float64) string { return strconv.FormatFloat(d, 'f', 6, 64) }

func (s routeSheet) writePage(w io.Writer) error { return pages().ExecuteTemplate(w, "driver.html", s) }

func (r review) writePage(w io.Writer) error { return pages().ExecuteTemplate(w, "review.html", r) }

// CheckboxKey names the driver's ticked stops in the phone's storage. A plan that is made again
// keeps them only if this driver's work is the same.
func (s routeSheet) CheckboxKey() string {
	hash := fnv.New64a()
	fmt.Fprintf(hash, "%q %q %q", s.Job, s.Date, s.Vehicle)
	for _, stop := range s.Steps {
		fmt.Fprintf(hash, "%q %q %v", stop.Site, stop.Instruction, stop.Items)
	}
	return fmt.Sprintf("nighthaul-%x", hash.Sum64())
}

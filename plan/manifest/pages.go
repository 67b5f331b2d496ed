package manifest

import (
	"embed"
	"fmt"
	"hash/fnv"
	"html/template"
	"io"
	"net/url"
	"regexp"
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

// StorageKey names what the driver has recorded, in the phone's storage.
func (s routeSheet) StorageKey() string {
	return "nighthaul-" + hashOf(fmt.Sprintf("%q %q %q", s.Job, s.Date, s.Vehicle))
}

// Key names the stop in what the driver has recorded. A plan that is made again keeps that if the stop is the same.
func (s step) Key() string {
	text := fmt.Sprintf("%d %q %q %s", s.Seq, s.Site, s.Instruction, s.Time)
	for _, g := range s.Goods {
		text += fmt.Sprintf(" %q %q %d", g.Request, g.Item, g.Quantity)
	}
	return hashOf(text)
}

func hashOf(text string) string {
	hash := fnv.New64a()
	hash.Write([]byte(text))
	return strconv.FormatUint(hash.Sum64(), 36)
}

// Dial is the site's first phone number as a tel: link takes it.
func (s step) Dial() string {
	return strings.Join(dialled.FindAllString(phoneNumber.FindString(s.Phone), -1), "")
}

var phoneNumber, dialled = regexp.MustCompile(`\+?[\d(][\d ()./-]{3,}`), regexp.MustCompile(`\+|\d`)

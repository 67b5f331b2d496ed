package manifest

import (
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"

	"github.com/nighthaul/nighthaul/plan"
)

// pdfText reads a driver's PDF with Poppler, which must find nothing to complain of.
func pdfText(t *testing.T, dir, driver, mode string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.Command(tool(t, "pdftotext"), mode, filepath.Join(dir, "drivers", driver+".pdf"), "-")
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("pdftotext: %v %s", err, &complaints)
	}
	return string(out)
}

func TestPDFMatchesThePlan(t *testing.T) {
	p := cityPlan(70, 1, 60)
	p.Warnings = []string{"The inventory is 9 hours old."}
	for paper, size := range map[string]string{"a4": `width="595.28`, "letter": `width="612.0`} {
		dir := written(t, p, Options{Paper: paper, Units: "miles"})
		if !strings.Contains(pdfText(t, dir, "van-1", "-bbox"), size) {
			t.Errorf("%s: no page has %s", paper, size)
		}
		text := pdfText(t, dir, "van-1", "-layout")
		pages := strings.Split(strings.TrimSuffix(text, "\f"), "\f")
		for i, page := range pages {
			pattern := fmt.Sprintf(`(?s)van-1.*Stop +Time +Place +Do +On board +Station +Actual.*run 17.*Page %d of %d`,
				i+1, len(pages))
			if !regexp.MustCompile(pattern).MatchString(page) {
				t.Errorf("%s: page %d lacks its header or footer:\n%s", paper, i+1, page)
			}
		}
		if len(pages) < 2 || !strings.Contains(text, "61.0 mi") || !strings.Contains(text, p.Warnings[0]) {
			t.Errorf("%s: want several pages, miles and the warning:\n%s", paper, text)
		}
		for seq, s := range p.Routes[0].Stops {
			do := "(Start|Finish|Break 30 min)"
			if s.Pickup > 0 {
				do = fmt.Sprint("Pick up ", s.Pickup)
			} else if s.Dropoff > 0 {
				do = fmt.Sprint("Drop off ", s.Dropoff)
			}
			at := regexp.MustCompile(fmt.Sprintf(`\b%d +%s +%s +%s +%d\b`, seq, s.Start.Format("15:04"), s.Name, do,
				s.Load)).FindStringIndex(text)
			if at == nil {
				t.Fatalf("%s: stop %d is missing or out of order in:\n%s", paper, seq, text)
			}
			text = text[at[1]:]
		}
	}
}

func TestSketchSplitsARouteOfTwoDistricts(t *testing.T) {
	p := cityPlan(30, 1, 30)
	for seq := 13; seq <= 31; seq++ {
		p.Routes[0].Stops[seq].Lat++
	}
	text := pdfText(t, written(t, p, Options{}), "van-1", "-layout")
	if !regexp.MustCompile(`Stops 1–12 +Stops 13–31`).MatchString(text) {
		t.Errorf("the districts share a sketch:\n%s", text)
	}
}

func TestOnePDFHoldsEveryDriversPages(t *testing.T) {
	dir := written(t, cityPlan(70, 2, 30), Options{})
	if pdfText(t, dir, "../drivers",
		"-layout") != pdfText(t, dir, "van-1", "-layout")+pdfText(t, dir, "van-2", "-layout") {
		t.Error("drivers.pdf is not van-1.pdf followed by van-2.pdf")
	}
}

func TestPDFListsItemsAcrossPages(t *testing.T) {
	p := transferPlan()
	for i := range 80 {
		p.Routes[0].Stops[1].Items = append(p.Routes[0].Stops[1].Items, plan.Item{
			Request: "R9",
			Item:    fmt.Sprint("crate ", i),
			Pickup:  1,
			To:      "C",
		})
	}
	text := pdfText(t, written(t, p, Options{}), "truck-1", "-layout")
	for _, pattern := range []string{
		`sugar · R1 +drop off 3\s+from Harbour`, `Window 23:00–01:00`, `wait 37 min`,
		`crate 79 · R9 +pick up 1\s+for Corner shop`,
	} {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("no %q in:\n%s", pattern, text)
		}
	}
	if n := strings.Count(text, "crate"); n != 80 {
		t.Errorf("%d crates are listed, want 80", n)
	}
}

func TestPDFPrintsOtherScripts(t *testing.T) {
	names := []string{"Grünerløkka Łódź İğ Ștefan", "Πλατεία Συντάγματος", "Майдан Незалежності", `{nb} \( ) =SUM(A1)`}
	dir := written(t, cityPlan(4, 1, 4, names...), Options{})
	text := pdfText(t, dir, "van-1", "-layout")
	for _, name := range names {
		if !strings.Contains(text, name) {
			t.Errorf("no %q in:\n%s", name, text)
		}
	}
	if strings.Contains(read(t, dir, "index.html"), "The PDFs") {
		t.Error("the review page warns of letters that did print")
	}
}

func TestPDFSurvivesLettersThatNoFontHas(t *testing.T) {
	dir := written(t, cityPlan(4, 1, 4, "台北 🚲 Main", "Hồ Hoàn Kiếm", "bad\xff\x00byte", strings.Repeat("long", 5000)),
		Options{})
	text := pdfText(t, dir, "van-1", "-layout")
	for _, want := range []string{"□□ □ Main", "Hô Hoàn Kiêm", "bad□ byte", "…", "Finish"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
	if !strings.Contains(read(t, dir, "index.html"), "Set font under [job.manifest]") {
		t.Error("the review page does not say how to get the letters")
	}
}

// fontTable returns the part of a TrueType file that begins with the named table.
func fontTable(font []byte, tag string) []byte {
	return font[binary.BigEndian.Uint32(font[strings.Index(string(font), tag)+8:]):]
}

// georgianFont is the Go font with its character map rewritten, so that the
// first 26 Georgian letters have the glyphs of some Latin ones.
func georgianFont() []byte {
	font := slices.Clone(goregular.TTF)
	const first, glyph = 0x10D0, 40
	cmap, _ := binary.Append(nil, binary.BigEndian, []uint16{
		0, 1, 3, 1, 0, 12, // one Unicode subtable
		4, 32, 0, 4, 4, 1, 0, // in format 4, with two segments:
		// Their ends, starts, deltas and offsets.
		first + 25, 0xFFFF, 0, first, 0xFFFF, 0x10000 + glyph - first, 1, 0, 0,
	})
	copy(fontTable(font, "cmap"), cmap)
	return font
}

func fontFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "extra.ttf")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExtraFontAddsItsLetters(t *testing.T) {
	dir := written(t, cityPlan(2, 1, 2, "ვაკე Park"), Options{Font: fontFile(t, georgianFont())})
	if text := pdfText(t, dir, "van-1", "-layout"); !strings.Contains(text, "ვაკე Park") {
		t.Errorf("no Georgian in:\n%s", text)
	}
	if strings.Contains(read(t, dir, "index.html"), "The PDFs") {
		t.Error("the review page warns of a font that works")
	}
}

func TestPDFIsWrittenDespiteABadFont(t *testing.T) {
	damaged := func(tag string, offset int, with ...byte) string {
		font := georgianFont()
		copy(fontTable(font, tag)[offset:], with)
		return fontFile(t, font)
	}
	// The first glyph becomes a composite, whose one part is the first glyph.
	cycle := append([]byte{0xFF, 0xFF}, make([]byte, 14)...)
	// This fault shows only when the font is embedded.
	noPost := []byte(strings.Replace(string(georgianFont()), "post", "posu", 1))
	for name, path := range map[string]string{
		"absent": filepath.Join(t.TempDir(), "extra.ttf"), "a folder": t.TempDir(), "empty": fontFile(t, nil),
		"a web page": fontFile(t, []byte("<html>Not found</html>")), "cut short": fontFile(t, georgianFont()[:30_000]),
		"may not be embedded": damaged("OS/2", 8, 0, 2), "a glyph made of itself": damaged("glyf", 0, cycle...),
		"a table is lost": fontFile(t, noPost),
	} {
		t.Run(name, func(t *testing.T) {
			dir := written(t, cityPlan(2, 1, 2, "ვაკე Park"), Options{Font: path})
			if !strings.Contains(read(t, dir, "index.html"), "The PDFs do without the font") {
				t.Error("the review page does not mention the font")
			}
			if text := pdfText(t, dir, "van-1", "-layout"); !strings.Contains(text, "□□□□ Park") {
				t.Errorf("the stop is missing from:\n%s", text)
			}
		})
	}
}

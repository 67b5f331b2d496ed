package manifest

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// namer turns vehicles' names into names that are valid as file or worksheet names, and that
// stay distinct where case and Unicode composition are ignored.
type namer struct {
	// forbidden may appear nowhere in a name, and trimmed at neither end.
	forbidden, trimmed string
	reserved           *regexp.Regexp
	maxBytes           int
	taken              map[string]bool
}

// fileNamer gives names that survive a copy to Windows, macOS or a phone.
func fileNamer() *namer {
	return &namer{
		forbidden: `/\:*?"<>|`, trimmed: ". -", maxBytes: 100, taken: map[string]bool{},
		reserved: regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`),
	}
}

// sheetNamer gives names that Excel accepts beside the workbook's own sheets.
func sheetNamer() *namer {
	return &namer{
		forbidden: `/\:*?[]`, trimmed: "' ", maxBytes: 31, taken: map[string]bool{},
		reserved: regexp.MustCompile(`(?i)^(history|stops|summary|unserved|stations)$`),
	}
}

func (n *namer) name(vehicle string) string {
	base := strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || r == utf8.RuneError || strings.ContainsRune(n.forbidden, r) {
			return '_'
		}
		return r
	}, vehicle)
	base = cmp.Or(strings.Trim(base, n.trimmed), "vehicle")
	if n.reserved.MatchString(base) {
		base = "_" + base
	}
	for try, suffix := 1, ""; ; try++ {
		cut := strings.ToValidUTF8(base[:min(len(base), n.maxBytes-len(suffix))], "")
		name := strings.TrimRight(cut, n.trimmed) + suffix
		if key := norm.NFC.String(cases.Fold().String(name)); !n.taken[key] {
			n.taken[key] = true
			return name
		}
		suffix = "~" + strconv.Itoa(try+1)
	}
}

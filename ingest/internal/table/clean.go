package table

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/nighthaul/nighthaul/ingest/internal/charset"
)

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Clean gives text one spelling: composed, trimmed, with plain spaces for all
// other kinds and for line breaks, and without control or invisible characters.
func Clean(text string) string {
	plain := true
	for i := 0; i < len(text) && plain; i++ {
		plain = ' ' <= text[i] && text[i] <= '~'
	}
	if plain {
		return strings.TrimSpace(text)
	}
	if !utf8.ValidString(text) {
		text = string(charset.Repair([]byte(text)))
	}
	if strings.ContainsAny(text, "\x1b\r") {
		text = strings.ReplaceAll(colourCode.ReplaceAllString(text, ""), "\r\n", "\n")
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r),
			unicode.Is(unicode.Bidi_Control, r),
			r == '\ufeff',
			r == '\u200b',
			r == '\u2060',
			r == '\u00ad':
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(strings.TrimSpace(text))
}

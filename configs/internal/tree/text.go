package tree

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// typography undoes what word processors and web pages do to pasted settings.
// It is applied only to a file that does not parse as it stands.
var typography = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "", "\x1a", "")

// toUTF8 returns the text as UTF-8 with plain line feeds, and whether its encoding was a guess.
func toUTF8(data []byte) (text []byte, guessed bool) {
	var from encoding.Encoding = unicode.UTF8BOM
	head := data[:min(len(data), 2)]
	switch {
	case string(head) == "\xff\xfe", bytes.IndexByte(head, 0) == 1:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(head) == "\xfe\xff", bytes.IndexByte(head, 0) == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		from, guessed = charmap.Windows1252, true
	}
	text, _ = from.NewDecoder().Bytes(data) // these decoders replace what they cannot read
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), guessed
}

var decimalComma = regexp.MustCompile(`=\s*-?\d+,\d`)

// syntaxRemedy names the usual mistake behind a parser's complaint about a line.
func syntaxRemedy(complaint, line string) string {
	switch {
	case strings.Contains(complaint, "already"):
		return "set each key once, and open each job or vehicle with double brackets: [[job]], [[job.vehicle]]"
	case strings.Contains(line, `\`):
		return `put text with backslashes in single quotes, as in 'C:\data'`
	case decimalComma.MatchString(line):
		return "write numbers with a decimal point and no separators, as in 1.3"
	}
	return `write key = value, with text and times in double quotes, as in time_limit = "2m"`
}

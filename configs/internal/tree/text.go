package tree

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// plainPunctuation undoes what word processors and web pages do to pasted settings.
// It is applied only to a file that does not parse as it stands.
var plainPunctuation = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "\u00a0", " ", "\u202f", " ", "\u200b", "",
	"\ufeff", "", "\x1a", "")

// toUTF8 returns the text as UTF-8 with plain line feeds, and whether any of it
// had to be read as Windows-1252. That is decided line by line, so that one
// pasted comment does not garble the names in the rest.
func toUTF8(data []byte) (text []byte, guessed bool) {
	// These decoders replace what they cannot read, and never fail.
	switch head := data[:min(len(data), 2)]; {
	case string(head) == "\xff\xfe", bytes.IndexByte(head, 0) == 1:
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case string(head) == "\xfe\xff", bytes.IndexByte(head, 0) == 0:
		data, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	for line := range bytes.Lines(bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))) {
		if !utf8.Valid(line) {
			line, _ = charmap.Windows1252.NewDecoder().Bytes(line)
			guessed = true
		}
		text = append(text, line...)
	}
	return text, guessed
}

var decimalComma = regexp.MustCompile(`=\s*-?\d+,\d`)

// syntaxRemedy names the usual mistake behind a parser's message about a line.
func syntaxRemedy(message, line string) string {
	switch {
	case strings.Contains(message, "already"):
		return "set each key once, and open each job or vehicle with double brackets: [[job]], [[job.vehicle]]"
	case strings.Contains(line, `\`):
		return `put text with backslashes in single quotes, as in 'C:\data'`
	case decimalComma.MatchString(line):
		return "write numbers with a decimal point and no separators, as in 1.3"
	}
	return `write key = value, with text and times in double quotes, as in time_limit = "2m"`
}

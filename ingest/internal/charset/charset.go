// Package charset turns the bytes of a text file into UTF-8. What the file
// marks counts first, then the user's setting, and only then a guess.
package charset

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/nighthaul/nighthaul/plan/record"
)

// marks lists the byte-order marks. UTF-32's come first, since one of them begins with UTF-16's.
var marks = []struct {
	prefix   string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([\w.-]+)["']`)

// Detect returns the character set of data, or nil for UTF-8. The setting
// applies only to text that is not Unicode, because one job receives files from
// several sources. The warning is empty unless the answer is a guess.
func Detect(data []byte, setting string) (e encoding.Encoding, warning string) {
	for _, mark := range marks {
		if bytes.HasPrefix(data, []byte(mark.prefix)) {
			return mark.encoding, ""
		}
	}
	if e := unmarkedUTF16(data); e != nil {
		return e, ""
	}
	if utf8.Valid(data) {
		return nil, ""
	}
	stated := []string{setting}
	if m := declaration.FindSubmatch(data[:min(len(data), 200)]); m != nil {
		stated = []string{string(m[1]), setting}
	}
	for _, name := range stated {
		if e := record.Charset(name); e != nil && !strings.HasPrefix(strings.ToLower(name), "utf") {
			return e, ""
		}
	}
	sample := foreignWords(data)
	if mostlyUTF8(sample) {
		return nil, "the text is UTF-8 with some bytes that are not, which were read as windows-1252; " +
			"check the names, and save the file in one encoding"
	}
	page := guess(sample)
	example, _ := page.encoding.NewDecoder().Bytes(sample)
	first, _, _ := strings.Cut(string(example), "\n")
	return page.encoding, fmt.Sprintf(
		"the text is not UTF-8 and its encoding was guessed to be %s, which gives %.40q; "+
			"set encoding = %q (or the right one) in the job, or save the file as UTF-8",
		page.name,
		first,
		page.name,
	)
}

// Decode returns data as valid UTF-8 without a byte-order mark, and Detect's warning.
func Decode(data []byte, setting string) (text []byte, warning string, err error) {
	e, warning := Detect(data, setting)
	switch {
	case e != nil:
		// Some letters grow in UTF-8. With room for them, large text is not copied again.
		data, _, err = transform.Append(e.NewDecoder(), make([]byte, 0, len(data)+len(data)/8), data)
	case warning != "":
		data = Repair(data)
	}
	return bytes.TrimLeft(data, "\ufeff"), warning, err
}

// Repair reads the bytes of data that are not UTF-8 as Windows-1252.
func Repair(data []byte) []byte {
	out := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out = utf8.AppendRune(out, r)
		data = data[size:]
	}
	return out
}

// unmarkedUTF16 knows UTF-16 by the zero half of each digit and separator.
func unmarkedUTF16(data []byte) encoding.Encoding {
	data = data[:min(len(data), 1024)]
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(data) / 4; {
	case zeros[1] > enough && zeros[0] <= enough/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > enough && zeros[1] <= enough/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// mostlyUTF8 reports whether sound multi-byte characters are at least as many
// as stray bytes, which a code page seldom achieves by chance.
func mostlyUTF8(sample []byte) bool {
	balance := 0
	for _, r := range string(sample) {
		switch {
		case r == utf8.RuneError:
			balance--
		case r >= utf8.RuneSelf:
			balance++
		}
	}
	return balance >= 0
}

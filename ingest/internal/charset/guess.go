package charset

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// page is a legacy character set, with what ordinary text in it looks like.
type page struct {
	name     string
	encoding encoding.Encoding
	// alphabets holds, for each language of a one-byte page, its usual letters beyond ASCII.
	alphabets []string
	// everyday holds the ranges of a two-byte page's codes that names are mostly made of.
	everyday [][2]uint16
}

var western = []string{
	"àâçéèêëîïôùûœ",
	"áéíñóúüºª",
	"äöüßé",
	"àèéìòù",
	"áàâãçéêíóôõúºª",
	"àçèéíïòóúü·",
	"åäæöøé",
	"áðéíóúýþæö",
}

// pages are in order of preference: a later one must fit better to win.
var pages = []page{
	{name: "windows-1252", encoding: charmap.Windows1252, alphabets: western},
	{
		name:      "windows-1250",
		encoding:  charmap.Windows1250,
		alphabets: []string{"ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"},
	},
	{name: "windows-1254", encoding: charmap.Windows1254, alphabets: []string{"çğıİöşü"}},
	{name: "windows-1257", encoding: charmap.Windows1257, alphabets: []string{"ąčęėįšųūž", "āčēģīķļņšūž"}},
	{name: "cp850", encoding: charmap.CodePage850, alphabets: western},
	{name: "macintosh", encoding: charmap.Macintosh, alphabets: western},
	{name: "windows-1251", encoding: charmap.Windows1251, alphabets: []string{"оеаинтсрвлкмдпуяыьгзбчйі"}},
	{name: "windows-1253", encoding: charmap.Windows1253, alphabets: []string{"αοιετσςνηυρπκμλάέίόήύωγδ"}},
	{name: "windows-1255", encoding: charmap.Windows1255, alphabets: []string{"יוהלארמבתנשעדקחכפןםגסצט"}},
	{name: "windows-1256", encoding: charmap.Windows1256, alphabets: []string{"اليمونربتةدعسهحفقكجشطص"}},
	{name: "euc-kr", encoding: korean.EUCKR, everyday: [][2]uint16{{0xb0a1, 0xc8fe}}},
	{name: "gbk", encoding: simplifiedchinese.GBK, everyday: [][2]uint16{{0xa1a1, 0xa3fe}, {0xb0a1, 0xd7fe}}},
	{name: "shift_jis", encoding: japanese.ShiftJIS, everyday: [][2]uint16{{0x8140, 0x8396}, {0x889f, 0x9872}}},
	{name: "big5", encoding: traditionalchinese.Big5, everyday: [][2]uint16{{0xa140, 0xc67e}}},
}

// foreignWords returns the first few thousand bytes of words that are not all ASCII, one to a line.
func foreignWords(data []byte) []byte {
	const enough = 4096
	var sample []byte
	for word := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r < '@' }) {
		if slices.ContainsFunc(word, func(b byte) bool { return b >= utf8.RuneSelf }) {
			sample = append(append(sample, word[:min(len(word), enough)]...), '\n')
		}
		if len(sample) > enough {
			break
		}
	}
	return sample
}

// guess returns the page in which most of the sample's bytes beyond ASCII look like ordinary text.
func guess(sample []byte) page {
	best, most, reading := pages[0], 0, []byte(nil)
	for _, p := range pages {
		decoded, err := p.encoding.NewDecoder().Bytes(sample)
		if err != nil {
			continue
		}
		text := []rune("\n\n" + string(decoded) + "\n")
		fit := p.everydayBytes(text)
		for _, alphabet := range p.alphabets {
			fit = max(fit, ordinaryLetters(text, alphabet))
		}
		if p.name == pages[0].name { // it is the likeliest page, so it may mix languages at a small cost
			fit = max(fit, ordinaryLetters(text, strings.Join(western, ""))*5/6)
		}
		if fit > most && !bytes.Equal(decoded, reading) {
			best, reading = p, decoded
		}
		most = max(most, fit)
	}
	return best
}

// ordinaryLetters counts the characters that are in the alphabet and in a likely place.
func ordinaryLetters(text []rune, alphabet string) int {
	count := 0
	for i := 2; i < len(text)-1; i++ {
		before, r, after := text[i-1], text[i], text[i+1]
		switch {
		case r < utf8.RuneSelf:
		case r == '\u00a0':
			count++
		case strings.ContainsRune("’‘“”–—°€«»", r) && before < utf8.RuneSelf && after < utf8.RuneSelf:
			if !isASCIILetter(before) || !isASCIILetter(after) || r == '’' {
				count++
			}
		case !strings.ContainsRune(alphabet, unicode.ToLower(r)) && !strings.ContainsRune(alphabet, r):
		case unicode.IsUpper(r) && (unicode.IsLower(before) || unicode.IsUpper(before) && unicode.IsLower(after)):
		case unicode.Is(unicode.Latin, r):
			if before < utf8.RuneSelf || text[i-2] < utf8.RuneSelf {
				count++ // three accents in a row are rare
			}
		case !isASCIILetter(before) && !isASCIILetter(after):
			count++
		}
	}
	return count
}

// everydayBytes counts the bytes beyond ASCII that belong to everyday characters of a two-byte page.
func (p page) everydayBytes(text []rune) int {
	count := 0
	encoder := p.encoding.NewEncoder()
	for i := 2; i < len(text)-1 && p.everyday != nil; i++ {
		code, err := encoder.String(string(text[i]))
		if err != nil || len(code) != 2 || isASCIILetter(text[i-1]) || isASCIILetter(text[i+1]) {
			continue
		}
		n := uint16(code[0])<<8 | uint16(code[1])
		for _, span := range p.everyday {
			// The everyday ranges of the EUC pages use high second bytes only.
			if span[0] <= n && n <= span[1] && (code[1] >= 0xa1 || span[0]&0xff != 0xa1) {
				count += 1 + int(code[1]>>7)
			}
		}
	}
	return count
}

func isASCIILetter(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }

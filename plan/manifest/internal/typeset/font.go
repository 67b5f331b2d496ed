package typeset

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"unicode"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

// largestFont is well above any single TrueType font, Chinese ones included.
const largestFont = 64 << 20

// Font is a TrueType font that can be embedded in a PDF. It is safe for concurrent use.
type Font struct {
	data   []byte
	parsed *sfnt.Font
}

var builtIn = sync.OnceValue(func() *Font {
	parsed, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		panic(err)
	}
	return &Font{data: goregular.TTF, parsed: parsed}
})

// LoadFont reads a font file. A font that loads may still fail in Render, if a glyph is damaged.
func LoadFont(path string) (font *Font, err error) {
	defer recoverAs(&err)
	info, err := os.Stat(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	// Reading a pipe or a device might never end.
	if !info.Mode().IsRegular() || info.Size() > largestFont {
		return nil, errors.New("it is not a font file")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	parsed, err := sfnt.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("it is not a single TrueType font: %w", err)
	}
	if err := embeddable(data); err != nil {
		return nil, err
	}
	return &Font{data: data, parsed: parsed}, nil
}

// has reports whether the font can print r. A nil font prints nothing, and fpdf nothing beyond U+FFFF.
func (f *Font) has(r rune) bool {
	if f == nil || r >= unicode.ReplacementChar {
		return false
	}
	glyph, err := f.parsed.GlyphIndex(nil, r)
	return err == nil && glyph != 0
}

// recoverAs turns a panic into an error: fpdf trusts every offset in a font.
func recoverAs(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the font is damaged: %v", cause)
	}
}

// Render makes a PDF on "a4" or "letter" paper, measured in millimetres. extra
// may be nil. complete is false if some letter was in neither font.
func Render(w io.Writer, paper string, extra *Font, draw func(*Document)) (complete bool, err error) {
	if extra != nil {
		defer recoverAs(&err)
	}
	d := newDocument(paper, extra)
	draw(d)
	return !d.incomplete, d.Output(w)
}

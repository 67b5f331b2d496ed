package typeset

import (
	"encoding/binary"
	"errors"
	"slices"
)

// The functions here read a TrueType file's tables. They panic at an offset
// that lies outside the file, which LoadFont reports as damage.

var u16, u32 = binary.BigEndian.Uint16, binary.BigEndian.Uint32

// embeddable refuses the well-formed fonts that fpdf cannot use. Left to
// itself, fpdf would complain about them on standard output and carry on.
func embeddable(data []byte) error {
	tables := map[string][]byte{}
	for entry := range slices.Chunk(data[12:12+16*int(u16(data[4:]))], 16) {
		tables[string(entry[:4])] = data[u32(entry[8:]):]
	}
	if tables["glyf"] == nil || string(data[:4]) == "OTTO" {
		return errors.New("it has no TrueType outlines")
	}
	const restricted, wholeOrBitmapOnly = 0x0002, 0x0300
	if os2 := tables["OS/2"]; os2 != nil && (u16(os2[8:]) == restricted || u16(os2[8:])&wholeOrBitmapOnly != 0) {
		return errors.New("its licence forbids embedding")
	}
	if u16(tables["name"]) != 0 || u16(tables["head"][52:]) != 0 || u16(tables["hhea"][32:]) != 0 {
		return errors.New("one of its tables has an unsupported format")
	}
	if !compositesEnd(tables) {
		return errors.New("a glyph is made of itself")
	}
	cmap := tables["cmap"]
	for entry := range slices.Chunk(cmap[4:4+8*int(u16(cmap[2:]))], 8) {
		isUnicode := u16(entry) == 0 || u16(entry) == 3 && u16(entry[2:]) == 1
		if isUnicode && u16(cmap[u32(entry[4:]):]) == 4 {
			return nil
		}
	}
	return errors.New("it has no Unicode character map")
}

// compositesEnd reports whether each glyph that is built from others comes down
// to a few outlines. fpdf would follow a cycle until the stack overflows, which no recover can stop.
func compositesEnd(tables map[string][]byte) bool {
	const (
		mostParts = 256
		// The flags of a part, which give the length of its record.
		wordArguments, scale, more, twoScales, matrix = 0x01, 0x08, 0x20, 0x40, 0x80
	)
	offset := func(glyph int) int {
		if u16(tables["head"][50:]) == 0 {
			return 2 * int(u16(tables["loca"][2*glyph:]))
		}
		return int(u32(tables["loca"][4*glyph:]))
	}
	var parts int
	var walk func(glyph int)
	walk = func(glyph int) {
		data := tables["glyf"][offset(glyph):]
		if offset(glyph) == offset(glyph+1) || int16(u16(data)) >= 0 {
			return
		}
		for at, flags := 10, uint16(more); flags&more != 0 && parts <= mostParts; {
			flags = u16(data[at:])
			parts++
			walk(int(u16(data[at+2:])))
			at += 6 + 2*int(flags&wordArguments)
			switch {
			case flags&scale != 0:
				at += 2
			case flags&twoScales != 0:
				at += 4
			case flags&matrix != 0:
				at += 8
			}
		}
	}
	for glyph := range int(u16(tables["maxp"][4:])) {
		parts = 0
		walk(glyph)
		if parts > mostParts {
			return false
		}
	}
	return true
}

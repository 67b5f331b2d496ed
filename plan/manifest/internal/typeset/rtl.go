package typeset

import (
	"slices"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

// A PDF paints glyphs from left to right, and fpdf neither reorders nor joins
// them. This file does as much of both as place names in Hebrew and Arabic need.

func class(r rune) bidi.Class {
	properties, _ := bidi.LookupRune(r)
	return properties.Class()
}

func rightToLeft(r rune) bool { return class(r) == bidi.R || class(r) == bidi.AL }
func isNumber(r rune) bool    { return class(r) == bidi.EN || class(r) == bidi.AN }

// visualOrder reverses, in place, each right-to-left phrase of a left-to-right line. Numbers keep their order.
func visualOrder(line []rune) []rune {
	for start := 0; start < len(line); start++ {
		if !rightToLeft(line[start]) {
			continue
		}
		end := start
		for i := start; i < len(line) && class(line[i]) != bidi.L; i++ {
			closes := line[i] == ')' && slices.Contains(line[start:i], '(')
			if rightToLeft(line[i]) || isNumber(line[i]) || class(line[i]) == bidi.NSM || closes {
				end = i + 1
			}
		}
		phrase := line[start:end]
		reverseNumbers(phrase)
		copy(phrase, []rune(bidi.ReverseString(string(phrase))))
		start = end - 1
	}
	return line
}

func reverseNumbers(phrase []rune) {
	for start := 0; start < len(phrase); start++ {
		end := start
		for end < len(phrase) && isNumber(phrase[end]) {
			end++
			if end+1 < len(phrase) && class(phrase[end]) == bidi.CS && isNumber(phrase[end+1]) {
				end++
			}
		}
		slices.Reverse(phrase[start:end])
		start = end
	}
}

// arabicForms maps a letter, or lam with an alef, to its presentation forms.
// Unicode lists them in the order isolated, final, initial, medial; a letter
// that never joins the next has only the first two.
var arabicForms = sync.OnceValue(func() map[string][]rune {
	forms := map[string][]rune{}
	for _, block := range [][2]rune{{0xFB50, 0xFBB1}, {0xFBFC, 0xFBFF}, {0xFE80, 0xFEFC}} {
		for form := block[0]; form <= block[1]; form++ {
			letters := norm.NFKC.String(string(form))
			forms[letters] = append(forms[letters], form)
		}
	}
	return forms
})

// joinArabic gives Arabic letters the forms that their neighbours call for, where the font has them.
func joinArabic(line []rune, has func(rune) bool) []rune {
	if !slices.ContainsFunc(line, rightToLeft) {
		return line
	}
	forms := arabicForms()
	// Vowel signs are optional in writing, and would come between letters that join.
	line = slices.DeleteFunc(line, func(r rune) bool {
		return r >= 0x064B && r <= 0x0652 || unicode.Is(unicode.Bidi_Control, r)
	})
	var joined []rune
	fromPrevious := false
	for i := 0; i < len(line); i++ {
		letters := line[i : i+1]
		if i+1 < len(line) && forms[string(line[i:i+2])] != nil {
			letters, i = line[i:i+2], i+1
		}
		own, form := forms[string(letters)], 0
		if fromPrevious {
			form = 1
		}
		fromPrevious = len(own) == 4 && i+1 < len(line) && len(forms[string(line[i+1])]) > 1
		if fromPrevious {
			form += 2
		}
		if form < len(own) && has(own[form]) {
			letters = own[form : form+1]
		}
		joined = append(joined, letters...)
	}
	return joined
}

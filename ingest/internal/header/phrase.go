// Package header tells which column of a table holds which field.
//
// A header is taken apart into the words of a lexicon, with or without spaces
// between them, and a field is described by the concepts that its header is made
// of. So "Vélos disponibles", "nbvelosdispo" and "numBikesAvailable" all name
// the count of bikes, while one unknown word ("booked_bikes") rules a header out.
package header

import (
	"slices"
	"strings"
	"unicode"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

const longestHeader = 64

// meanings has the concepts that each word of the lexicon stands for.
var meanings = func() map[string][]string {
	meanings := map[string][]string{}
	for concept, list := range lexicon {
		for word := range strings.FieldsSeq(list) {
			meanings[word] = append(meanings[word], concept)
		}
	}
	return meanings
}()

var signs = strings.NewReplacer("%", " percent ", "º", " ", "°", " ")

// fillers may be in any header.
var fillers = value.NewWords(
	`the a an on in d l la le les du des en au plus el los las del der die das im di della delle dei da do dos het`,
)

// phrase is a header, with every word of the lexicon that can be found in it.
type phrase struct {
	// text is the folded header.
	text string
	// words holds the words that begin at each byte of text.
	words [][]word
}

type word struct {
	end   int
	means []string
}

func newPhrase(header string) phrase {
	if len(header) > 4*longestHeader {
		return phrase{}
	}
	header = signs.Replace(header)
	p := phrase{text: value.Fold(header)}
	if len(p.text) > longestHeader {
		return phrase{}
	}
	p.words = make([][]word, len(p.text))
	// Fillers and one-letter words must stand alone, or they would be found everywhere.
	at := 0
	tokens := strings.FieldsFunc(header, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) })
	for i, token := range tokens {
		token = value.Fold(token)
		// At either end these have a meaning: "In Qty" is not the quantity, nor "On order" the order.
		meaningful := (token == "in" || token == "on") && (i == 0 || i == len(tokens)-1)
		switch {
		case meaningful:
		case fillers[token]:
			p.add(at, token, []string{"of"})
		case len(token) == 1:
			p.add(at, token, meanings[token])
		case meanings[token] == nil && token != "":
			p.add(at, token, []string{"unknown"})
		}
		at += len(token)
	}
	for start := range len(p.text) {
		for end := start + 2; end <= len(p.text); end++ {
			p.add(start, p.text[start:end], meanings[p.text[start:end]])
		}
	}
	return p
}

func (p phrase) add(start int, text string, means []string) {
	if means != nil && start < len(p.text) && strings.HasPrefix(p.text[start:], text) {
		p.words[start] = append(p.words[start], word{start + len(text), means})
	}
}

// pattern describes headers by the concepts that they must and may have, in any order.
type pattern struct {
	// allows has a bit for each concept that is needed, and zero for each that is optional.
	allows map[string]uint
	needs  uint
}

// parsePattern reads concepts with spaces between them. A question mark makes one optional.
func parsePattern(text string) pattern {
	p := pattern{allows: map[string]uint{"of": 0, "measure": 0}}
	for i, concept := range strings.Fields(text) {
		concept, optional := strings.CutSuffix(concept, "?")
		if lexicon[concept] == "" {
			panic("header: the lexicon lacks " + concept)
		}
		p.allows[concept] = 0
		if !optional {
			p.allows[concept] = 1 << i
			p.needs |= 1 << i
		}
	}
	return p
}

// matches reports whether the phrase can be cut into allowed words that supply every need, one need a word.
func (p phrase) matches(want pattern) bool {
	if len(p.words) == 0 || len(p.words[0]) == 0 {
		return false
	}
	// lacking holds, for each position, the sets of needs that are left on the ways to get there.
	var lacking [longestHeader + 1][]uint
	lacking[0] = []uint{want.needs}
	for start, words := range p.words {
		for _, lacks := range lacking[start] {
			for _, w := range words {
				for _, concept := range w.means {
					if bit, ok := want.allows[concept]; ok && !slices.Contains(lacking[w.end], lacks&^bit) {
						lacking[w.end] = append(lacking[w.end], lacks&^bit)
					}
				}
			}
		}
	}
	return slices.Contains(lacking[len(p.text)], 0)
}

// Mentions reports whether the header has a word for a concept of the lexicon, such as "station".
func Mentions(header, concept string) bool {
	return slices.ContainsFunc(slices.Concat(newPhrase(header).words...),
		func(w word) bool { return slices.Contains(w.means, concept) })
}

package tree

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"github.com/nighthaul/nighthaul/plan"
)

// Err returns the document's first error, once all its settings have been looked up.
// An unknown key comes first, since a misspelling also makes a setting seem
// missing. hint may give the remedy for a key that is more than misspelt.
func (d *Document) Err(hint func(key string) string) error {
	var unknown, table *Value
	for _, t := range d.tables {
		for _, entry := range t.children {
			if !slices.Contains(t.knownKeys, entry.key) && (unknown == nil || entry.line < unknown.line) {
				unknown, table = entry, t
			}
		}
	}
	if unknown == nil {
		if d.firstError == nil {
			return nil
		}
		return d.firstError
	}
	remedy := hint(unknown.key)
	if near := Nearest(unknown.key, table.knownKeys); remedy == "" && near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	}
	if remedy == "" {
		keys := slices.Compact(slices.Sorted(slices.Values(table.knownKeys)))
		remedy = "the keys here are " + strings.Join(keys, ", ")
	}
	return &plan.InputError{
		File:   d.name,
		Line:   unknown.line,
		Cause:  fmt.Sprintf("unknown key %.80q", unknown.key),
		Remedy: remedy,
	}
}

// Nearest returns the word that typed most likely stands for, or "" if none is close.
func Nearest(typed string, words []string) string {
	typed = letters(typed)
	if len(typed) > 64 {
		return ""
	}
	best, bestDistance := "", 2+len(typed)/4
	for _, word := range words {
		plain := letters(word)
		distance := levenshtein.ComputeDistance(typed, plain)
		if min(len(typed), len(plain)) >= 3 {
			switch {
			case sortedLetters(typed) == sortedLetters(plain):
				distance = min(distance, 1)
			case strings.Contains(plain, typed), strings.Contains(typed, plain):
				distance = min(distance, 2)
			}
		}
		if distance < bestDistance {
			best, bestDistance = word, distance
		}
	}
	return best
}

func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func sortedLetters(text string) string { return string(slices.Sorted(slices.Values([]rune(text)))) }

// quoteKey keeps control characters in a user's key out of messages.
func quoteKey(key string) string {
	if key == "" || strings.ContainsFunc(key, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return fmt.Sprintf("%q", key)
	}
	return key
}

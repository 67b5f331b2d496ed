package value

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var ligatures = strings.NewReplacer("ß", "ss", "œ", "oe", "æ", "ae", "ø", "o")

// Fold returns the letters and digits of text, in lower case and without accents.
func Fold(text string) string {
	return ligatures.Replace(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(text)))
}

// Words is a set of words in any case, spacing or accents.
type Words map[string]bool

// NewWords returns the set of the words in a list with spaces between them.
func NewWords(list string) Words {
	words := Words{}
	for word := range strings.FieldsSeq(list) {
		words[Fold(word)] = true
	}
	return words
}

// Has reports whether text is one of the words.
func (w Words) Has(text string) bool { return len(text) < 64 && (w[text] || w[Fold(text)]) }

//nolint:misspell // these are not English words
var (
	yes = NewWords(`yes y true t on x oui o vrai si s verdadero ja j wahr vero sim verdadeiro v waar tak да 是`)
	no  = NewWords(`no n false f off non faux falso nein falsch nao nee onwaar nie nei nej нет 否`)

	working = NewWords(`
		open opn active ok online inservice operative operational operating working enabled installed available normal
		stationon fullservice partialservice ouvert ouverte actif enservice enfonctionnement connectee connecte
		disponible abierta abierto activa activo operativa operativo enservicio enoperacion offen geoffnet aktiv
		inbetrieb aperta aperto attiva attivo inservizio aberta aberto ativa ativo emservico emoperacao operacional
		geopend actief inbedrijf ingebruik`)
	stopped = NewWords(`
		closed cls close inactive offline notinservice outofservice outoforder disabled maintenance inmaintenance
		planned endoflife removed decommissioned repair unavailable notinstalled suspended stationoff comingsoon ferme
		fermee inactif horsservice enpanne enmaintenance deconnectee deconnecte indisponible reformee cerrada cerrado
		inactiva inactivo fueradeservicio mantenimiento enmantenimiento geschlossen inaktiv ausserbetrieb wartung
		gesperrt chiusa chiuso inattiva inattivo nonattiva fuoriservizio manutenzione fechada fechado inativa inativo
		foradeservico manutencao emmanutencao gesloten inactief buitendienst buitengebruik buitenbedrijf`)
)

// YesNo reads an answer in the usual spellings and languages.
func YesNo(text string) (answer, ok bool) {
	switch text {
	case "1", "true", "✓", "✔", "✅", "☑":
		return true, true
	case "0", "false", "✗", "✘", "❌", "☐":
		return false, true
	}
	if n, ok := ParseNumber(text); ok {
		return n.Value == 1, n.Value == 1 || n.Value == 0
	}
	answer = yes.Has(text)
	return answer, answer || no.Has(text)
}

// InService reads an answer, or a word for a station's state.
func InService(text string) (answer, ok bool) {
	if answer, ok := YesNo(text); ok {
		return answer, true
	}
	answer = working.Has(text)
	return answer, answer || stopped.Has(text)
}

// Blank reports whether text is empty, or one of the ways in which programs and people write "nothing".
func Blank(text string) bool {
	switch text {
	case "", "-", "--", "–", "—", "null", "NULL", "None", `\N`:
		return true
	}
	return false
}

// NotAvailable reports whether text says that a value is not known.
func NotAvailable(text string) bool {
	switch strings.ToLower(text) {
	case "n/a", "na", "n.a.", "nan", "nat", "<na>":
		return true
	}
	return false
}

var spreadsheetErrors = NewWords(`
	N/A NV N/D N/B REF BEZUG RIF VERW VALUE VALEUR VALOR VALORE WERT WAARDE NAME NOM NOME NOMBRE NAAM DIV/0 NUM ZAHL
	NULL SPILL CALC ERROR UNCALCULATED`)

// SpreadsheetError reports whether text is what a failed formula leaves, or a cell too narrow to show.
func SpreadsheetError(text string) bool {
	return len(text) > 2 && text[0] == '#' &&
		(strings.Trim(text, "#") == "" || text == strings.ToUpper(text) && spreadsheetErrors.Has(text))
}

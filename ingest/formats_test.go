package ingest

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// spellings has headers that people use for each field.
var spellings = map[string][]string{
	"id":       {"id", "ID", "Identifiant", "Code", "Nummer"},
	"name":     {"name", "Nom", "Nombre", "Bezeichnung", "NAAM"},
	"lat":      {"lat", "Latitude", "Latitud", "Breitengrad"},
	"lon":      {"lon", "lng", "Longitudine", "Längengrad"},
	"position": {"position", "Coordonnées géographiques", "Lat, Lon", "geo_point_2d"},
	"bikes": {
		"bikes",
		"numBikesAvailable",
		"Vélos disponibles",
		"Bicis disponibles",
		"Anzahl Räder",
		"Bici disponibili",
		"Aantal fietsen",
	},
	"capacity":       {"capacity", "Capacité", "Total docks", "Kapazität", "Capacidade"},
	"active":         {"active", "Activo", "In service", "Aktiv"},
	"opens":          {"opens", "Ouverture", "Opening time"},
	"request":        {"request", "Order No", "Commande", "Auftrag"},
	"from":           {"from", "Origin", "Von", "From site"},
	"to":             {"to", "Destination", "Nach", "Destino"},
	"quantity":       {"quantity", "Qty", "Quantité", "Menge"},
	"unit_weight":    {"unit_weight", "Unit weight (kg)", "Poids unitaire"},
	"deliver_before": {"deliver_before", "Deliver by", "Deadline", "Lieferung bis"},
	"split":          {"split", "Divisible", "Teilbar"},
}

// A form is one person's way of saving a table. The cells that it writes are
// string, int, float64, bool, record.Clock, time.Time, plan.Position or nil.
type form struct {
	*rand.Rand
	decimal, group, whole string
	clock, date           string
	answers               [2]string
}

func pick[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

func newForm(r *rand.Rand) form {
	marks := pick(r, [2]string{".", ""}, [2]string{".", ","}, [2]string{",", ""}, [2]string{",", "."},
		[2]string{",", "\u00a0"}, [2]string{".", "'"})
	return form{
		Rand: r, decimal: marks[0], group: marks[1], whole: pick(r, "", "", marks[0]+"0", marks[0]+"00"),
		clock: pick(r, "15:04", "15:04:05", "3:04 PM", "3:04pm", "15h04"),
		date: pick(r, "2006-01-02T", "2006-01-02 ", "02/01/2006 ", "1/2/2006 ", "02.01.2006 ", "2 Jan 2006 ",
			"January 2, 2006 ", "2006/01/02 ", "Mon 02-01-2006 "),
		answers: pick(r, [2]string{"yes", "no"}, [2]string{"1", "0"}, [2]string{"TRUE", "FALSE"},
			[2]string{"OUI", "NON"}, [2]string{"Sí", "No"}, [2]string{"ja", "nee"}, [2]string{"Sim", "Não"}),
	}
}

func (f form) maybe() bool { return f.IntN(3) == 0 }

func (f form) text(cell any) string {
	switch v := cell.(type) {
	case string:
		return v
	case int:
		digits := strconv.Itoa(v)
		for i := len(digits) - 3; i > 0; i -= 3 {
			digits = digits[:i] + f.group + digits[i:]
		}
		return digits + f.whole
	case float64:
		return strings.Replace(strconv.FormatFloat(v, 'f', -1, 64), ".", f.decimal, 1)
	case plan.Position:
		return f.text(v.Lat) + ", " + f.text(v.Lon)
	case bool:
		if v {
			return f.answers[0]
		}
		return f.answers[1]
	case record.Clock:
		if v == record.Midnight {
			return "24:00"
		}
		return v.On(time.Time{}).Format(f.clock)
	case time.Time:
		return v.Format(f.date + f.clock)
	}
	return ""
}

// save writes the table, whose first row has the fields, in a random container.
func (f form) save(rows [][]any) string {
	order := f.Perm(len(rows[0]))
	shuffled := make([][]any, len(rows))
	for i, row := range rows {
		for _, column := range order {
			cell := row[column]
			if i == 0 {
				cell = pick(f.Rand, strings.ToUpper, strings.ToLower, strings.Clone)(
					pick(f.Rand, spellings[cell.(string)]...))
			}
			shuffled[i] = append(shuffled[i], cell)
		}
		shuffled[i] = append(shuffled[i], pick(f.Rand, "Remark", "Remarque"))
	}
	file := pick(f.Rand, f.delimited, f.delimited, f.delimited, f.workbook, f.json, f.xml)(shuffled)
	switch f.IntN(6) {
	case 0:
		return gzipped(file)
	case 1:
		return zipped("export/readme.txt", "Made last night", "export/data", file)
	}
	return file
}

// decorate adds what people put around a table in a text or a sheet.
func (f form) decorate(rows [][]any) [][]any {
	width := len(rows[0])
	if f.maybe() {
		rows = slices.Insert(rows, 1+f.IntN(len(rows)), make([]any, width))
	}
	if f.maybe() {
		units, totals := make([]any, width), make([]any, width)
		for i, cell := range slices.MaxFunc(rows[1:], func(a, b []any) int {
			return len(fmt.Sprint(a[width-1])) - len(fmt.Sprint(b[width-1]))
		}) {
			if _, ok := cell.(int); ok {
				units[i], totals[i] = pick(f.Rand, "pcs", "[units]", "-"), 987
			}
		}
		totals[slices.Index(totals, nil)] = pick(f.Rand, "Total", "TOTAL:", "Summe")
		rows = append(slices.Insert(rows, 1, units), totals)
	}
	if f.maybe() {
		for i := range rows {
			rows[i] = slices.Concat([]any{nil}, rows[i], []any{nil})
		}
	}
	if f.maybe() {
		rows = slices.Insert(rows, 0, []any{"Night report"}, []any{"# Exported", "2026-01-05"}, nil)
	}
	return rows
}

func (f form) delimited(rows [][]any) string {
	separator, end := pick(f.Rand, ",", ";", "\t", "|"), pick(f.Rand, "\n", "\r\n", "\r")
	padding, quoteAll := pick(f.Rand, "", "", " ", "\u00a0"), f.maybe()
	var lines []string
	if f.maybe() {
		lines = append(lines, "sep="+separator)
	}
	for _, row := range f.decorate(rows) {
		var cells []string
		for _, cell := range row {
			text := f.text(cell)
			if quoteAll || strings.ContainsAny(text, separator+`"`) {
				text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
			}
			cells = append(cells, padding+text+padding)
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return f.encode(strings.Join(lines, end) + pick(f.Rand, end, "", end+end))
}

func (f form) encode(text string) string {
	if f.IntN(8) == 0 {
		return norm.NFD.String(text)
	}
	return must(pick[encoding.Encoding](f.Rand, unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)).NewEncoder().String(text))
}

func (f form) workbook(rows [][]any) string {
	rows, asText := f.decorate(rows), f.maybe()
	var clocks []string
	for i, row := range rows {
		for j, cell := range row {
			if _, isPair := cell.(plan.Position); isPair || asText && cell != nil {
				row[j] = f.text(cell)
			} else if clock, ok := cell.(record.Clock); ok {
				row[j] = float64(clock) / float64(record.Midnight)
				clocks = append(clocks, fmt.Sprintf("%c%d", 'A'+j, i+1))
			}
		}
	}
	b := newBook().sheet("Data", rows...)
	for _, cell := range clocks {
		b.format("Data", cell, cell, "hh:mm")
	}
	return b.String()
}

func (f form) json(rows [][]any) string {
	asText, geographic := f.maybe(), f.maybe()
	var objects []string
	for _, row := range rows[1:] {
		object, geometry := map[string]any{}, "null"
		for i, cell := range row {
			key := rows[0][i].(string)
			switch v := cell.(type) {
			case int, float64, bool, nil:
				object[key] = v
				if asText {
					object[key] = f.text(v)
				}
			case plan.Position:
				if geographic {
					geometry = fmt.Sprintf(`{"type":"Point","coordinates":[%v,%v]}`, v.Lon, v.Lat)
				} else {
					object[key] = []float64{v.Lat, v.Lon}
				}
			default:
				object[key] = f.text(v)
			}
		}
		text := string(must(json.Marshal(object)))
		if geographic {
			text = `{"type":"Feature","geometry":` + geometry + `,"properties":` + text + "}"
		}
		objects = append(objects, text)
	}
	list := "[" + strings.Join(objects, ",\n") + "]"
	return f.encode(
		pick(f.Rand, list, strings.Join(objects, "\r\n"), `{"type":"FeatureCollection","features":`+list+"}"))
}

func (f form) xml(rows [][]any) string {
	name := strings.NewReplacer(" ", "_", ",", "", "(", "", ")", "")
	layout := pick(f.Rand, "<%s>%s</%[1]s>", `<field name="%s">%s</field>`, ` %s="%s"`)
	open, end := "<row>", "</row>\n"
	if layout[0] == ' ' {
		open, end = "<row", "/>\n"
	}
	var out strings.Builder
	for _, row := range rows[1:] {
		out.WriteString(open)
		for i, cell := range row {
			var escaped strings.Builder
			must(0, xml.EscapeText(&escaped, []byte(f.text(cell))))
			fmt.Fprintf(&out, layout, name.Replace(rows[0][i].(string)), escaped.String())
		}
		out.WriteString(end)
	}
	return f.encode(`<?xml version="1.0"?>` + "\n<export>" + out.String() + "</export>")
}

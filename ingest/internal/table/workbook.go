package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

const workbookPart = "xl/workbook.xml"

// workbook holds what the sheets of an xlsx file share. It is read here because
// a cell's type, stored value and number format are all needed, row by row.
type workbook struct {
	files   map[string]*zip.File
	texts   []string
	formats []format
	// from1904 marks the date system of old Mac workbooks.
	from1904 bool
}

func (o *opener) readWorkbook(source string, files map[string]*zip.File) (Document, error) {
	var index struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	w, doc := &workbook{files: files}, Document{Source: source}
	parts, err := w.readShared()
	if err == nil {
		err = w.decode(workbookPart, &index)
	}
	if err != nil {
		return doc, damaged(source, err)
	}
	w.from1904 = index.Properties.Date1904 == "1" || index.Properties.Date1904 == "true"
	for _, entry := range index.Sheets {
		part, ok := parts[entry.ID]
		if !ok {
			continue // a chart
		}
		if err := o.countTable(source); err != nil {
			return doc, err
		}
		content, err := w.take(part)
		if err != nil {
			return doc, damaged(source, err)
		}
		t := &Table{
			Source: fmt.Sprintf("%s, sheet %s", source, Clean(entry.Name)),
			Hidden: strings.HasSuffix(entry.State, "idden"),
		}
		t.more = newSheet(t.Source, w, content).next
		if err := t.findHeader(o.Known); err != nil {
			return doc, err
		}
		doc.Tables = append(doc.Tables, t)
	}
	return doc, nil
}

// readShared reads the shared texts and the styles, and returns the part of each worksheet by its id.
func (w *workbook) readShared() (map[string]string, error) {
	var relations struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := w.decode("xl/_rels/workbook.xml.rels", &relations)
	sheets := map[string]string{}
	for _, r := range relations.List {
		part, absolute := strings.CutPrefix(strings.ToLower(r.Target), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(r.Type) {
		case "worksheet":
			sheets[r.ID] = part
		case "sharedStrings":
			err = errors.Join(err, w.readTexts(part))
		case "styles":
			err = errors.Join(err, w.readFormats(part))
		}
	}
	return sheets, err
}

// take unpacks a part. Each can be taken once, so that the limit on unpacked bytes holds.
func (w *workbook) take(part string) ([]byte, error) {
	file := w.files[part]
	if file == nil {
		return nil, fmt.Errorf("the part %q is missing", part)
	}
	delete(w.files, part)
	return unpack(file)
}

// decode unmarshals one of the small parts that describe the workbook.
func (w *workbook) decode(part string, into any) error {
	const limit = 16 << 20
	content, err := w.take(part)
	if err != nil {
		return err
	}
	return newXMLDecoder(bytes.NewReader(content[:min(len(content), limit)])).Decode(into)
}

func (w *workbook) readTexts(part string) error {
	if w.files[part] == nil {
		return nil // some writers list the part and put every text in its cell
	}
	content, err := w.take(part)
	if err != nil {
		return err
	}
	decoder := newXMLDecoder(bytes.NewReader(content))
	for len(w.texts) < maxTexts {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			text, _, err := innerText(decoder, "si")
			if err != nil {
				return err
			}
			w.texts = append(w.texts, Clean(text))
		}
	}
	return fmt.Errorf("it has more than the limit of %d texts", maxTexts)
}

// escapedCharacter is how a workbook writes a character that XML cannot hold.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// innerText reads to the end of a cell or a shared text. It returns the value
// without phonetic hints, and whether there was a formula.
func innerText(decoder *xml.Decoder, element string) (text string, formula bool, err error) {
	var value []byte
	var wanted, phonetic bool
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		switch token := token.(type) {
		case nil:
			return "", false, err
		case xml.StartElement:
			name := token.Name.Local
			wanted, phonetic, formula = name == "t" || name == "v", phonetic || name == "rPh", formula || name == "f"
		case xml.CharData:
			if wanted && !phonetic {
				value = append(value, token...)
			}
		case xml.EndElement:
			wanted, phonetic = false, phonetic && token.Name.Local != "rPh"
			if token.Name.Local == element {
				return unescape(string(value)), formula, nil
			}
		}
	}
}

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(code string) string {
		n, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(n))
	})
}

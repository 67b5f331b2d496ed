package manifest

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"

	"github.com/nighthaul/nighthaul/plan/manifest/internal/typeset"
)

// printer makes the PDFs, with the job's extra font for as long as that works.
type printer struct {
	options Options
	extra   *typeset.Font
	// fontErr is why the extra font was given up.
	fontErr    error
	incomplete bool
}

func newPrinter(o Options) *printer {
	p := &printer{options: o}
	if o.Font != "" {
		p.extra, p.fontErr = typeset.LoadFont(o.Font)
	}
	return p
}

func (p *printer) print(w io.Writer, sheets ...routeSheet) error {
	var pdf bytes.Buffer
	complete, err := writePDF(&pdf, sheets, p.options, p.extra)
	if err != nil && p.extra != nil {
		p.extra, p.fontErr = nil, err
		return p.print(w, sheets...)
	}
	if err != nil {
		return err
	}
	p.incomplete = p.incomplete || !complete
	_, err = pdf.WriteTo(w)
	return err
}

// warnings tells the dispatcher what is wrong with the PDFs printed so far.
func (p *printer) warnings() []string {
	const remedy = "Set font under [job.manifest] to a TrueType (.ttf) file that has the letters of your names."
	switch {
	case p.fontErr != nil:
		return []string{
			fmt.Sprintf("The PDFs do without the font %s: %v. %s", filepath.Base(p.options.Font), p.fontErr, remedy),
		}
	case p.incomplete:
		return []string{"The PDFs show some letters as □, or without their accents. " + remedy}
	}
	return nil
}

package intake

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// File is an input file that has been read: its parts, or why it is rejected.
type File struct {
	name string
	ingest.Contents
	err error
	// hasOrders says that a rejected file has a table of requests.
	hasOrders bool
	// warnings holds those that are not stored with a snapshot.
	warnings []record.Warning
}

// readFile reads the file at path, which a user dropped under the given name. A parser's panic rejects the file.
func readFile(job jobs.Job, name, path string, log *slog.Logger) File {
	f := File{name: strings.ToValidUTF8(name, "\uFFFD")}
	f.err = logging.Recover(log, func() error {
		file, err := inbox.Open(path)
		switch {
		case errors.Is(err, inbox.ErrNotRegular):
			return &plan.InputError{
				File:   f.name,
				Cause:  err.Error() + ", which is not followed",
				Remedy: "copy the file itself into the inbox",
			}
		case errors.Is(err, fs.ErrPermission):
			return &plan.InputError{
				File:   f.name,
				Cause:  "nighthaul has no permission to read it",
				Remedy: "make it readable for nighthaul's user or group, and drop it again",
			}
		case err != nil:
			return err
		}
		defer file.Close()
		f.Contents, err = ingest.ReadContents(f.name, file, job.Reading, job.Zone)
		if err != nil && job.Kind == plan.KindTransfer {
			f.hasOrders = ingest.HoldsRequests(f.name, io.NewSectionReader(file, 0, math.MaxInt64), job.Reading)
		}
		return err
	})
	if f.err == nil {
		f.keepPartsFor(job.Kind)
	}
	return f
}

// keepPartsFor leaves out the parts that are for the other kind of job, and rejects a file that has no others.
func (f *File) keepPartsFor(kind plan.Kind) {
	var kept []record.Part
	for _, table := range f.Tables {
		if _, err := ingest.ForJob(kind, table); err != nil {
			f.err, f.History, f.Tables = err, nil, nil
		}
	}
	for _, part := range f.Parts {
		if part, err := ingest.ForJob(kind, part); err == nil {
			kept = append(kept, part)
		} else {
			f.err, f.warnings = err, append(f.warnings, record.Warning{Text: err.Error()})
		}
	}
	f.Parts = kept
	if len(kept)+len(f.Tables) > 0 {
		f.err = nil
	}
}

// rejectionText is the content of NAME.error.txt.
func rejectionText(name string, file File) string {
	mistake, ok := errors.AsType[*plan.InputError](file.err)
	if !ok {
		mistake = &plan.InputError{File: name, Cause: file.err.Error(), Remedy: "drop the file again"}
	}
	var text strings.Builder
	field := func(label, value string) {
		if value != "" && value != "0" {
			fmt.Fprintf(&text, "%-7s %s\n", label+":", value)
		}
	}
	field("file", mistake.File)
	field("line", fmt.Sprint(mistake.Line))
	field("column", mistake.Column)
	field("cause", mistake.Cause)
	field("remedy", mistake.Remedy)
	text.WriteString("\nNothing in this file was used. The last good input stays in force.\n")
	if file.Personal {
		text.WriteString("It may hold riders' data, so delete it once it is corrected.\n")
	}
	return text.String()
}

// deletionText is the content of NAME.deleted.txt, which stands in accepted/ for a file with riders' data.
func deletionText(file File, zone *time.Location) string {
	return fmt.Sprintf("file:   %s\nheld:   %s\n\nIts stations and times are in the history. "+
		"The file was deleted, since its other columns may be about riders.\n",
		file.name, file.History.Summary().In(zone))
}

// Preview is what taking in a job's inbox would find.
type Preview struct {
	// Files holds the files that would be accepted.
	Files    []File
	Errors   []error
	Warnings []record.Warning
}

// Preview reads the files that wait in the job's inbox, and leaves them where they are.
func (in *Intake) Preview(job jobs.Job) Preview {
	if _, err := os.Lstat(job.Inbox); errors.Is(err, os.ErrNotExist) {
		return Preview{}
	}
	defer in.Pause(job.Name)()
	list, err := (&inbox.Inbox{Dir: job.Inbox}).Scan(0, 0)
	preview := Preview{Warnings: unreadWarnings(list)}
	if err != nil {
		preview.Errors = append(preview.Errors, err)
	}
	for _, name := range list.Ready {
		if file := readFile(job, name, filepath.Join(job.Inbox, name), in.log); file.err != nil {
			preview.Errors = append(preview.Errors, file.err)
		} else {
			preview.Files = append(preview.Files, file)
		}
	}
	return preview
}

// OpenNamed opens a file that a user named on the command line. Failing to is a *plan.InputError.
func OpenNamed(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, &plan.InputError{File: path, Cause: "it is a folder", Remedy: "name the files in it"}
	}
	file, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, &plan.InputError{File: path, Cause: cause.Err.Error(), Remedy: "check the path"}
	}
	return file, err
}

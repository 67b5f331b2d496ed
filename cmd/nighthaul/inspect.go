package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/cmd/internal/inspection"
	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

type inspectOptions struct {
	job     string
	columns []string
	reading record.Reading
	all     bool
}

func newInspectCommand(a *app) *cobra.Command {
	var o inspectOptions
	cmd := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Show how files are read, with every warning",
		Long: `Inspect reads files as a job would, and shows what each is, which column became
which field, the first records and every warning. It stores and moves nothing.

With --json, the same records give the same output in any form of file.
The warnings then also go to stderr, with their files and rows.`,
		Example: `  nighthaul inspect station_information.json station_status.json
  nighthaul inspect export.xlsx --columns "id=Ref,bikes=On site"`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, files []string) error { return runInspect(a, o, files) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.columns, "columns", nil, "the header that holds a field, as `field=Header,...`")
	flags.StringVar(&o.reading.Encoding, "encoding", "", "the `NAME` of the character set of text that is not Unicode")
	flags.StringVar(&o.reading.DateOrder, "date-order", "", "the `ORDER` of 01/02/2026: dmy or mdy")
	flags.StringVar(&o.reading.Decimal, "decimal", "", "the decimal `MARK`: . or ,")
	flags.StringVar(&o.job, "job", "", "read as the config's job of this `NAME` does")
	flags.BoolVar(&o.all, "all", false, "list every record, not only the first")
	return cmd
}

func runInspect(a *app, o inspectOptions, names []string) error {
	job, zone, err := o.settings(a)
	if err != nil {
		return err
	}
	var files []inspection.File
	for _, name := range names {
		contents, err := inspectFile(name, job, zone)
		if err != nil {
			return err
		}
		files = append(files, inspection.File{Name: name, Contents: contents})
	}
	result := inspection.New(files, zone)
	if err := result.CheckMapping(o.reading.Columns); err != nil {
		return err
	}
	if !a.json {
		return result.WriteText(a.stdout, o.all)
	}
	result.WriteWarnings(a.stderr)
	return printJSON(a, result.Records())
}

// settings returns the named job, or one of no kind, with the flags laid over its way of reading.
// The zone is its config's, or else the machine's.
func (o *inspectOptions) settings(a *app) (job configs.Job, zone *time.Location, err error) {
	o.reading.Columns, err = record.ParseColumns(o.columns...)
	if err != nil {
		return job, nil, err
	}
	if o.job == "" {
		return configs.Job{Reading: o.reading}, time.Local, nil
	}
	path, err := configs.Find(a.configPath)
	if err != nil {
		return job, nil, err
	}
	config, err := configs.Load(path)
	if err != nil {
		return job, nil, err
	}
	i := slices.IndexFunc(config.Jobs, func(j configs.Job) bool { return j.Name == o.job })
	if i < 0 {
		return job, nil, &plan.InputError{
			File:   path,
			Cause:  fmt.Sprintf("there is no job named %q", o.job),
			Remedy: "give --job the name of a [[job]] block",
		}
	}
	job = config.Jobs[i]
	columns := map[string]string{}
	maps.Copy(columns, job.Reading.Columns)
	maps.Copy(columns, o.reading.Columns)
	job.Reading = record.Reading{
		Encoding:  cmp.Or(o.reading.Encoding, job.Reading.Encoding),
		DateOrder: cmp.Or(o.reading.DateOrder, job.Reading.DateOrder),
		Decimal:   cmp.Or(o.reading.Decimal, job.Reading.Decimal),
		Columns:   columns,
	}
	return job, config.Zone, nil
}

func inspectFile(name string, job configs.Job, zone *time.Location) (contents ingest.Contents, err error) {
	file, err := os.Open(name)
	if err == nil {
		defer file.Close()
		contents, err = ingest.ReadContents(name, file, job.Reading, zone)
	}
	if failure := new(fs.PathError); errors.As(err, &failure) {
		err = &plan.InputError{File: name, Cause: failure.Err.Error(), Remedy: "name a file that you may read"}
	}
	for _, parts := range [][]record.Part{contents.Tables, contents.Parts} {
		for i := 0; i < len(parts) && err == nil && job.Kind != ""; i++ {
			parts[i], err = ingest.ForJob(job.Kind, parts[i])
		}
	}
	return contents, err
}

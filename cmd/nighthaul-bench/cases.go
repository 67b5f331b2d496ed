package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/cmd/internal/published"
	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
)

// benchCase is a row of the table of best values.
type benchCase struct {
	set, name, path, format, flags string
	cost                           float64
	// vehicles is the best known fleet where that ranks first, else zero.
	vehicles int
}

const caseColumns = "set,name,file,format,flags,vehicles,cost"

// readCases returns the rows that are in one of the sets (any, if there are none) and whose name matches.
func readCases(table string, sets []string, match *regexp.Regexp) ([]benchCase, error) {
	mistake := func(line int, cause string) error {
		return &plan.InputError{
			File:   table,
			Line:   line,
			Cause:  cause,
			Remedy: "give a CSV file with the columns " + caseColumns,
		}
	}
	data, err := os.ReadFile(table)
	if err != nil {
		return nil, mistake(0, err.Error())
	}
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(data), "\ufeff"))).ReadAll()
	if err != nil {
		return nil, mistake(0, err.Error())
	}
	var cases []benchCase
	for i := 1; i < len(rows); i++ {
		cell := func(header string) string {
			if column := slices.Index(rows[0], header); column >= 0 {
				return rows[i][column]
			}
			return ""
		}
		c := benchCase{
			set:    cell("set"),
			name:   cell("name"),
			path:   filepath.Join(filepath.Dir(table), cell("file")),
			format: cell("format"),
			flags:  cell("flags"),
		}
		c.cost, err = strconv.ParseFloat(cell("cost"), 64)
		if err != nil || c.cost <= 0 {
			return nil, mistake(i+1, fmt.Sprintf("the cost is %q, not a positive number", cell("cost")))
		}
		c.vehicles, err = strconv.Atoi("0" + cell("vehicles"))
		if err != nil {
			return nil, mistake(i+1, fmt.Sprintf("vehicles is %q, not a whole number", cell("vehicles")))
		}
		if (len(sets) == 0 || slices.Contains(sets, c.set)) && match.MatchString(c.name) {
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		return nil, &plan.InputError{File: table, Cause: "no case is chosen", Remedy: "check --set and --match"}
	}
	return cases, nil
}

func (c benchCase) read() (*instance.Instance, error) {
	set := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	overrides := published.AddFlags(set)
	if err := set.Parse(strings.Fields(c.flags)); err != nil {
		return nil, &plan.InputError{Cause: err.Error(), Remedy: "correct the case's flags"}
	}
	return overrides.Read(c.format, c.path)
}

package configs

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

var (
	//go:embed example.toml
	exampleConfig string
	//go:embed demo.toml
	demoConfig string
)

// Init writes an annotated config into dir, makes each job's folders, and
// returns the config as Load would. With demo, the jobs are those of a made-up
// city whose files wait in the inboxes. It never replaces a file.
func Init(dir string, demo bool) (*Config, error) {
	text := exampleConfig
	if demo {
		text = demoConfig
	}
	// Writing the zone down keeps the nights where they are if the config moves to another machine.
	if zone := machineZone(); zone != time.Local {
		text = strings.Replace(text, `# timezone = "Europe/Oslo"`, fmt.Sprintf("timezone = %q", zone), 1)
	}
	c, err := parse(filepath.Join(dir, fileName), []byte(text))
	if err != nil {
		return nil, err
	}
	// The config is written last, so that its presence means a finished folder.
	var files []file
	if demo {
		files, err = demoFiles(c, time.Now())
		if err != nil {
			return nil, err
		}
	}
	files = append(files, file{c.Path, []byte(text)})
	if err := checkNoneExist(dir, files); err != nil {
		return nil, err
	}
	for _, job := range c.Jobs {
		if err := errors.Join(os.MkdirAll(job.Inbox, 0o777), os.MkdirAll(job.Outbox, 0o777)); err != nil {
			return nil, err
		}
	}
	for _, f := range files {
		if err := os.WriteFile(f.path, f.data, 0o666); err != nil {
			return nil, err
		}
	}
	return c, nil
}

type file struct {
	path string
	data []byte
}

func checkNoneExist(dir string, files []file) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return &plan.InputError{File: dir, Cause: "this is a file", Remedy: "name a folder, new or empty"}
	}
	for i := len(files) - 1; i >= 0; i-- {
		if _, err := os.Lstat(files[i].path); err == nil {
			return &plan.InputError{
				File:   files[i].path,
				Cause:  "this file exists already, and was left as it is",
				Remedy: "name another folder, or remove the file first",
			}
		}
	}
	return nil
}

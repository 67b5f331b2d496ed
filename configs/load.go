package configs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan"
)

const (
	fileName   = "nighthaul.toml"
	systemPath = "/etc/nighthaul/" + fileName
	maxBytes   = 1 << 20
	initRemedy = "name a config file with -c, or make one with `nighthaul init DIR`"
)

// Find returns the config file to load: flag if it is set, else the first of
// ./nighthaul.toml and /etc/nighthaul/nighthaul.toml that exists. A folder
// stands for the nighthaul.toml in it.
func Find(flag string) (string, error) {
	if flag != "" {
		if info, err := os.Stat(flag); err == nil && info.IsDir() {
			return filepath.Join(flag, fileName), nil
		}
		return flag, nil
	}
	for _, path := range []string{fileName, systemPath} {
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return path, nil
		}
	}
	return "", &plan.InputError{Cause: "there is no config at ./" + fileName + " or " + systemPath, Remedy: initRemedy}
}

// Load reads and checks a config file. It touches no other file or folder.
// Whatever is wrong with the file is a *plan.InputError.
func Load(path string) (*Config, error) {
	data, err := readLimited(path)
	if err != nil {
		return nil, err
	}
	return parse(path, data)
}

func readLimited(path string) ([]byte, error) {
	var data []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxBytes+1))
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, &plan.InputError{File: path, Cause: "there is no such config file", Remedy: initRemedy}
	case errors.Is(err, fs.ErrPermission):
		return nil, &plan.InputError{
			File:   path,
			Cause:  "this user may not read the config",
			Remedy: "run the command as the daemon's user, or with sudo",
		}
	case err != nil:
		return nil, &plan.InputError{Cause: "the config cannot be read: " + err.Error(), Remedy: initRemedy}
	case len(data) > maxBytes:
		return nil, &plan.InputError{File: path, Cause: "it is over 1 MB, too large for a config", Remedy: initRemedy}
	}
	return data, nil
}

// reader turns a file's values into settings. Errors are recorded in the values' Document.
type reader struct {
	dir  string // of the config file
	data string // holds the folders that the file does not name
	root *tree.Value
}

func parse(path string, data []byte) (*Config, error) {
	doc, err := tree.Parse(path, data)
	if err != nil {
		return nil, err
	}
	c := &Config{Zone: machineZone(), LogFormat: "text", LogLevel: "info"}
	c.Path, err = filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if doc.Guessed {
		c.Warnings = append(c.Warnings,
			path+" is not UTF-8 and was read as Windows-1252; save it as UTF-8 if names look wrong")
	}
	r := reader{dir: filepath.Dir(c.Path), root: doc.Root}
	r.data = r.dir
	r.path(r.root.Get("data_dir"), &r.data)
	r.daemonSettings(c)
	r.sharedSettings(r.root, new(Job)) // checked even where every job overrides it
	blocks := r.root.Get("job").Items()
	for _, block := range blocks {
		c.Jobs = append(c.Jobs, r.job(block))
	}
	if len(blocks) == 0 {
		r.root.Fail("the config has no job", "add a [[job]] block; `nighthaul init DIR` writes an example")
	}
	checkConflicts(c, blocks)
	if err := doc.Err(hint); err != nil {
		return nil, err
	}
	return c, nil
}

// daemonSettings reads the settings that belong to no job.
func (r reader) daemonSettings(c *Config) {
	if name, ok := r.root.Get("timezone").Text(); ok {
		zone, err := time.LoadLocation(name)
		if err != nil || name == "" {
			r.root.Get("timezone").Refuse("is not a known time zone",
				`write its name in the tz database, such as "Europe/Oslo" or "America/New_York"`)
		}
		c.Zone = zone
	}
	c.StateDir = filepath.Join(r.data, "state")
	r.path(r.root.Get("state_dir"), &c.StateDir)
	tree.Choice(r.root.Get("log_format"), &c.LogFormat, "text", "json")
	tree.Choice(r.root.Get("log_level"), &c.LogLevel, "debug", "info", "warn", "error")
	readListen(r.root.Get("listen"), &c.Listen)

	retention := r.root.Get("retention")
	readRetention(retention.Get("history"), &c.Retention.History)
	readRetention(retention.Get("accepted"), &c.Retention.Accepted)
	readRetention(retention.Get("outbox"), &c.Retention.Outbox)
	c.Retention.Usage = 400 * day // so that the same week of last year is at hand
	readRetention(retention.Get("usage"), &c.Retention.Usage)
}

// readRetention reads how long something is kept. "forever" is zero.
func readRetention(v *tree.Value, into *time.Duration) {
	if v.Is("forever") || v.Is("0") {
		*into = 0
		return
	}
	readDuration(v, into, time.Second, 100*year)
}

// readListen reads host:port. Without a host it is loopback, so that nothing is exposed by accident.
func readListen(v *tree.Value, into *string) {
	text, _ := v.Text()
	if text == "" {
		return
	}
	if !strings.Contains(text, ":") {
		text = ":" + text
	}
	host, port, err := net.SplitHostPort(text)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		v.Refuse("is not an address to listen on", `write a port, or host and port, such as "127.0.0.1:9477"`)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	*into = net.JoinHostPort(host, port)
}

// path reads a path, which is relative to the config file. An empty one keeps the default.
func (r reader) path(v *tree.Value, into *string) {
	text, _ := v.Text()
	switch {
	case text == "":
	case hasControl(text):
		v.Refuse("has a control character in it", `put a path with backslashes in single quotes, as in 'C:\new'`)
	case strings.HasPrefix(text, "~/"):
		v.Refuse("begins with ~, which differs from user to user",
			"write the whole path, or one relative to the config file")
	case filepath.IsAbs(text):
		*into = filepath.Clean(text)
	default:
		*into = filepath.Join(r.dir, text)
	}
}

// checkConflicts refuses jobs that share a name or a folder.
func checkConflicts(c *Config, blocks []*tree.Value) {
	names := map[string]bool{}
	owners := map[string]string{c.StateDir: "state_dir"}
	for i, job := range c.Jobs {
		block := blocks[i]
		if names[strings.ToLower(job.Name)] {
			block.Get("name").Refuse("is the name of an earlier job", "give each job its own name")
		}
		names[strings.ToLower(job.Name)] = true
		for _, folder := range []struct{ key, path string }{{"inbox", job.Inbox}, {"outbox", job.Outbox}} {
			role := fmt.Sprintf("the %s of job %q", folder.key, job.Name)
			if owner, taken := owners[folder.path]; taken {
				block.Get(folder.key).Or(block).Fail(role+" is the same folder as "+owner, "give each its own folder")
			}
			owners[folder.path] = role
		}
		for _, file := range []string{c.Path, job.Travel.Matrix, job.Travel.OSM, job.Manifest.Font} {
			if filepath.Dir(file) == job.Inbox {
				cause := fmt.Sprintf("%s lies in the inbox of job %q, from which every file is moved away",
					filepath.Base(file), job.Name)
				block.Get("inbox").Or(block).Fail(cause, "keep it outside the inbox")
			}
		}
	}
}

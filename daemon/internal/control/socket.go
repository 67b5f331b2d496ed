// Package control carries a command to the process that holds the state, over
// a Unix socket in the state folder.
//
// A connection holds one call, as lines of JSON. The server greets, and the
// client sends a request; any later line from it asks for the best answer so far. The
// server answers with notes and data, and last a result or an error.
package control

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"

	"github.com/nighthaul/nighthaul/plan"
)

const (
	socketName = "nighthaul.sock"
	// protocol rises when a client could misunderstand a server of another version.
	protocol = 1
)

// Greeting is what a server says first.
type Greeting struct {
	Protocol int `json:"protocol"`
	// Daemon is false for a command that answers others while it works.
	Daemon bool `json:"daemon"`
}

type request struct {
	Operation string          `json:"operation"`
	Config    string          `json:"config"`
	Arguments json.RawMessage `json:"arguments"`
}

// frame has one of its fields set. Data counts the raw bytes that follow its line.
type frame struct {
	Note    json.RawMessage `json:"note,omitempty"`
	Data    int             `json:"data,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Failure *Failure        `json:"failure,omitempty"`
}

// Failure is an error in a form that can be sent. A *plan.InputError keeps its type when it arrives.
type Failure struct {
	Text    string           `json:"text"`
	Mistake *plan.InputError `json:"mistake,omitempty"`
}

// NewFailure returns nil for no error.
func NewFailure(err error) *Failure {
	if err == nil {
		return nil
	}
	mistake, _ := errors.AsType[*plan.InputError](err)
	return &Failure{Text: err.Error(), Mistake: mistake}
}

func (f *Failure) Error() string { return f.Text }

func (f *Failure) Unwrap() error {
	if f.Mistake == nil {
		return nil
	}
	return f.Mistake
}

// withAddress calls use with a path to the socket in dir that is short enough for a socket's address.
func withAddress(dir string, use func(*net.UnixAddr) error) error {
	const longest = 100 // systems allow 103 or 107 bytes
	address := func(dir string) *net.UnixAddr {
		return &net.UnixAddr{Net: "unix", Name: filepath.Join(dir, socketName)}
	}
	if len(address(dir).Name) <= longest {
		return use(address(dir))
	}
	if runtime.GOOS == "linux" {
		folder, err := os.Open(dir)
		if err != nil {
			return err
		}
		defer folder.Close()
		return use(address(fmt.Sprintf("/proc/self/fd/%d", folder.Fd())))
	}
	temp, err := os.MkdirTemp("", "nh")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	link := filepath.Join(temp, "s")
	if err := os.Symlink(dir, link); err != nil {
		return err
	}
	return use(address(link))
}

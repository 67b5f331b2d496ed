//go:build !unix

package hook

import "os/exec"

func stopWithChildren(*exec.Cmd) {}

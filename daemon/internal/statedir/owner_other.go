//go:build !linux

package statedir

// ActAsOwner does nothing on this system.
func ActAsOwner(string) (undo func()) { return func() {} }

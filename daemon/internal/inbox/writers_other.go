//go:build !linux

package inbox

func beingWritten(string) bool { return false }

//go:build !linux

package storage

// Rest does nothing on this system.
func (s *Store) Rest() {}

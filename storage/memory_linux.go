package storage

import "golang.org/x/sys/unix"

// Rest releases the pages that reading has mapped into the process, which would
// otherwise count as its memory for good. They come back from the page cache when needed.
func (s *Store) Rest() {
	// The mapping cannot move during a transaction. Nothing is lost if this fails.
	_ = s.View(func(tx *Tx) error {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, tx.bolt.DB().Info().Data, uintptr(tx.bolt.Size()), unix.MADV_DONTNEED)
		return nil
	})
}
